const assert = require('node:assert/strict');
const fc = require('fast-check');
const { MdnsCache } = require('../../../src/transports/discovery/mdns-cache');

const TYPE = '_pdl-datastream._tcp';
const INSTANCE = `Till No. 1.${TYPE}.local`;
const PTR = { type: 'PTR', name: `${TYPE}.local`, ttl: 4500, data: INSTANCE };
const SRV = { type: 'SRV', name: INSTANCE, ttl: 120, data: { target: 'Till.local', port: 9100 } };
const TXT = { type: 'TXT', name: INSTANCE, ttl: 120, data: ['ty=a=b', '__proto__=x', ''] };
const A = { type: 'A', name: 'till.local', ttl: 120, flush: true, data: '192.0.2.7' };

function cacheOf(...records) {
  const cache = new MdnsCache([TYPE], 60_000);
  cache.learn(records, 0);
  return cache;
}

describe('mDNS cache', () => {
  it('puts a service together from its records in any order', () => {
    const orders = fc.shuffledSubarray([PTR, SRV, TXT, A], { minLength: 4 });
    const check = (records) =>
      assert.deepEqual(cacheOf(...records).services(0), [
        {
          key: INSTANCE.toLowerCase(),
          name: 'Till No. 1',
          service: TYPE,
          host: '192.0.2.7',
          port: 9100,
          hostname: 'Till.local',
          addresses: ['192.0.2.7'],
          txt: { ty: 'a=b' },
        },
      ]);
    fc.assert(fc.property(orders, check));
  });

  it('asks for what an answer left out', () => {
    const asked = (cache) => cache.questions().map(({ type }) => type);
    assert.deepEqual(asked(cacheOf(PTR)), ['PTR', 'SRV', 'TXT']);
    assert.deepEqual(asked(cacheOf(PTR, SRV, TXT)), ['PTR', 'A']);
  });

  it('follows a change of address', () => {
    const cache = cacheOf(PTR, SRV, A);
    cache.learn([{ ...A, data: '192.0.2.8' }], 1000);
    assert.deepEqual(cache.services(1000)[0].addresses, ['192.0.2.8']);
  });

  it('keeps a device that answers, and drops one that falls silent', () => {
    const cache = cacheOf(PTR, SRV, A);
    cache.learn([PTR, SRV, A], 50_000);
    assert.equal(cache.services(109_000).length, 1);
    assert.equal(cache.services(110_000).length, 0);
  });

  it('holds a limited number of records, and has room again once they expire', () => {
    const crowd = Array.from({ length: 5000 }, (_, n) => ({ ...PTR, data: `${n}.${TYPE}.local` }));
    const cache = cacheOf(...crowd);
    assert.equal(cache.questions().filter(({ type }) => type === 'SRV').length, 4096);
    cache.learn([PTR, SRV], 60_000);
    assert.equal(cache.services(60_000).length, 1);
  });
});

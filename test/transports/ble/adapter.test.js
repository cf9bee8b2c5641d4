const assert = require('node:assert/strict');
const { setImmediate: turn } = require('node:timers/promises');
const fakeTimers = require('@sinonjs/fake-timers');
const fc = require('fast-check');
const { HardwareError } = require('../../../src/core/errors');
const { BleAdapter } = require('../../../src/transports/ble/adapter');
const ids = require('../../../src/transports/ble/identifiers');
const { until } = require('../../support/wait');

const { signal } = new AbortController();
const device = (address) => ({ address, services: [], serviceData: {} });

/** A radio whose connection attempts end when the test says so. */
function scriptedAdapter() {
  const world = { present: true, scanning: false, starts: 0, attempts: [], closed: [] };
  const radio = {
    startScan: async () => void ((world.scanning = true), world.starts++),
    stopScan: async () => void (world.scanning = false),
    close: () => radio.stopScan(),
    connect: (address) =>
      new Promise((resolve) => {
        const peer = { mtu: 23, services: [], close: async () => world.closed.push(peer) };
        world.attempts.push({ address, peer, succeed: () => resolve(peer) });
      }),
  };
  world.adapter = new BleAdapter({
    label: 'hci0',
    async open({ heard, lost }) {
      if (!world.present) throw new HardwareError('UNAVAILABLE', 'missing');
      Object.assign(world, {
        lost,
        advertise: (address) => world.scanning && heard(device(address)),
      });
      return radio;
    },
  });
  return Object.assign(world, { radio });
}

describe('the BLE adapter owner', () => {
  let world, adapter, release;
  beforeEach(() => {
    ({ adapter } = world = scriptedAdapter());
    release = adapter.connection.retain();
  });
  afterEach(() => release());

  it('scans while anyone listens, and gives each listener what it asked for', async () => {
    const [all, one] = [[], []];
    const stopAll = adapter.scan(({ address }) => all.push(address));
    const stopOne = adapter.scan(({ address }) => one.push(address), { address: 'b' });
    await until(() => world.scanning);
    for (const address of 'aba') world.advertise(address);
    stopAll();
    await turn();
    world.advertise('b');
    assert.deepEqual([all.join(''), one.join('')], ['aba', 'bb']);
    stopOne();
    await until(() => !world.scanning);
  });

  it('bears any number of starts and stops', async () => {
    let count = 0;
    for (let round = 0; round < 5000; round++) adapter.scan(() => count++)();
    adapter.scan(() => count++);
    await until(() => world.scanning);
    world.advertise('a');
    assert.deepEqual([count, world.starts], [1, 1]);
  });

  it('waits for an adapter that comes late, and scans again after a replug', async () => {
    world.present = false;
    adapter.scan(() => undefined);
    await until(() => adapter.connection.state.error);
    world.present = true;
    await until(() => world.scanning);
    const connecting = adapter.connect(device('a'), 5000, signal);
    (await until(() => world.attempts[0])).succeed();
    const { session } = await connecting;
    const ended = new Promise((resolve) => session.ended.on(resolve));
    world.lost(new HardwareError('UNAVAILABLE', 'unplugged'));
    assert.equal((await ended).message, 'unplugged');
    await until(() => adapter.connection.handle && world.scanning);
  });

  it('takes attempts one at a time, and scans again after them', async () => {
    const seen = [];
    adapter.scan(({ address }) => seen.push(address));
    await until(() => world.scanning);
    const leases = ['a', 'b', 'a'].map((address) => adapter.connect(device(address), 5000, signal));
    await until(() => world.attempts[0]);
    await turn();
    assert.deepEqual([world.attempts.length, world.scanning], [1, false]);
    world.attempts[0].succeed();
    (await until(() => world.attempts[1])).succeed();
    const [first, , third] = await Promise.all(leases);
    await until(() => world.scanning);
    world.advertise('c');
    assert.deepEqual([seen, world.attempts.length], [['c'], 2]);
    await first.release();
    assert.equal(world.closed.length, 0);
    await third.release();
    assert.deepEqual(world.closed, [world.attempts[0].peer]);
  });

  it('closes a connection that comes after its deadline', async () => {
    const late = assert.rejects(adapter.connect(device('a'), 1, signal), { code: 'TIMEOUT' });
    await until(() => world.attempts[0]);
    await new Promise((resolve) => setTimeout(resolve, 5));
    world.attempts[0].succeed();
    await late;
    assert.deepEqual([world.closed, adapter.connectedDevices()], [[world.attempts[0].peer], []]);
  });

  it('restarts a scan that has fallen silent, and reopens a radio that hangs', async () => {
    await adapter.connection.acquire();
    const clock = fakeTimers.install({
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'],
    });
    try {
      const errors = [];
      adapter.connection.changes.on(({ error }) => error && errors.push(error.code));
      adapter.scan(() => undefined);
      await clock.tickAsync(1);
      world.advertise('a');
      await clock.tickAsync(31_000);
      assert.equal(world.starts, 1);
      await clock.tickAsync(30_000);
      assert.equal(world.starts, 2);
      world.radio.startScan = () => new Promise(() => undefined);
      await clock.tickAsync(36_000);
      assert.deepEqual(errors, ['TIMEOUT']);
      await release();
    } finally {
      clock.uninstall();
    }
  });

  describe('in virtual time', () => {
    let clock;
    beforeEach(async () => {
      await adapter.connection.acquire();
      clock = fakeTimers.install({
        toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'],
      });
      adapter.scan(() => undefined);
      await clock.tickAsync(1);
    });
    afterEach(async () => {
      await release();
      clock.uninstall();
    });

    it('notices within ten seconds that a busy scan has died', async () => {
      for (let second = 0; second < 10; second++) {
        for (const address of 'abc') world.advertise(address);
        await clock.tickAsync(1000);
      }
      assert.equal(world.starts, 1);
      await clock.tickAsync(10_000);
      assert.equal(world.starts, 2);
    });

    it('lets the event loop run while too many attempts wait, and scans after them', async () => {
      const wanted = new AbortController();
      const attempts = Array.from({ length: 1002 }, (_, n) =>
        adapter.connect(device(String(n)), 15_000, wanted.signal).catch(({ code }) => code),
      );
      assert.equal(await attempts.at(-1), 'QUEUE_FULL');
      await clock.tickAsync(1000);
      assert.equal(world.scanning, false);
      wanted.abort();
      await clock.tickAsync(5000);
      assert.equal(world.scanning, true);
    });

    it('scans between devices that stall, and counts only that time as listening', async () => {
      const stalling = [...'abc'].map((address) =>
        assert.rejects(adapter.connect(device(address), 15_000, signal), { code: 'TIMEOUT' }),
      );
      await clock.tickAsync(50_000);
      assert.equal(world.attempts.length, 3);
      assert.equal(Math.round(adapter.sharedScan.listeningTime() / 1000), 4);
      await clock.tickAsync(10_000);
      await Promise.all(stalling);
    });

    it('reports a scan that is refused for good, and keeps the connections', async () => {
      const connecting = adapter.connect(device('a'), 5000, signal);
      world.radio.startScan = () => Promise.reject(new HardwareError('UNAVAILABLE', 'refused'));
      await clock.tickAsync(1);
      world.attempts[0].succeed();
      await connecting;
      await clock.tickAsync(10_000);
      assert.deepEqual([adapter.sharedScan.fault.message, world.closed], ['refused', []]);
      world.radio.startScan = async () => undefined;
      await clock.tickAsync(5000);
      assert.equal(adapter.sharedScan.fault, undefined);
    });
  });
});

describe('BLE identifiers', () => {
  const hex = (length) =>
    fc
      .uint8Array({ minLength: length, maxLength: length })
      .map((bytes) => Buffer.from(bytes).toString('hex'));

  it('give a UUID one spelling', () => {
    for (const text of ['180F', ' 0x180f ', '0000180f', '{0000180F-0000-1000-8000-00805F9B34FB}']) {
      assert.equal(ids.parseUuid(text, 'service'), '180f');
    }
    assert.equal(ids.parseUuid('1234abcd', 'service'), '1234abcd-0000-1000-8000-00805f9b34fb');
    assert.equal(ids.parseCharacteristic('180F / 2A19', 'characteristic'), '180f/2a19');
    fc.assert(
      fc.property(hex(16), (digits) => {
        const uuid = ids.parseUuid(digits.toUpperCase(), 'service');
        assert.equal(uuid.replaceAll('-', ''), digits);
        assert.equal(ids.parseUuid(uuid, 'service'), uuid);
      }),
    );
  });

  it('give an address in lower case with colons', () => {
    fc.assert(
      fc.property(hex(6), fc.constantFrom(':', '-', ''), (digits, between) => {
        const pairs = digits.match(/../g);
        assert.equal(ids.parseBleAddress(pairs.join(between).toUpperCase(), 'a'), pairs.join(':'));
      }),
    );
  });

  it('refuse the rest', () => {
    const cases = [
      [ids.parseUuid, ['', '18f', '180g', '180f0', {}]],
      [ids.parseCharacteristic, ['180f/', '180f/2a19/2902']],
      [ids.parseBleAddress, ['aa:bb:cc:dd:ee', 'a:abb:cc:dd:ee:ff', 'aa:bb:cc:dd:ee:fg']],
      [ids.parseAdapterId, ['hci', '-1', '../../hci0']],
    ];
    for (const [parse, values] of cases) {
      for (const value of values) assert.throws(() => parse(value, 'it'), { code: 'INVALID' });
    }
  });
});

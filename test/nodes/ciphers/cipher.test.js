const assert = require('node:assert/strict');
const { inspect } = require('node:util');
const { startFlow, stopFlow } = require('../../support/flow');

const KEY = '2b7e151628aed2a6abf7158809cf4f3c';

/** Starts the nodes `seal` and `open`, each with the key as its credential unless it is null. */
function start(properties, key = KEY) {
  const node = (id, operation) => ({ id, type: 'hw-cipher', operation, ...properties });
  const credentials = key ? { seal: { key }, open: { key } } : {};
  return startFlow([node('seal', 'encrypt'), node('open', 'decrypt')], { credentials });
}

describe('hw-cipher', () => {
  afterEach(stopFlow);

  it('gives the answer of the GCM specification, with its tag', async () => {
    const flow = await start({ mode: 'GCM', encoding: 'hex' }, '00'.repeat(16));
    const msg = await flow.ask('seal', { payload: '00'.repeat(16), iv: '00'.repeat(12), n: 1 });
    assert.equal(msg.payload.toString('hex'), '0388dace60b6a392f328c2b971b2fe78');
    assert.equal(msg.tag.toString('hex'), 'ab6e47d42cec13bdf53a67b21257bddf');
    assert.equal(msg.n, 1);
  });

  for (const mode of ['cbc', 'ctr', 'gcm']) {
    it(`draws a new IV for each message in ${mode}, also for an answer`, async () => {
      const flow = await start({ mode, padding: 'pkcs7' });
      const sealed = await flow.ask('seal', { payload: 'héllo' });
      const opened = await flow.ask('open', sealed);
      assert.equal(opened.payload.toString(), 'héllo');
      assert.notDeepEqual((await flow.ask('seal', opened)).iv, sealed.iv);
      await assert.rejects(flow.ask('open', { ...sealed, iv: undefined }), /set msg\.iv/);
    });
  }

  for (const mode of ['cbc', 'ctr', 'gcm']) {
    it(`never uses an IV again that it left on a message in ${mode}`, async () => {
      const flow = await start({ mode, padding: 'pkcs7' });
      const first = await flow.ask('seal', { payload: 'one' });
      const stored = JSON.parse(JSON.stringify(first));
      const second = await flow.ask('seal', { payload: 'two', iv: first.iv });
      const third = await flow.ask('seal', { ...stored, payload: 'three' });
      assert.equal(new Set([first, second, third].map(({ iv }) => iv.toString('hex'))).size, 3);
      assert.equal((await flow.ask('open', third)).payload.toString(), 'three');
    });
  }

  it('uses a given IV once for each message, and warns of one that is given twice', async () => {
    const flow = await start({ mode: 'ctr' });
    const iv = Buffer.alloc(16, 7);
    const first = await flow.ask('seal', { payload: 'one', iv });
    assert.deepEqual([first.iv, flow.logged()], [iv, []]);
    assert.deepEqual((await flow.ask('seal', { payload: 'two', iv })).iv, iv);
    assert.match(flow.logged()[0].msg, /same IV was given twice/);
    assert.notDeepEqual((await flow.ask('seal', { ...first, payload: 'three' })).iv, iv);
  });

  it('warns once of ECB that nobody chose', async () => {
    const flow = await start({});
    await flow.ask('seal', { payload: Buffer.alloc(16), mode: 'ecb' });
    assert.deepEqual(flow.logged(), []);
    await flow.ask('seal', { payload: Buffer.alloc(16) });
    await flow.ask('seal', { payload: Buffer.alloc(16) });
    assert.deepEqual(
      flow.logged().map(({ msg }) => /uses ECB/.test(msg)),
      [true],
    );
  });

  for (const properties of [
    { algorithm: 'des', removeKey: true },
    { removeKey: 'please' },
    { removeKey: true, outputProperty: 'sealed' },
  ]) {
    it(`keeps msg.key from Catch with ${JSON.stringify(properties)}`, async () => {
      const flow = await start(properties, null);
      const { msg } = await flow
        .ask('seal', { payload: 'short', key: KEY })
        .catch((error) => error);
      assert.deepEqual([msg.payload, 'key' in msg], ['short', false]);
    });
  }

  it('refuses changed data, a short or missing tag and other associated data', async () => {
    const flow = await start({ mode: 'gcm' });
    const sealed = await flow.ask('seal', { payload: 'open', aad: 'door 1' });
    for (const [change, code] of [
      [{ payload: Buffer.from(sealed.payload.map((byte) => byte ^ 1)) }, 'CORRUPT'],
      [{ aad: 'door 2' }, 'CORRUPT'],
      [{ tag: sealed.tag.subarray(0, 4) }, 'INVALID'],
      [{ tag: undefined }, 'INVALID'],
    ]) {
      await assert.rejects(flow.ask('open', { ...sealed, ...change }), { code });
    }
    assert.deepEqual(flow.outputs('open').all, []);
  });

  it('packs the IV and the tag into the payload', async () => {
    const flow = await start({ mode: 'gcm', packed: true, tagLength: '8' });
    const { payload, iv } = await flow.ask('seal', { payload: [1, 2, 3] });
    assert.deepEqual([payload.length, iv], [12 + 3 + 8, undefined]);
    assert.deepEqual([...(await flow.ask('open', { payload })).payload], [1, 2, 3]);
    await assert.rejects(flow.ask('open', { payload: payload.subarray(4) }), { code: 'INVALID' });
    await assert.rejects(flow.ask('seal', { payload, iv: '0011' }), /must have 12 bytes/);
  });

  it('prefers its own key to msg.key', async () => {
    const flow = await start({ algorithm: 'xtea' }, '00'.repeat(16));
    const { payload } = await flow.ask('seal', { payload: Buffer.alloc(8), key: KEY });
    assert.equal(payload.toString('hex'), 'dee9d4d8f7131ed9');
  });

  it('passes msg.key on to a next node, unless told to remove it', async () => {
    const message = { payload: Buffer.alloc(16), key: Buffer.from(KEY, 'hex') };
    assert.ok(!('key' in (await (await start({ removeKey: true }, null)).ask('seal', message))));
    await stopFlow();
    const flow = await start({}, null);
    const opened = await flow.ask('open', await flow.ask('seal', message));
    assert.deepEqual(opened.payload, Buffer.alloc(16));
  });

  for (const [what, properties, credential, key] of [
    ['a malformed msg.key', {}, null, `${KEY}z`],
    ['a short msg.key', {}, null, KEY.slice(0, 30)],
    ['a bad payload', {}, null, KEY],
    ['a node that cannot start', { algorithm: 'des' }, null, KEY],
    ['a malformed credential', {}, `${KEY}z`, undefined],
  ]) {
    it(`keeps the key from the error, the status and the log after ${what}`, async () => {
      const flow = await start(properties, credential);
      await assert.rejects(flow.ask('seal', { payload: 'short', key }), { code: 'INVALID' });
      const errors = flow.errors.all.map(({ error }) => error);
      const seen = inspect([errors, flow.statuses('seal'), flow.logged()], { depth: 9 });
      assert.doesNotMatch(seen, /2b7e15/);
    });
  }

  it('gives Catch the message with its key, unless told to remove it', async () => {
    for (const removeKey of [false, true]) {
      const flow = await start({ removeKey }, null);
      const { msg } = await flow
        .ask('seal', { payload: 'short', key: KEY })
        .catch((error) => error);
      assert.deepEqual([msg.payload, msg.key], ['short', removeKey ? undefined : KEY]);
      await stopFlow();
    }
  });

  it('asks for a key, and refuses a payload that is too large', async () => {
    const flow = await start({ algorithm: 'rc5' }, null);
    await assert.rejects(flow.ask('seal', { payload: '12345678' }), /key is missing/);
    await assert.rejects(flow.ask('seal', { payload: 'a'.repeat(2 ** 21), key: KEY }), /at most/);
  });
});

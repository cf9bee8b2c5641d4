const assert = require('node:assert/strict');
const { startFlow, stopFlow } = require('../../support/flow');
const { gattNodes, startGattFlow } = require('./gatt-flow');

const services = [
  {
    uuid: 'FFF0',
    characteristics: [
      { uuid: 'fff1', properties: ['read', 'write'], value: 'first' },
      { uuid: 'fff2', properties: 'notify' },
    ],
  },
];

const options = (peripheral, link = {}) => ({
  chips: [],
  link: { address: '', localName: 'Node-RED', encoding: 'utf8', ...link },
  nodes: [{ id: 'server', type: 'hw-ble-peripheral', adapter: 'adapter', ...peripheral }],
});

describe('hw-ble-peripheral', () => {
  afterEach(stopFlow);

  it('serves Nordic UART unless told otherwise, and again after an edit', async () => {
    const flow = await startGattFlow(options({}));
    await flow.ask('write', { payload: 'ping' });
    assert.deepEqual((await flow.outputs('server').next()).payload, Buffer.from('ping'));
    flow.send('server', { payload: 'pong' });
    assert.equal((await flow.outputs('read').next()).payload, 'pong');
    await flow.redeploy(gattNodes(options({ encoding: 'hex' })), 'nodes');
    await flow.errors.next(({ error }) => error.code === 'DISCONNECTED');
    await flow.ask('write', { payload: 'hi' });
    assert.equal((await flow.outputs('server').next()).payload, '6869');
  });

  it('serves the values of its own services', async () => {
    const pair = { writeCharacteristic: 'fff1', readCharacteristic: 'fff2' };
    const flow = await startGattFlow(options({ services }, pair));
    const read = async () => (await flow.ask('read', { characteristic: 'fff1' })).payload;
    assert.equal(await read(), 'first');
    await flow.ask('write', { payload: 'written' });
    assert.equal((await flow.outputs('server').next()).uuid, 'fff1');
    assert.equal(await read(), 'written');
    flow.send('server', { characteristic: 'FFF1', payload: 21.5 });
    flow.send('server', { payload: { a: 1 } });
    await flow.outputs('read').next(({ payload }) => payload === '{"a":1}');
    assert.equal(await read(), '21.5');
    const set = (characteristic, payload) => flow.ask('server', { characteristic, payload });
    await assert.rejects(set('fff9', 'x'), { code: 'INVALID', message: /fff2, fff1$/ });
    await assert.rejects(set('fff1', Buffer.alloc(513)), /at most 512 bytes/);
    assert.equal(await read(), '21.5');
  });

  it('plays a V-BLACK, with values from messages', async () => {
    const flow = await startGattFlow(
      options({ preset: 'vblack' }, { localName: 'V-BLACK', framing: 'line' }),
    );
    const reply = await flow.ask('request', { payload: 'PROG_OFF', match: '^PROG' });
    assert.equal(reply.payload, 'PROG_MODE: OFF');
    flow.send('server', { payload: { vibration: 3600 } });
    await flow.outputs('read').next(({ payload }) => payload === 'ALARM: TRIGGERED');
    await assert.rejects(flow.ask('server', { payload: { heat: 1 } }), { code: 'INVALID' });
  });

  it('refuses a definition that cannot be served', async () => {
    const one = (...characteristics) => ({ services: [{ uuid: 'fff0', characteristics }] });
    const readable = { uuid: 'fff1', properties: ['read'] };
    const cases = [
      [{ services: [] }, /is empty/],
      [{ services: [{ uuid: '1800', characteristics: [readable] }] }, /The system serves 1800/],
      [one(), /needs a characteristic/],
      [one(readable, readable), /fff1 twice/],
      [one({ uuid: 'fff1' }), /allows nothing/],
      [one({ uuid: 'fff1', properties: ['shout'] }), /must be one of/],
      [one({ ...readable, value: [300] }), /0 to 255/],
      [{ localName: 'é'.repeat(15) }, /at most 29 bytes/],
      [{ localName: 'a\0b' }, /NUL/],
    ];
    const flow = await startFlow([
      { id: 'adapter', type: 'hw-ble-adapter', backend: 'simulated' },
      ...cases.map(([given], at) => ({
        id: `n${at}`,
        type: 'hw-ble-peripheral',
        adapter: 'adapter',
        ...given,
      })),
    ]);
    for (const [at, [, message]] of cases.entries()) {
      await assert.rejects(flow.ask(`n${at}`, { payload: 'x' }), { code: 'INVALID', message });
    }
  });
});

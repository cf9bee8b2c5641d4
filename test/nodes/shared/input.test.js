const assert = require('node:assert/strict');
const { startFlow, stopFlow } = require('../../support/flow');

const bus = { id: 'bus', type: 'hw-i2c', backend: 'simulated', chips: [{ chip: 'memory' }] };
const write = { id: 'write', type: 'i2c-register', bus: 'bus', address: 0x50, operation: 'write' };

const throwing = (target, name, thrown) =>
  Object.defineProperty(target, name, {
    enumerable: true,
    get() {
      throw thrown;
    },
  });

function nested(depth) {
  let value = {};
  for (let level = 0; level < depth; level++) value = { value };
  return value;
}

describe('the input of every node', () => {
  afterEach(stopFlow);

  it('names the node and the device when a message is wrong', async () => {
    const flow = await startFlow([bus, { ...write, name: 'Relay' }]);
    await assert.rejects(flow.ask('write', { payload: [256] }), {
      code: 'INVALID',
      message: /i2c-register "Relay" on the simulated I2C bus: payload\[0\] must be/,
    });
  });

  it('takes no Map for an empty object', async () => {
    const flow = await startFlow([bus, { id: 'simulate', type: 'hw-simulate', bus: 'bus' }]);
    const payload = { values: new Map([['0x10', 1]]) };
    await assert.rejects(flow.ask('simulate', { payload }), /must be an object, not a Map/);
  });

  it('says so when a node names a config node of another kind', async () => {
    const flow = await startFlow([{ id: 'bus', type: 'hw-spi', backend: 'simulated' }, write]);
    await assert.rejects(flow.ask('write'), /needs a hw-i2c, but names a hw-spi/);
  });

  for (const [what, make] of Object.entries({
    'a getter that throws': () => throwing({}, 'payload', new Error('boom')),
    'a getter that throws null': () => throwing({}, 'payload', null),
    'a getter that throws a bare object': () => throwing({}, 'payload', Object.create(null)),
    'nesting too deep to copy': () => ({ payload: nested(100_000) }),
    'a property named hasOwnProperty': () => ({ payload: true, hasOwnProperty: 1 }),
  })) {
    it(`gives Catch the rest of a message with ${what}`, async () => {
      const flow = await startFlow([bus, write]);
      flow.send('write', Object.assign(make(), { topic: 'kept' }));
      const { topic, error } = await flow.errors.next();
      assert.deepEqual([topic, error.code], ['kept', 'INVALID']);
      await flow.ask('write', { payload: [0] });
      assert.deepEqual([flow.errors.all.length, flow.outputs('write').all.length], [1, 1]);
    });
  }

  it('fails a request whose message cannot take the reply, or whose payload has no JSON', async () => {
    const link = { id: 'link', type: 'hw-serial', backend: 'simulated', encoding: 'UTF-8' };
    const flow = await startFlow([link, { id: 'ask', type: 'hw-serial-request', link: 'link' }]);
    flow.send('ask', Object.freeze({ _msgid: 'frozen', payload: 'a' }));
    assert.equal((await flow.errors.next()).error.code, 'INVALID');
    await assert.rejects(flow.ask('ask', { payload: new Map([[1, 2]]) }), /a plain object/);
    assert.equal((await flow.ask('ask', { payload: 'b' })).payload, 'b');
  });

  it('fails a message that cannot be copied for a second wire', async () => {
    const flow = await startFlow([bus, { ...write, wires: [['statuses']] }]);
    flow.send('write', throwing({ payload: [0] }, 'other', new Error('boom')));
    assert.match((await flow.errors.next()).error.message, /boom/);
  });
});

const assert = require('node:assert/strict');
const helper = require('node-red-node-test-helper');
const { encodeObject } = require('@node-red/util').util;
const { startFlow, stopFlow } = require('../../support/flow');
const { until } = require('../../support/wait');

const bus = {
  id: 'bus',
  type: 'hw-i2c',
  backend: 'simulated',
  chips: [
    { chip: 'sht31', address: '0x44', values: { temperature: 20 } },
    { chip: 'sht31', address: '0x45', values: { temperature: 30 } },
    { chip: 'memory' },
  ],
};
const sensor = (properties) => ({
  id: 'node',
  type: 'sht31',
  bus: 'bus',
  output: 'value',
  decimals: 0,
  ...properties,
});
const register = (properties) => ({
  id: 'node',
  type: 'i2c-register',
  bus: 'bus',
  address: 0x50,
  register: 1,
  format: 'u8',
  ...properties,
});
const context = () => helper.getNode('node').context();

describe('typed inputs', () => {
  afterEach(stopFlow);
  afterEach(() => delete process.env.PROBE_ADDRESS);

  it('take a field from a property of the message', async () => {
    const flow = await startFlow([bus, sensor({ address: 'probe.at', addressType: 'msg' })]);
    assert.equal((await flow.ask('node', { probe: { at: '0x45' }, address: 0x44 })).payload, 30);
    await assert.rejects(flow.ask('node', { address: 0x44 }), /msg\.probe\.at, which is not set/);
  });

  for (const source of ['flow', 'global']) {
    it(`follow a ${source} variable in polls, and never fall back on the default`, async () => {
      const flow = await startFlow([
        bus,
        sensor({ address: 'probe', addressType: source, interval: '20 ms' }),
      ]);
      const { error, device } = await flow.errors.next();
      assert.match(error.message, /probe, which is not set/);
      assert.equal(device, undefined);
      assert.deepEqual(flow.outputs('node').all, []);
      context()[source].set('probe', 0x45);
      assert.equal((await flow.outputs('node').next()).payload, 30);
    });
  }

  it('take a field from an environment variable, in a flow and in a dialog', async () => {
    process.env.PROBE_ADDRESS = '0x45';
    const flow = await startFlow([bus, sensor({ address: 'PROBE_ADDRESS', addressType: 'env' })]);
    assert.equal((await flow.ask('node')).payload, 30);
    for (const address of ['${PROBE_ADDRESS}', '${$parent.PROBE_ADDRESS}']) {
      const { values } = await flow.route('sht31/read', { bus: 'bus', address, decimals: 0 }, [
        bus,
      ]);
      assert.equal(values.temperature, 30);
    }
  });

  it('move the input and the output, and leave the payload alone', async () => {
    const flow = await startFlow([
      bus,
      register({ inputProperty: 'set.to', outputProperty: 'got.value' }),
    ]);
    await flow.ask('node', { operation: 'write', set: { to: 7 }, payload: 'mine' });
    const msg = await flow.ask('node', { payload: 'mine' });
    assert.deepEqual([msg.got, msg.payload], [{ value: 7 }, 'mine']);
    const failure = await flow
      .ask('node', { operation: 'write', payload: 9 })
      .catch((error) => error);
    assert.match(failure.message, /takes its payload from msg\.set\.to/);
    assert.equal(failure.msg.payload, 9);
    await assert.rejects(flow.ask('node', { got: 5 }), /msg\.got\.value cannot be set/);
  });

  it('put what a poll reads in the context', async () => {
    await startFlow([
      bus,
      sensor({ interval: '1 h', outputProperty: 'room', outputPropertyType: 'flow' }),
    ]);
    assert.equal(await until(() => context().flow.get('room'), 'a reading'), 20);
  });

  it('refuse a name that is no property at deploy', async () => {
    const flow = await startFlow([bus, register({ outputProperty: 'a..b' })]);
    assert.match(
      (await flow.errors.next()).error.message,
      /"msg\.a\.\.b" is not the name of a property/,
    );
  });
});

describe('an error that no Catch node takes', () => {
  afterEach(stopFlow);

  it('reaches the debug sidebar as a whole sentence', async () => {
    const flow = await startFlow([bus, sensor({ address: 0x46 })]);
    const node = helper.getNode('node');
    node._flow.catchNodes = [];
    node.receive({});
    const { msg } = await until(() => flow.logged()[0], 'the log');
    assert.match(
      encodeObject({ msg }).msg,
      /^HardwareError: sht31 at 0x46 .*can also be at 0x44, 0x45$/,
    );
  });
});

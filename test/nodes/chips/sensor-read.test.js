const assert = require('node:assert/strict');
const { assertNear } = require('../../support/assert-near');
const { startFlow, stopFlow } = require('../../support/flow');
const { delay } = require('../../support/wait');

const bus = {
  id: 'bus',
  type: 'hw-i2c',
  backend: 'simulated',
  chips: [
    { chip: 'SHT31', address: '0x44', values: { temperature: 20, humidity: 50 } },
    { chip: 'lm75', values: { temperature: -10.625 } },
  ],
};
const simulate = { id: 'simulate', type: 'hw-simulate', bus: 'bus' };
const sensor = (properties) => ({
  id: 'sensor',
  type: 'sensor-read',
  bus: 'bus',
  chip: 'sht31',
  ...properties,
});
const start = (properties) => startFlow([bus, simulate, sensor(properties)]);
const change = (flow, payload) => flow.ask('simulate', { payload: { address: 0x44, ...payload } });

describe('sensor-read', () => {
  afterEach(stopFlow);

  it('sends one chosen value as a plain number, and the first unless one is chosen', async () => {
    for (const [quantity, topic, payload, unit] of [
      ['', 'temperature', 20, '°C'],
      ['humidity', 'humidity', 50, '%'],
      ['dewPoint', 'dewPoint', 9.3, '°C'],
    ]) {
      const flow = await start({ output: 'value', quantity, decimals: 'auto' });
      const msg = await flow.ask('sensor');
      assert.deepEqual([msg.topic, msg.payload, msg.unit], [topic, payload, unit]);
      assert.equal(flow.outputs('sensor').all.length, 1);
      await stopFlow();
    }
    const flow = await start({ output: 'value', quantity: 'altitude' });
    await assert.rejects(flow.ask('sensor'), /sht31 gives no "altitude"/);
  });

  it('answers a message with a reading, and keeps its other properties', async () => {
    const flow = await start({ name: 'Cellar' });
    const msg = await flow.ask('sensor', { topic: 'mine', ticket: 7 });
    assertNear(msg.payload, { temperature: 20, humidity: 50 }, 0.01);
    assert.deepEqual(msg.units, { temperature: '°C', humidity: '%' });
    assert.deepEqual(msg.device, {
      id: 'sht31-sim-bus-44',
      chip: 'sht31',
      name: 'Cellar',
      address: 0x44,
      simulated: true,
    });
    assert.deepEqual([msg.topic, msg.ticket], ['mine', 7]);
    assertNear(msg.timestamp, Date.now(), 5000);
    await flow.status('sensor', /^20 °C, 50 % \(simulated\)$/);
  });

  it('splits a reading into one message for each quantity', async () => {
    const flow = await start({ output: 'split', decimals: 1, interval: 1000 });
    const messages = await flow.outputs('sensor').take(2);
    assert.deepEqual(
      messages.map(({ topic, payload, unit }) => [topic, payload, unit]),
      [
        ['temperature', 20, '°C'],
        ['humidity', 50, '%'],
      ],
    );
  });

  it('calibrates in base units, then derives, converts and rounds', async () => {
    const flow = await start({
      calibration: { temperature: { offset: '-5', gain: '1,5' } },
      dewPoint: true,
      temperatureUnit: 'F',
      quantities: ['temperature'],
      decimals: '0',
    });
    const { payload, units } = await flow.ask('sensor');
    // Air at 25 °C and 50 % condenses at 13.9 °C.
    assert.deepEqual(payload, { temperature: 77, dewPoint: 57 });
    assert.deepEqual(units, { temperature: '°F', dewPoint: '°F' });
  });

  it('ignores options that do not apply to the chip', async () => {
    const flow = await start({
      chip: 'lm75',
      dewPoint: true,
      axes: 'nonsense',
      spi: 'gone',
      settings: '{"bits": 11}',
    });
    assert.deepEqual((await flow.ask('sensor')).payload, { temperature: -10.625 });
  });

  it('takes blank fields from the message, for that message alone', async () => {
    const flow = await start({ chip: '' });
    assert.deepEqual((await flow.ask('sensor', { chip: 'LM75' })).payload, { temperature: -11 });
    await assert.rejects(flow.ask('sensor'), { code: 'INVALID', message: /msg\.chip/ });
  });

  it("gives a bme280's true values from the first reading on, and points to its other address", async () => {
    const values = { temperature: 21, pressure: 99_000, humidity: 41.5 };
    const chips = [{ chip: 'bme280', address: 0x77, values }];
    const flow = await startFlow([{ ...bus, chips }, sensor({ chip: 'bme280' })]);
    await assert.rejects(flow.ask('sensor'), /at 0x76 on the simulated I2C bus.*also be at 0x77/);
    assertNear((await flow.ask('sensor', { address: 0x77 })).payload, values, 0.5);
  });

  it('takes simulated values as JSON text, and lets a blank one drift', async () => {
    const chips = [{ chip: 'sht31', values: '{"temperature": "3", "humidity": ""}' }];
    const flow = await startFlow([{ ...bus, chips }, sensor()]);
    const { payload } = await flow.ask('sensor');
    assertNear({ temperature: payload.temperature }, { temperature: 3 }, 0.01);
    assert.ok(payload.humidity > 20 && payload.humidity < 80);
  });

  it('takes a blank output from the message', async () => {
    const flow = await start({ output: '' });
    await flow.ask('sensor', { output: 'split' });
    const topics = (await flow.outputs('sensor').take(2)).map(({ topic }) => topic);
    assert.deepEqual(topics, ['temperature', 'humidity']);
  });

  it('lets a filled-in field win over the message', async () => {
    const flow = await start({ address: '44h' });
    assert.equal((await flow.ask('sensor', { chip: 'lm75', address: 0x48 })).device.chip, 'sht31');
  });

  it('sends only changes beyond the deadband, and the first reading after a failure', async () => {
    const flow = await start({
      interval: 20,
      onChange: true,
      deadband: 0.5,
      decimals: 1,
      output: 'split',
    });
    await flow.outputs('sensor').take(2);
    await change(flow, { values: { temperature: 20.4 } });
    await delay(80);
    await change(flow, { values: { temperature: 20.8 } });
    assert.equal((await flow.outputs('sensor').next()).payload, 20.8);
    await change(flow, { fault: 'absent' });
    await flow.errors.next();
    await change(flow, { fault: 'none' });
    assert.deepEqual(
      (await flow.outputs('sensor').take(2)).map((msg) => msg.payload),
      [20.8, 50],
    );
  });

  it('reports a chip pulled mid-poll to Catch, logs nothing more, and recovers', async () => {
    const flow = await start({ interval: 20 });
    await flow.outputs('sensor').next();
    await change(flow, { fault: 'absent', values: { temperature: 30 } });
    const errors = await flow.errors.take(3);
    assert.deepEqual(
      errors.map((msg) => msg.error.code),
      Array(3).fill('NOT_FOUND'),
    );
    assert.equal((await flow.status('sensor', /no answer/)).fill, 'red');
    flow.outputs('sensor').skip();
    await change(flow, { fault: 'none' });
    assertNear((await flow.outputs('sensor').next()).payload.temperature, 30, 0.01);
    assert.equal((await flow.status('sensor', /30 °C/)).fill, 'green');
    assert.deepEqual(flow.logged(), []);
  });

  it("names the bus, the address and the chip's other address when nothing answers", async () => {
    const flow = await start({ address: '0x45' });
    await assert.rejects(flow.ask('sensor'), {
      code: 'NOT_FOUND',
      message: /sht31 at 0x45 on the simulated I2C bus: no acknowledge.*also be at 0x44/,
    });
  });

  for (const [fault, code] of [
    ['corrupt', 'CORRUPT'],
    ['stall', 'TIMEOUT'],
  ]) {
    it(`fails with ${code} on the fault "${fault}", and gives Catch the message`, async () => {
      const flow = await start();
      await change(flow, { fault });
      const error = await flow.ask('sensor', { payload: 'mine' }).catch((failure) => failure);
      assert.deepEqual([error.code, error.msg.payload], [code, 'mine']);
      assert.deepEqual(flow.outputs('sensor').all, []);
    });
  }

  for (const [properties, message] of [
    [{ chip: 'sht99' }, /no chip "sht99"/],
    [{ address: '0x88' }, /it means 0x44/],
    [{ settings: { repeatabilty: 'low' } }, /no setting "repeatabilty"/],
    [{ settings: { repeatability: 'best' } }, /one of high, medium, low/],
    [{ quantities: 'pressure' }, /gives no "pressure"/],
    [{ interval: 'soon' }, /interval must be a time/],
    [{ bus: '' }, /bus is missing: fill in "I2C bus"/],
    [{ bus: 'simulate' }, /needs a hw-i2c, but names a hw-simulate/],
  ]) {
    it(`refuses ${JSON.stringify(properties)} at deploy and on each message`, async () => {
      const flow = await start(properties);
      assert.match((await flow.errors.next()).error.message, message);
      await assert.rejects(flow.ask('sensor'), { code: 'INVALID', message });
    });
  }

  it('reads for the dialog through a bus that is not deployed', async () => {
    const flow = await start();
    const draft = { ...bus, id: 'draft', chips: [{ chip: 'lm75', values: { temperature: 5 } }] };
    const reading = await flow.route('sensor-read/read', { chip: 'lm75', bus: 'draft' }, [draft]);
    assert.deepEqual(reading, { values: { temperature: 5 }, units: { temperature: '°C' } });
  });
});

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { startFlow, stopFlow } = require('../../support/flow');
const { useScratch } = require('../../support/scratch');

const bus = {
  id: 'bus',
  type: 'hw-i2c',
  backend: 'simulated',
  chips: [{ chip: 'sht31' }, { chip: 'memory' }],
};
const sensor = { id: 'sensor', type: 'sht31', bus: 'bus' };
const register = {
  id: 'register',
  type: 'i2c-register',
  bus: 'bus',
  address: 0x50,
  register: 7,
  length: 2,
};
const simulate = { id: 'simulate', type: 'hw-simulate', bus: 'bus' };
const monitor = (properties) => ({ id: 'monitor', type: 'hw-monitor', bus: 'bus', ...properties });
const outcome = (flow) =>
  flow.ask('sensor').then(
    ({ payload }) => payload,
    ({ code }) => code,
  );

describe('hw-monitor and replay', () => {
  afterEach(stopFlow);
  const scratch = useScratch();
  const replay = (properties) => ({
    ...bus,
    backend: 'replay',
    file: scratch('bus.jsonl'),
    ...properties,
  });

  /** Records a reading for each fault, and gives what the flow saw. */
  async function record(...faults) {
    const flow = await startFlow([bus, sensor, simulate, monitor({ file: scratch('bus.jsonl') })]);
    const seen = [];
    for (const fault of faults) {
      await flow.ask('simulate', { payload: { address: 0x44, fault } });
      seen.push(await outcome(flow));
    }
    await flow.stop();
    return seen;
  }

  it('emits each exchange with counters', async () => {
    const flow = await startFlow([bus, register, simulate, monitor()]);
    await flow.ask('register');
    await flow.ask('simulate', { payload: { address: 0x50, fault: 'absent' } });
    await assert.rejects(flow.ask('register'));
    const [good, bad] = await flow.outputs('monitor').take(2);
    const { duration, ...rest } = good.payload;
    assert.deepEqual(rest, {
      direction: 'both',
      address: 0x50,
      written: Buffer.from([7]),
      read: Buffer.alloc(2),
    });
    assert.equal(typeof duration, 'number');
    assert.equal(bad.payload.error.code, 'NOT_FOUND');
    assert.deepEqual((await flow.ask('monitor')).payload, {
      exchanges: 2,
      bytesWritten: 1,
      bytesRead: 2,
      errors: 1,
    });
  });

  it('replays readings and faults through the driver, then says that it has ended', async () => {
    const recorded = await record('none', 'corrupt', 'absent', 'none');
    assert.deepEqual(recorded.slice(1, 3), ['CORRUPT', 'NOT_FOUND']);
    const before = fs.readFileSync(scratch('bus.jsonl'));
    const flow = await startFlow([replay(), sensor, monitor({ file: scratch('bus.jsonl') })]);
    for (const expected of recorded) assert.deepEqual(await outcome(flow), expected);
    assert.equal(flow.outputs('sensor').all[0].device.simulated, true);
    await assert.rejects(flow.ask('sensor'), /recording has ended/);
    assert.deepEqual(fs.readFileSync(scratch('bus.jsonl')), before);
  });

  it('says where a flow departs from the recording', async () => {
    await record('none');
    const flow = await startFlow([replay(), { ...sensor, repeatability: 'low' }]);
    await assert.rejects(
      flow.ask('sensor'),
      /at line \d+, which writes \[24 00\] and reads 0; the flow writes \[24 16\]/,
    );
  });

  it('keeps earlier takes, also one that a crash cut short, and loops', async () => {
    const [first] = await record('none', 'none');
    fs.truncateSync(scratch('bus.jsonl'), fs.statSync(scratch('bus.jsonl')).size - 20);
    const [second] = await record('none');
    const flow = await startFlow([replay({ take: 1 }), sensor]);
    assert.deepEqual(await outcome(flow), first);
    await flow.redeploy([replay({ loop: true }), sensor]);
    assert.deepEqual([await outcome(flow), await outcome(flow)], [second, second]);
  });

  it('records the set-up of a chip that was in use before the monitor came', async () => {
    const flow = await startFlow([bus, sensor], { types: ['hw-monitor'] });
    await outcome(flow);
    await flow.redeploy([bus, sensor, monitor({ file: scratch('bus.jsonl') })], 'nodes');
    const recorded = await outcome(flow);
    await flow.redeploy([replay(), sensor]);
    assert.deepEqual(await outcome(flow), recorded);
  });

  it('replays an SPI chip', async () => {
    const spi = { id: 'bus', type: 'hw-spi', backend: 'simulated', chips: [{ chip: 'bme280' }] };
    const reader = { id: 'sensor', type: 'sensor-read', chip: 'bme280', spi: 'bus' };
    const flow = await startFlow([spi, reader, monitor({ file: scratch('bus.jsonl') })]);
    const { payload } = await flow.ask('sensor');
    await flow.redeploy([{ ...spi, backend: 'replay', file: scratch('bus.jsonl') }, reader]);
    assert.deepEqual((await flow.ask('sensor')).payload, payload);
  });

  it('replays a link, and says where the flow writes something else', async () => {
    const link = {
      id: 'bus',
      type: 'hw-serial',
      backend: 'simulated',
      farEnd: 'script',
      framing: 'line',
      encoding: 'utf8',
    };
    const replies = [
      { when: 'V?', reply: '3.3\\n' },
      { when: 'I?', reply: '0.1\\n' },
    ];
    const request = { id: 'ask', type: 'hw-serial-request', link: 'bus' };
    const flow = await startFlow([
      { ...link, replies },
      request,
      monitor({ file: scratch('bus.jsonl') }),
    ]);
    const ask = async (payload) => (await flow.ask('ask', { payload })).payload;
    assert.deepEqual([await ask('V?'), await ask('I?')], ['3.3', '0.1']);
    await flow.redeploy([{ ...link, backend: 'replay', file: scratch('bus.jsonl') }, request]);
    assert.equal(await ask('V?'), '3.3');
    await assert.rejects(ask('V?'), /line 4, which writes \[49 3f\]; the flow writes \[56 3f\]/);
    assert.equal(await ask('I?'), '0.1');
    await assert.rejects(ask('I?'), /recording has ended/);
  });

  it('stops at the size limit with one error', async () => {
    const flow = await startFlow([
      bus,
      register,
      monitor({ file: scratch('new', 'bus.jsonl'), maxSize: 0.001 }),
    ]);
    for (let count = 0; count < 30; count++) await flow.ask('register');
    assert.equal((await flow.errors.next()).error.code, 'QUEUE_FULL');
    await flow.stop();
    const text = fs.readFileSync(scratch('new', 'bus.jsonl'), 'utf8');
    assert.ok(text.length > 900 && text.length <= 1048 && text.endsWith('}\n'));
    assert.equal(flow.errors.all.length, 1);
  });

  it('never writes into a file that is no recording', async () => {
    fs.writeFileSync(scratch('flows.json'), '[]');
    const flow = await startFlow([bus, register, monitor({ file: scratch('flows.json') })]);
    await flow.ask('register');
    assert.match((await flow.errors.next()).error.message, /not a UTF-8 recording/);
    assert.equal(fs.readFileSync(scratch('flows.json'), 'utf8'), '[]');
  });
});

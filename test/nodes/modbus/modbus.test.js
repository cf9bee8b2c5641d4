const assert = require('node:assert/strict');
const { CHECKSUMS } = require('../../../src/transports/framing/checksums');
const { startFlow, stopFlow } = require('../../support/flow');
const { assertDiscovery } = require('../../support/home-assistant');
const { HOST, startPeer, stopPeers } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');

const modbus = (id, more) => ({ id, type: 'hw-modbus', link: 'link', ...more });
const simulated = (modbusDevice, type = 'hw-serial') => ({
  id: 'link',
  type,
  backend: 'simulated',
  farEnd: 'modbus',
  modbusDevice,
});
const at = (...addresses) => addresses.map((address) => ({ name: `r${address}`, address }));
const publisher = { id: 'mqtt', type: 'hw-mqtt-publish', gateway: 'test' };

function sealed(...bytes) {
  const crc = CHECKSUMS['crc16-modbus'].of(Buffer.from(bytes));
  return Buffer.from([...bytes, crc & 0xff, crc >> 8]);
}
const words = ({ unit, count }, value) =>
  sealed(unit, 3, 2 * count, ...Array(count).fill([0, value]).flat());

/** An RTU bus behind a gateway. What `serve(request, socket)` returns is the reply. */
async function startBus(serve, settings) {
  const requests = [];
  const { port } = await startPeer((socket) =>
    socket.on('data', (bytes) => {
      const [unit, code] = bytes;
      const request = {
        unit,
        code,
        address: bytes.readUInt16BE(2),
        count: bytes.readUInt16BE(4),
        bytes,
      };
      requests.push(request);
      const reply = serve(request, socket);
      if (reply) socket.write(reply);
    }),
  );
  const link = { id: 'link', type: 'hw-tcp', host: HOST, port, reconnectAfterTimeout: false };
  const start = (...nodes) =>
    startFlow([{ ...link, ...settings }, ...nodes.map((node) => ({ protocol: 'rtu', ...node }))]);
  return { requests, start };
}

describe('hw-modbus', () => {
  afterEach(stopFlow);
  afterEach(stopPeers);

  for (const [device, type, expected] of [
    [
      'sdm120',
      'hw-serial',
      { voltage: 230, current: 6, power: 1324.8, apparentPower: 1380, reactivePower: 386.4 },
    ],
    [
      'sdm630',
      'hw-tcp',
      { voltageL2: 230, currentL3: 2, powerL1: 441.6, power: 1324.8, apparentPower: 1380 },
    ],
    ['pzem-004t', 'hw-serial', { voltage: 230, current: 6, power: 1324.8, alarm: false }],
  ]) {
    it(`takes a simulated ${device} to the energy dashboard`, async () => {
      const flow = await startFlow([
        simulated(device, type),
        modbus('meter', { device, wires: [['mqtt']] }),
        publisher,
      ]);
      const energy = device === 'pzem-004t' ? 'energy' : 'importEnergy';
      const values = { voltage: 230, power: 1324.8, frequency: 49.9, [energy]: 5000 };
      flow.resource('link').simulation.apply({ values });
      const { payload, device: info } = await flow.ask('meter');
      assert.deepEqual(payload, { ...payload, ...expected, frequency: 49.9, powerFactor: 0.96 });
      assert.equal(Math.floor(payload[energy]), 5000);
      assert.equal(info.simulated, true);
      const discovery = await flow.outputs('mqtt').next(({ topic }) => topic.endsWith('/config'));
      assertDiscovery(discovery);
      const total = Object.values(discovery.payload.components).find((one) =>
        one.value_template.includes(`"${energy}"`),
      );
      assert.deepEqual(
        [total.device_class, total.state_class, total.unit_of_measurement],
        ['energy', 'total_increasing', 'kWh'],
      );
    });
  }

  it('reads from the dialog before the first deploy', async () => {
    const flow = await startFlow([], { types: ['hw-modbus', 'hw-serial'] });
    const registers = [{ name: 'level', table: 'input', address: 42, scale: 0.5, unit: 'm' }];
    const answer = await flow.route('hw-modbus/read', { link: 'link', registers }, [
      simulated('memory'),
    ]);
    assert.deepEqual(answer, { values: { level: 21 }, units: { level: 'm' } });
  });

  it("does not count the opening of its link against a reply's time", async () => {
    const flow = await startFlow([], { types: ['hw-modbus', 'hw-serial'] });
    const slow = { ...simulated('memory'), onConnect: [{ wait: 700 }] };
    const values = { link: 'link', registers: at(1), timeout: 500 };
    assert.deepEqual((await flow.route('hw-modbus/read', values, [slow])).values, { r1: 0 });
  });

  it('reads neighbours together, and learns to leave out a gap that is refused', async () => {
    const bus = await startBus((request) => {
      const { address, count } = request;
      return address <= 22 && address + count > 22 ? sealed(1, 0x83, 2) : words(request, 1);
    });
    const flow = await bus.start(modbus('read', { registers: at(3, 0, 1, 20, 21, 24) }));
    await flow.ask('read');
    const { payload } = await flow.ask('read');
    assert.deepEqual(Object.keys(payload), ['r3', 'r0', 'r1', 'r20', 'r21', 'r24']);
    const asked = bus.requests.map(({ address, count }) => `${address}+${count}`);
    assert.equal(asked.join(' '), '0+4 20+5 20+2 24+1 0+4 20+2 24+1');
  });

  it('tells exceptions in words', async () => {
    const bus = await startBus(({ unit }) => sealed(unit, 0x83, unit));
    const flow = await bus.start(modbus('read', { registers: at(7) }));
    for (const [unit, code, message] of [
      [2, 'INVALID', /Unit 2 .* read "r7" \(holding register 7\) .*illegal data address.*40001/],
      [6, 'UNAVAILABLE', /it is busy/],
      [11, 'TIMEOUT', /gateway got no answer/],
      [99, 'UNAVAILABLE', /exception 99/],
    ]) {
      await assert.rejects(flow.ask('read', { unit }), { code, message });
    }
  });

  it('asks a dead unit once for all its nodes, and goes on without waiting for its reply', async () => {
    const bus = await startBus((request) => request.unit === 1 && words(request, 5), {
      lateReplyWait: '1 min',
    });
    const dead = { unit: 200, timeout: 100, registers: at(0, 100, 200) };
    const flow = await bus.start(
      modbus('a', dead),
      modbus('b', dead),
      modbus('live', { registers: at(0) }),
    );
    await flow.ask('live');
    const failure = { code: 'TIMEOUT', message: /Unit 200 .* did not answer within 100 ms/ };
    await Promise.all(['a', 'b', 'a'].map((id) => assert.rejects(flow.ask(id), failure)));
    assert.deepEqual((await flow.ask('live')).payload, { r0: 5 });
    assert.deepEqual(
      bus.requests.map(({ unit }) => unit),
      [1, 200, 1],
    );
  });

  it('lets no node starve the others by asking for what its unit ignores', async () => {
    const bus = await startBus((request) => request.address === 0 && words(request, 5), {
      lateReplyWait: 0,
    });
    const flow = await bus.start(
      modbus('ignored', { timeout: 50, registers: at(9) }),
      modbus('good', { registers: at(0) }),
    );
    await flow.ask('good');
    const cycle = () => Promise.allSettled([flow.ask('ignored'), flow.ask('good')]);
    await cycle();
    assert.deepEqual((await cycle())[1].value.payload, { r0: 5 });
  });

  it('takes no late reply for that of another request', async () => {
    const late = [];
    const bus = await startBus(
      (request) => {
        const reply = words(request, 10 * request.unit + request.address);
        if (request.address === 9) return void late.push(reply);
        return Buffer.concat([...late.splice(0), reply]);
      },
      { lateReplyWait: 400 },
    );
    const flow = await bus.start(
      modbus('slow', { timeout: 100, registers: at(9) }),
      modbus('next', { registers: at(0) }),
    );
    await flow.status('slow', /^connected/);
    await assert.rejects(flow.ask('slow'), { code: 'TIMEOUT' });
    const readings = await Promise.all([1, 2].map((unit) => flow.ask('next', { unit })));
    assert.deepEqual(
      readings.map(({ payload }) => payload.r0),
      [10, 20],
    );
  });

  for (const type of ['hw-serial', 'hw-tcp']) {
    it(`reports a damaged reply on ${type}, and recovers`, async () => {
      const flow = await startFlow([
        { ...simulated('memory', type), lateReplyWait: 0 },
        modbus('hasty', { timeout: 200, registers: at(0) }),
        modbus('read', { registers: at(0) }),
      ]);
      await flow.ask('read');
      flow.resource('link').simulation.apply({ fault: 'corrupt' });
      await assert.rejects(flow.ask('hasty'), { code: 'CORRUPT' });
      flow.resource('link').simulation.apply({ fault: 'none' });
      assert.deepEqual((await flow.ask('read')).payload, { r0: 0 });
    });
  }

  it('writes nothing unless every value is right, and only what is named', async () => {
    const bus = await startBus(({ unit, bytes }) => unit > 0 && sealed(...bytes.subarray(0, 6)));
    const registers = [...at(0, 1, 3), { name: 'fixed', address: 2, readOnly: true }];
    const flow = await bus.start(
      modbus('write', { operation: 'write', registers }),
      modbus('multiple', { operation: 'write', registers: at(5), writeMultiple: true }),
    );
    for (const payload of [{ r0: 1, r1: 70_000 }, { r0: 1, typo: 1 }, { fixed: 1 }, {}, 5, [1]]) {
      await assert.rejects(flow.ask('write', { payload }), { code: 'INVALID' });
    }
    await flow.ask('write', { payload: { r3: 3, r1: 2, r0: 1 } });
    assert.equal((await flow.ask('write', { topic: 'r1', payload: '7' })).payload, '7');
    await flow.ask('multiple', { payload: 9, unit: 0 });
    await until(() => bus.requests.length === 4);
    assert.deepEqual(
      bus.requests.map(({ bytes }) => bytes.subarray(0, -2).toString('hex')),
      ['0110000000020400010002', '010600030003', '010600010007', '001000050001020009'],
    );
  });

  it('does not report a write that the device confirms with another value', async () => {
    const bus = await startBus(() => sealed(1, 6, 0, 0, 0, 1));
    const write = { operation: 'write', registers: at(0) };
    const flow = await bus.start(
      modbus('right', write),
      modbus('wrong', { ...write, timeout: 300 }),
    );
    await flow.ask('right', { payload: 1 });
    await assert.rejects(flow.ask('wrong', { payload: 2 }), { code: 'CORRUPT' });
  });

  it('never takes unit 1 for a unit that is to come from a variable', async () => {
    const own = { registers: at(0), unit: 'meter', unitType: 'flow' };
    const polling = await startFlow([simulated('memory'), modbus('m', { ...own, interval: 20 })]);
    const failure = await polling.errors.next();
    assert.match(failure.error.message, /flow\.meter, which is not set/);
    assert.equal(failure.device, undefined);
    await stopFlow();

    const flow = await startFlow([
      simulated('memory'),
      modbus('m', { ...own, controllable: true }),
    ]);
    await assert.rejects(flow.ask('m'), /only a unit with a fixed number/);
    assert.deepEqual(flow.outputs('m').all, []);
  });

  it('obeys Home Assistant only where it is controllable, and tells what the device holds', async () => {
    const registers = [
      { name: 'pump', table: 'coil', address: 0 },
      { name: 'setpoint', address: 0, scale: 0.1, min: 5, max: 30 },
      { name: 'mode', address: 1, readOnly: true },
    ];
    const node = { registers, wires: [['mqtt']] };
    const nodes = (controllable) => [
      simulated('memory'),
      modbus('heater', { ...node, controllable, interval: '1h' }),
      publisher,
    ];
    const flow = await startFlow(nodes(true));
    const discovery = await flow.outputs('mqtt').next(({ topic }) => topic.endsWith('/config'));
    assertDiscovery(discovery);
    const { pump, setpoint, mode } = discovery.payload.components;
    assert.deepEqual(
      [pump.platform, setpoint.max, setpoint.step, mode.platform],
      ['switch', 30, 0.1, 'sensor'],
    );
    flow.send('mqtt', { topic: pump.command_topic, payload: 'ON' });
    flow.send('mqtt', { topic: setpoint.command_topic, payload: '21.5' });
    await flow.outputs('mqtt').next(({ payload }) => payload.pump && payload.setpoint === 21.5);

    await flow.redeploy(nodes(false), 'nodes');
    await assert.rejects(
      flow.ask('mqtt', { topic: pump.command_topic, payload: 'OFF' }),
      /takes no such command/,
    );
  });
});

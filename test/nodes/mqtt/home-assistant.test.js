const assert = require('node:assert/strict');
const mqttNodes = require('@node-red/nodes/core/network/10-mqtt.js');
const { freePort, startBroker } = require('../../support/broker');
const { startFlow, stopFlow } = require('../../support/flow');
const { recordLevels, simulationOf } = require('../../support/gpio');
const { startHomeAssistant } = require('../../support/home-assistant-client');
const { until } = require('../../support/wait');

const gpio = { id: 'gpio', type: 'hw-gpio', backend: 'simulated' };
const publish = { id: 'publish', type: 'hw-mqtt-publish', gateway: 'pi', broker: 'broker' };
const wired = (id, type, own) => ({
  id,
  type,
  name: id,
  gpio: 'gpio',
  wires: [['publish']],
  ...own,
});
const relay = (own) => wired('Pump', 'hw-gpio-write', { line: 4, controllable: true, ...own });

describe('hw-mqtt-publish with a broker', () => {
  let broker, home;
  const brokerNode = (port = broker.port) => ({
    id: 'broker',
    type: 'mqtt-broker',
    broker: '127.0.0.1',
    port,
  });
  const start = (...nodes) => startFlow([brokerNode(), gpio, ...nodes], { extra: [mqttNodes] });
  /** Once this is refused, every command before it has been dealt with. */
  async function refused(flow, name, payload) {
    await home.command(name, payload);
    return (await flow.errors.next()).error.message;
  }
  beforeEach(async () => {
    broker = await startBroker();
    home = await startHomeAssistant(broker.port);
  });
  afterEach(async () => {
    await stopFlow();
    await home.stop();
    await broker.stop();
  });

  it('shows a number outside its range as unknown, and not as the one before', async () => {
    const modbus = { type: 'hw-modbus', link: 'link', registers: [{ name: 'limit', address: 0 }] };
    const flow = await start(
      publish,
      {
        id: 'link',
        type: 'hw-serial',
        backend: 'simulated',
        farEnd: 'modbus',
        modbusDevice: 'memory',
      },
      { ...modbus, id: 'panel', operation: 'write' },
      {
        ...modbus,
        id: 'heater',
        name: 'Heater',
        registers: [{ name: 'limit', address: 0, min: 5, max: 30 }],
        controllable: true,
        interval: 50,
        wires: [['publish']],
      },
    );
    await flow.ask('panel', { payload: 20 });
    await home.shows('Heater/limit', '20');
    await flow.ask('panel', { payload: 45 });
    await home.shows('Heater/limit', 'unknown');
  });

  it('shows the first state and the first press, although Home Assistant subscribes late', async () => {
    const flow = await start(
      publish,
      relay(),
      wired('Door', 'hw-gpio-read', { line: 5, deviceClass: 'door', bias: 'pull-up' }),
      wired('Bell', 'hw-gpio-read', { line: 6, gestures: true, holdTime: 1, debounce: 1 }),
    );
    const { board } = simulationOf('gpio');
    const bell = await home.entity('Bell/button');
    board.apply([[6, 1]]);
    await home.shows('Pump/state', 'off');
    await home.shows('Door/state', 'on');
    const { platform, device_class, name } = (await home.entity('Door/state')).config;
    assert.deepEqual([platform, device_class, name], ['binary_sensor', 'door', null]);
    await until(() => bell.events.length);
    assert.deepEqual(bell.events, ['hold']);

    await home.command('Pump/state', 'ON');
    await home.shows('Pump/state', 'on');
    assert.equal(board.level(4), 1);
    await flow.ask('Pump', { payload: 'toggle' });
    await home.shows('Pump/state', 'off');

    simulationOf('gpio').apply({ fault: 'absent' });
    await home.shows('Pump/state', 'unavailable');
    simulationOf('gpio').apply({ fault: 'none' });
    await home.shows('Pump/state', 'off');
    await flow.stop();
    await home.shows('Pump/state', 'unavailable');
  });

  it('moves nothing for a retained, malformed or forbidden command', async () => {
    const topic = (line) => `hardware/pi/output-sim-gpio-${line}/state/set`;
    const nodes = [
      publish,
      relay(),
      relay({ id: 'b', name: 'Lock', line: 5, controllable: false }),
    ];
    const flow = await start(...nodes);
    assert.equal((await home.entity('Lock/state')).config.platform, 'binary_sensor');
    const states = recordLevels(simulationOf('gpio').board, [4, 5]);
    flow.send('publish', { topic: topic(4), payload: 'ON', retain: true });
    for (const payload of ['2', 'toggle', '{"state":"ON"}', 'ON'.padEnd(100)]) {
      assert.match(await refused(flow, 'Pump/state', payload), /not carried out: the command must/);
    }
    await home.client.publishAsync(topic(5), 'ON');
    assert.match((await flow.errors.next()).error.message, /"Lock" takes no such command/);

    const unwired = [publish, relay({ wires: [[]] }), nodes[2]];
    await flow.redeploy([brokerNode(), gpio, ...unwired], 'nodes');
    assert.match(await refused(flow, 'Pump/state', 'ON'), /takes no such command/);
    assert.deepEqual(states, ['00']);
  });

  it('ignores the command that the broker has kept', async () => {
    const topic = 'hardware/pi/output-sim-gpio-4/state/set';
    await home.client.publishAsync(topic, 'ON', { retain: true, qos: 1 });
    const flow = await start(publish, relay());
    await refused(flow, 'Pump/state', 'nonsense');
    assert.equal(simulationOf('gpio').board.level(4), 0);
  });

  it('gives the state to a Home Assistant that has restarted', async () => {
    const flow = await start(publish, relay());
    await home.entity('Pump/state');
    flow.outputs('publish').skip();
    await home.birth();
    const { payload } = await flow.outputs('publish').next(({ topic }) => /gpio-4$/.test(topic));
    assert.deepEqual(payload, { state: false });
  });

  it('takes a sensor offline that has been silent since before a deploy', async () => {
    const flow = await start({ ...publish, expireAfter: 300 });
    await flow.status('publish', /0 devices/);
    await flow.ask('publish', { device: 'Cellar', payload: { temperature: 9 } });
    await flow.redeploy();
    await flow.outputs('publish').next(({ payload }) => payload === 'offline');
    await home.shows('Cellar/temperature', 'unavailable');
  });

  it('commands a servo and motors, and shows a BTHome button', async () => {
    const own = { pwm: 'pwm', controllable: true };
    await start(
      publish,
      { id: 'pwm', type: 'hw-pwm', backend: 'simulated' },
      { id: 'ble', type: 'hw-ble-adapter', backend: 'simulated', chips: [{ chip: 'bthome' }] },
      wired('Scan', 'ble-scan', { adapter: 'ble', output: 'readings' }),
      wired('Vent', 'hw-pwm-write', { ...own, mode: 'servo' }),
      wired('Belt', 'hw-motor', { ...own, line: '1,2', channel: 1 }),
      wired('Blind', 'hw-motor', { ...own, kind: 'stepper', line: '3,4', min: 0, max: 9 }),
    );
    await home.entity('BTHome/battery');
    await simulationOf('ble').apply({ values: { button: 1 } });
    await home.shows('Vent/angle', 'unknown');
    for (const [name, value] of [
      ['Vent/angle', '45'],
      ['Belt/speed', '-30'],
      ['Blind/position', '2'],
    ]) {
      await home.command(name, value);
      await home.shows(name, value);
    }
    await home.command('Belt/stop', 'PRESS');
    await home.shows('Belt/speed', '0');
    const { events } = await home.entity('BTHome/button');
    await simulationOf('ble').apply({ values: { button: 1 } });
    await until(() => events.length >= 2);
    assert.deepEqual(events, ['press', 'press']);
  });

  it('announces the newest state once the broker is back', async () => {
    const flow = await start(publish, relay());
    await home.entity('Pump/state');
    await home.stop();
    await broker.stop();
    await flow.status('publish', /no broker/);
    await flow.ask('Pump', { payload: 1 });
    broker = await startBroker(broker.port);
    home = await startHomeAssistant(broker.port);
    await home.entity('Pump/state');
    const states = flow.outputs('publish').all.filter(({ topic }) => /gpio-4$/.test(topic));
    assert.deepEqual(states.at(-1).payload, { state: true });
    await home.command('Pump/state', 'OFF');
    await until(() => simulationOf('gpio').board.level(4) === 0);
  });

  it('takes commands through mqtt in when it has no broker', async () => {
    const flow = await start({ ...publish, broker: '' }, relay());
    const { payload } = await flow.outputs('publish').next(({ topic }) => /config$/.test(topic));
    flow.send('publish', { topic: payload.components.state.command_topic, payload: 'ON' });
    await flow.outputs('publish').next(({ payload }) => payload.state === true);
    assert.equal(simulationOf('gpio').board.level(4), 1);
  });

  it("logs in with the broker node's password, and says when that is refused", async () => {
    const authenticate = (_client, user, password, done) =>
      done(null, `${user}:${password}` === 'me:right');
    const guarded = await startBroker(0, { authenticate });
    try {
      for (const [password, status] of [
        ['wrong', /login refused/],
        ['right', /0 devices/],
      ]) {
        const credentials = { broker: { user: 'me', password } };
        const flow = await startFlow([brokerNode(guarded.port), publish], {
          extra: [mqttNodes],
          credentials,
        });
        await flow.status('publish', status);
        await flow.stop();
      }
    } finally {
      await guarded.stop();
    }
  });

  it('says that the broker is away', async () => {
    const flow = await startFlow([brokerNode(await freePort()), publish], { extra: [mqttNodes] });
    assert.match((await flow.errors.next()).error.message, /127.0.0.1:\d+ cannot be reached/);
    await flow.status('publish', /no broker/);
  });
});

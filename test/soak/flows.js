// The flows that put the lanes to use: this package's, and those of the packages beside it.
const { CHIPS } = require('./chips');
const { ARDUINO_PINS, LANES, MODBUS_ADDRESSES, TIMEOUT } = require('./lanes');
const { LINE_COUNT } = require('./levels');

const BAUD_RATE = 115_200;
const POLL_INTERVAL = 100;
const FRAMING = { framing: 'line', startMarker: '<', encoding: 'utf8', timeout: TIMEOUT };

function settingsFor({ logsIn, echoes, deafFor = 0 }) {
  const onConnect = logsIn ? [{ expect: '^login:' }, { send: 'soak\n' }, { expect: '^Hello' }] : [];
  return { startMarker: '', onConnect, echo: echoes, gap: 1.5 * deafFor };
}

function modbusNodes(link, protocol) {
  const node = { type: 'hw-modbus', link, protocol };
  const stamp = (address) => ({ name: 'stamp', address, format: 'u64be' });
  const reading = (address) => [{ name: 'address', address }, stamp(address + 1)];
  return {
    sensor: { ...node, registers: reading(MODBUS_ADDRESSES.sensor) },
    poll: { ...node, registers: reading(MODBUS_ADDRESSES.poll), interval: POLL_INTERVAL },
    write: { ...node, operation: 'write', registers: [stamp(0)] },
  };
}

function sensorNodes(chip, busOf) {
  const [asked, polled] = CHIPS[chip].settings;
  const node = (role) => ({ type: 'sensor-read', bus: busOf(role), chip });
  return {
    sensor: { ...node('sensor'), settings: asked, interval: 0 },
    poll: { ...node('poll'), settings: polled, interval: POLL_INTERVAL },
  };
}

function outputNodes({ id, activeLow }, { firstLine = 0, channel = 0 } = {}) {
  const gpio = { type: 'hw-gpio-write', gpio: `${id}:gpio`, activeLow };
  const lines = Array.from({ length: LINE_COUNT }, (_, line) => firstLine + line);
  return {
    lines: { ...gpio, line: lines.join(), initial: 'last' },
    steady: { ...gpio, line: String(firstLine + LINE_COUNT), initial: 'on' },
    duty: { type: 'hw-pwm-write', pwm: `${id}:pwm`, channel, initial: 'last' },
  };
}

function i2cNodes(lane, bus = lane.id) {
  const { id, roles, chip, chips, channels = {} } = lane;
  const [{ chip: first, address }] = chips;
  const mux = ([role, channel]) => [
    `${role}-bus`,
    { type: 'hw-i2c', backend: 'mux', bus, channel },
  ];
  return {
    config: { type: 'hw-i2c', backend: 'simulated', chips },
    configs: {
      ...Object.fromEntries(Object.entries(channels).map(mux)),
      gpio: roles.includes('lines') && { type: 'hw-gpio', backend: 'expander', chip: first, bus },
      pwm: roles.includes('duty') && { type: 'hw-pwm', backend: 'pca9685', bus, address },
    },
    ...(chip && sensorNodes(chip, (role) => (role in channels ? `${id}:${role}-bus` : bus))),
    ...outputNodes(lane),
  };
}

function firmataNodes(lane) {
  const onBoard = (bus) => [bus, { type: `hw-${bus}`, backend: 'firmata', link: lane.id }];
  return {
    configs: Object.fromEntries(['i2c', 'gpio', 'pwm'].map(onBoard)),
    ...sensorNodes(lane.chip, () => `${lane.id}:i2c`),
    ...outputNodes(lane, ARDUINO_PINS),
  };
}

function mqttNodes(lane, { host, port }) {
  const { config, configs, duty } = i2cNodes(lane, `${lane.id}:bus`);
  return {
    config: { type: 'mqtt-broker', broker: host, port, protocolVersion: 4, keepalive: 60 },
    configs: { ...configs, bus: config },
    publish: { type: 'hw-mqtt-publish', broker: lane.id, gateway: 'soak' },
    duty: { ...duty, controllable: true, shownAs: 'number', wires: [[`${lane.id}:publish`]] },
  };
}

/** Each gives a lane's `config` node if it has one, further `configs`, and its nodes by role. */
function ourNodes(lane, where) {
  const { id, bus, roles, address, mode, habits, modbus } = lane;
  if (bus === 'i2c') return i2cNodes(lane);
  if (bus === 'mqtt') return mqttNodes(lane, where);
  // The simulated BLE device echoes.
  const match = roles.includes('read') ? '^<[AQ]' : '';
  const own = {
    tcp: { type: 'hw-tcp', mode },
    serial: { type: 'hw-serial', baudRate: BAUD_RATE },
    ble: { type: 'hw-ble-device', adapter: 'adapter', address },
  };
  return {
    config: { ...own[bus], ...FRAMING, ...(habits && settingsFor(habits)), ...where },
    request: { type: `hw-${bus}-request`, link: id, match },
    write: { type: bus === 'tcp' ? 'tcp-write' : `hw-${bus}-write`, link: id },
    read: { type: `hw-${bus}-read`, link: id },
    ...(modbus && modbusNodes(id, modbus)),
    ...(lane.firmata && firmataNodes(lane)),
  };
}

function rivalNodes({ id, bus }, { host, port, path }) {
  const newline = '\\n';
  if (bus === 'tcp') {
    const stream = { datamode: 'stream', datatype: 'utf8', newline };
    return {
      request: { type: 'tcp request', server: host, port, out: 'sit', ret: 'string', newline },
      write: { type: 'tcp out', beserver: 'client', host, port },
      read: { type: 'tcp in', server: 'client', host, port, ...stream },
    };
  }
  const line = { serialport: path, serialbaud: BAUD_RATE, responsetimeout: TIMEOUT };
  return {
    config: { type: 'serial-port', ...line, newline, waitfor: '<' },
    request: { type: 'serial request', serial: id },
    write: { type: 'serial out', serial: id },
    read: { type: 'serial in', serial: id },
  };
}

const onTab = (node) => ({ z: 'tab', x: 1, y: 1, wires: [], ...node });

/** One tab with a Catch node, on which the given nodes are placed. */
function tabWith(nodes) {
  const caught = [
    { id: 'catch', type: 'catch', wires: [['caught']] },
    { id: 'caught', type: 'soak-sink' },
  ];
  return [{ id: 'tab', type: 'tab' }, ...[...caught, ...nodes].map(onTab)];
}

/** A lane's nodes are wired to one sink, which makes them one flow to a partial deploy. */
function flowOf(lanes, nodesOf, whereOf) {
  const configs = [];
  const nodes = lanes.flatMap((lane) => {
    const { config, configs: further = {}, ...byRole } = nodesOf(lane, whereOf(lane));
    if (config) configs.push({ ...config, id: lane.id });
    for (const [name, node] of Object.entries(further)) {
      if (node) configs.push({ ...node, id: `${lane.id}:${name}` });
    }
    const sink = `${lane.id}:sink`;
    const place = (role) => ({ wires: [[sink]], ...byRole[role], id: `${lane.id}:${role}` });
    return [...lane.roles.map(place), { id: sink, type: 'soak-sink' }];
  });
  const chips = lanes.flatMap(({ address }) => (address ? [{ chip: 'uart', address }] : []));
  const adapter = { id: 'adapter', type: 'hw-ble-adapter', backend: 'simulated', chips };
  return [...tabWith(nodes), ...(chips.length ? [adapter] : []), ...configs];
}

const OURS = { lanes: LANES, nodesOf: ourNodes, packages: ['@hwflow/node-red-hardware'] };

const rivalsOn = (bus) => ({
  lanes: LANES.filter((lane) => lane.compared && lane.bus === bus),
  nodesOf: rivalNodes,
  packages: ['node-red-node-serialport'],
  // They wait 10 s and 15 s unless told otherwise, and a close that hangs takes 15 s.
  settings: { socketReconnectTime: 250, serialReconnectTime: 250, nodeCloseTimeout: 2500 },
});

module.exports = { OURS, rivalsOn, flowOf, tabWith };

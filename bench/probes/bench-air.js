// Loaded into a real Node-RED. It stands in for a radio, and counts what comes out of a flow.
const { setImmediate: nextTurn, setTimeout: delay } = require('node:timers/promises');
const { nodeTypes } = require('../..');
const { advertisement, bareMessage } = require('../advertisements');

const TICK = 10;

/** Gives a function that reports an advertisement to the adapter's owner, as a backend does. */
function tapRadio() {
  const { simulation } = nodeTypes['hw-ble-adapter'].build({ backend: 'simulated' }, {});
  const air = Object.getPrototypeOf(simulation);
  const { open } = air;
  let heard;
  air.open = function (events, ...rest) {
    ({ heard } = events);
    return open.call(this, events, ...rest);
  };
  return (advertisement) => heard(advertisement);
}

function memoryInUse() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

module.exports = (RED) => {
  const hear = tapRadio();
  let [received, readings] = [0, 0];
  let serial = 0;

  async function run(deliver, load) {
    const { rate, seconds, withMemory } = load;
    const total = rate * seconds;
    const cpu = process.cpuUsage();
    const start = performance.now();
    received = readings = 0;
    for (let sent = 0; sent < total; await delay(TICK)) {
      const due = Math.min(total, ((performance.now() - start) * rate) / 1000);
      for (; sent < due; sent++) deliver(advertisement(load, serial++));
    }
    // Node-RED delivers in an immediate, which a timer that is overdue can overtake.
    await nextTurn();
    const { user, system } = process.cpuUsage(cpu);
    const perSecond = (1000 * received) / (performance.now() - start);
    const bytes = withMemory ? memoryInUse() : undefined;
    return { micros: (user + system) / total, total, received, readings, perSecond, bytes };
  }

  RED.nodes.registerType('bench-air', function (config) {
    RED.nodes.createNode(this, config);
    this.on('input', async ({ load }) => {
      const bare = (heard) => this.send([null, bareMessage(load.kind, heard)]);
      this.send(await run(load.bare ? bare : hear, load));
    });
  });
  RED.nodes.registerType('bench-count', function (config) {
    RED.nodes.createNode(this, config);
    this.on('input', ({ units }) => {
      received++;
      if (units) readings++;
    });
  });
};

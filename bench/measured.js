// A real Node-RED that can be measured from inside, and flows to fill it with.
const { tabWith } = require('../test/soak/flows');
const { startProbed } = require('../test/soak/probed');

const CHIPS_OF_A_BUS = Object.entries({
  sht31: 0x44,
  dht20: 0x38,
  bme280: 0x76,
  lm75: 0x49,
  bh1750: 0x23,
  ina219: 0x40,
  ads1115: 0x48,
  mpu6050: 0x68,
  adxl345: 0x53,
  hmc5883l: 0x1e,
});

/** Wires every node to one sink. */
const flowOf = (nodes = [], configs = []) => [
  ...tabWith([
    ...nodes.map((node) => ({ ...node, wires: [['sink']] })),
    { id: 'sink', type: 'soak-sink' },
  ]),
  ...configs,
];

/** A simulated bus and a node for each of its chips, which are `[name, address]`. */
function busWith(id, entries, interval) {
  const chips = entries.map(([chip, address]) => ({ chip, address }));
  const node = { type: 'sensor-read', bus: id, interval };
  return {
    config: { id, type: 'hw-i2c', backend: 'simulated', chips },
    nodes: chips.map((chip) => ({ ...node, ...chip, id: `${id}-${chip.address}` })),
  };
}

/** Ten kinds of sensor to a bus, each polled every second. */
function polledSensors(count) {
  const buses = Array.from({ length: count / CHIPS_OF_A_BUS.length }, (_, number) =>
    busWith(`bus${number}`, CHIPS_OF_A_BUS, 1000),
  );
  return flowOf(
    buses.flatMap(({ nodes }) => nodes),
    buses.map(({ config }) => config),
  );
}

/** Runs `use` on a Node-RED of its own. */
async function withNodeRed(flow, use, options) {
  const red = await startProbed(flow, require.resolve('./inside/process'), options);
  try {
    return await use(red);
  } finally {
    await red.stop();
  }
}

module.exports = { flowOf, busWith, polledSensors, withNodeRed };

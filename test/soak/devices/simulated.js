// Runs inside Node-RED. It taps the simulator, so that a cut can land between two bus steps.
const { nodeTypes } = require('../../..');
const { truthAt } = require('../chips');
const { now } = require('../frames');
const { Device } = require('./device');
const { LEVELS_OF, levelWatch } = require('./pins');

const simulationOf = (type, chips) =>
  nodeTypes[type].build({ backend: 'simulated', chips }, {}).simulation;

/** Has `wrapper` called in place of a method, with the object, the original and the arguments. */
function tap(example, name, wrapper) {
  const prototype = Object.getPrototypeOf(example);
  const original = prototype[name];
  prototype[name] = function (...args) {
    return wrapper(this, () => original.apply(this, args), ...args);
  };
}

class SimulatedDevice extends Device {
  #fault = 'none';
  #model;

  /** A redeploy makes a new simulation, while the device stays as it was. */
  adopt(model) {
    if (this.#model?.deref() === model) return;
    this.#model = new WeakRef(model);
    model.setFault(this.#fault);
  }

  down() {
    this.#set('absent');
  }

  up() {
    this.#set('none');
  }

  hang() {
    this.#set('stall');
  }

  recover() {
    this.#set('none');
  }

  #set(fault) {
    this.#model?.deref()?.setFault((this.#fault = fault));
  }
}

/** A simulated I2C bus that outlasts every deploy, as the chips on a real one do. */
class I2cDevice extends SimulatedDevice {
  #switching = false;

  constructor(lane, tookLevel) {
    super();
    this.lane = lane;
    this.bench = simulationOf('hw-i2c', lane.chips);
    this.chip = this.bench.chips[0];
    this.watch = levelWatch(tookLevel);
    this.adopt(this.chip);
    this.chip.pins.changes.on(() => this.#switching || this.#measure());
    this.#measure(true);
  }

  down() {
    this.#switchPower(() => super.down());
  }

  up() {
    this.#switchPower(() => super.up());
  }

  /** This comes at a transfer's write, at its read and at its stop. */
  step() {
    for (const [index, { chip, channel }] of this.lane.chips.entries()) {
      if (chip === this.lane.chip) this.bench.chips[index].setValues(truthAt(chip, now(), channel));
    }
    this.#measure();
    if (this.chip.fault === 'none') ['connect', 'mid-request'].some((at) => this.reached(at));
  }

  #switchPower(change) {
    this.#switching = true;
    change();
    this.#switching = false;
    this.#measure(true);
  }

  #measure(byPower) {
    this.watch(LEVELS_OF[this.chip.name]?.(this.chip) ?? [], byPower);
  }
}

function tapI2c(devices) {
  const keyOf = ({ chips: [chip] }) => `${chip?.name} ${chip?.address}`;
  const byChip = new Map(devices.map((device) => [keyOf(device.bench), device]));
  for (const method of ['at', 'deviceAt']) {
    tap(simulationOf('hw-i2c', []), method, (bench, original, address) => {
      const device = byChip.get(keyOf(bench));
      if (bench !== device.bench) return device.bench[method](address);
      if (method === 'deviceAt') device.step();
      return original();
    });
  }
}

function tapBle(devices) {
  const air = simulationOf('hw-ble-adapter', [{ chip: 'uart' }]);
  tap(air, 'open', (opened, original) => {
    for (const [address, twin] of opened.devices) devices.get(address).adopt(twin);
    return original();
  });
  tap([...air.devices.values()][0], 'connect', (twin, original) => {
    const device = devices.get(twin.address);
    const session = original();
    const { write } = session;
    session.write = (uuid, packet) => {
      const last = packet.includes('\n');
      if (packet.includes('<Q') && last && device.reached('mid-request')) return;
      write(uuid, packet);
      if (!last) device.reached('mid-frame');
    };
    // Connected, and not yet subscribed.
    setImmediate(() => device.reached('connect'));
    return session;
  });
}

/** Gives the devices by their lanes' ids. `tookLevel` hears of each change of an output. */
function simulatedDevices(lanes, tookLevel) {
  const devices = new Map();
  const [onI2c, onBle] = [[], new Map()];
  for (const lane of lanes) {
    const { id, chips, address } = lane;
    const device = chips
      ? new I2cDevice(lane, (role, change) => tookLevel(`${id}:${role}`, change))
      : new SimulatedDevice();
    if (chips) onI2c.push(device);
    else onBle.set(address, device);
    devices.set(id, device);
  }
  tapI2c(onI2c);
  tapBle(onBle);
  return devices;
}

module.exports = { simulatedDevices, simulationOf, tap };

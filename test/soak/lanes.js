// A lane is one device and the nodes that use it. Its `roles` are its function nodes.
const { CHIPS } = require('./chips');

const TIMEOUT = 300;
const ALL_ROLES = ['request', 'write', 'read'];

const CUTS_OF_ROLE = {
  request: ['mid-frame', 'mid-request', 'connect', 'deaf', 'mute', 'late'],
  write: ['mid-write', 'connect', 'deaf'],
  read: ['mid-frame', 'connect', 'mute'],
};

function linkLane(bus, roles) {
  const alone = roles.length === 1;
  const cuts = [...new Set(roles.flatMap((role) => CUTS_OF_ROLE[role]))];
  return { id: `${bus}-${alone ? roles[0] : 'all'}`, bus, roles, cuts, compared: alone };
}

/** Its cuts fall on the first of its `chips`. */
function i2cLane(chip, roles, more) {
  const cuts = ['mid-request', 'mid-request', 'mid-request', 'connect', 'connect', 'mute'];
  return { id: `i2c-${chip}`, bus: 'i2c', chips: [{ chip }], roles, cuts, ...more };
}

/** Each reader has a sensor of its own behind the multiplexer, and the two share an address. */
const MUX_CHANNELS = { sensor: 1, poll: 6 };

/** Their links have no start marker and no `match`, so any confusion shows as a wrong reply. */
const HABITS = {
  'tcp-projector': { logsIn: true, strays: true, hangsUp: true },
  'tcp-terminal': { logsIn: true, echoes: true, strays: true },
  'serial-bus': { echoes: true, strays: true, deafFor: 10, deadNeighbour: true },
};

const LANES = [
  ...['tcp', 'serial'].flatMap((bus) => [
    ...ALL_ROLES.map((role) => linkLane(bus, [role])),
    linkLane(bus, ALL_ROLES),
  ]),
  { ...linkLane('tcp', ALL_ROLES), id: 'tcp-server', mode: 'server' },
  ...Object.entries(HABITS).map(([id, habits]) => ({
    ...linkLane(id.split('-')[0], ['request']),
    id,
    habits,
    compared: false,
  })),
  ...Object.entries({ tcp: 'tcp', serial: 'rtu' }).map(([bus, modbus]) => ({
    id: `${bus}-modbus`,
    bus,
    modbus,
    roles: ['sensor', 'poll', 'write'],
    cuts: CUTS_OF_ROLE.request,
  })),
  ...['tcp', 'serial'].map((bus) => ({
    id: `${bus}-firmata`,
    bus,
    firmata: true,
    chip: 'sht31',
    roles: ['sensor', 'poll', 'lines', 'steady', 'duty'],
    cuts: ['mid-frame', 'mid-request', 'connect', 'mute'],
    // Its PWM has 255 steps.
    dutyTolerance: 0.2,
  })),
  ...[1, 2, 3].map((number) => ({
    id: `ble-${number}`,
    bus: 'ble',
    address: `c0:de:00:00:00:0${number}`,
    roles: ALL_ROLES,
    cuts: ['mid-frame', 'mid-request', 'connect', 'mute'],
  })),
  ...Object.keys(CHIPS).map((chip) => i2cLane(chip, ['sensor', 'poll'], { chip })),
  i2cLane('tca9548a', ['sensor', 'poll'], {
    chip: 'sht31',
    chips: [
      { chip: 'tca9548a' },
      ...Object.values(MUX_CHANNELS).map((channel) => ({ chip: 'sht31', channel })),
    ],
    channels: MUX_CHANNELS,
  }),
  i2cLane('mcp23017', ['lines', 'steady']),
  i2cLane('pcf8574', ['lines', 'steady'], { activeLow: true }),
  i2cLane('pca9685', ['duty']),
  {
    id: 'mqtt',
    bus: 'mqtt',
    roles: ['publish', 'duty'],
    chips: [{ chip: 'pca9685', address: 0x41 }],
    cuts: ['mid-frame', 'connect', 'deaf', 'mute'],
  },
];

/** The two readers ask for as many registers as each other, at addresses of their own. */
const MODBUS_ADDRESSES = { sensor: 100, poll: 200 };

const ARDUINO_PINS = { firstLine: 6, channel: 3 };

module.exports = { ARDUINO_PINS, LANES, TIMEOUT, MODBUS_ADDRESSES };

// A flow that uses all of one Firmata board at once.
const { until } = require('./wait');

/** `link` is its config node, with no id. */
const firmataFlow = (link) => [
  { id: 'link', ...link },
  ...['i2c', 'gpio', 'pwm'].map((id) => ({
    id,
    type: `hw-${id}`,
    backend: 'firmata',
    link: 'link',
  })),
  { id: 'sht31', type: 'sht31', bus: 'i2c' },
  { id: 'bme280', type: 'sensor-read', chip: 'bme280', bus: 'i2c' },
  { id: 'register', type: 'i2c-register', bus: 'i2c' },
  { id: 'scan', type: 'hw-i2c-scan', bus: 'i2c', identify: true },
  {
    id: 'knob',
    type: 'sensor-read',
    chip: 'firmata-analog',
    link: 'link',
    settings: { input: 'A1' },
  },
  { id: 'button', type: 'hw-gpio-read', gpio: 'gpio', line: 2, bias: 'pull-up' },
  { id: 'lamp', type: 'hw-gpio-write', gpio: 'gpio', line: 7, initial: 'last' },
  { id: 'dimmer', type: 'hw-pwm-write', pwm: 'pwm', channel: 3, initial: 'last' },
  { id: 'servo', type: 'hw-pwm-write', pwm: 'pwm', channel: 8, mode: 'servo', initial: 'last' },
];

const CHIPS = [
  { chip: 'sht31', values: { temperature: 21.5, humidity: 45 } },
  { chip: 'bme280', values: { temperature: 18, pressure: 99_000, humidity: 60 } },
];

/** Waits until each node that uses the board has a status that `fits`. */
function allStatuses(flow, fits) {
  const ids = firmataFlow({})
    .slice(4)
    .map(({ id }) => id);
  const last = (id) => flow.statuses(id).at(-1) ?? {};
  return until(() => ids.map(last).every(fits), `all statuses to be ${fits}`);
}

const allConnected = (flow) => allStatuses(flow, ({ state }) => state === 'connected');

module.exports = { CHIPS, allConnected, allStatuses, firmataFlow };

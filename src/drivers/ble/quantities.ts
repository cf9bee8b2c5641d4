// Every value that a BLE device can give. One name has one unit, whoever made the device.
import { STANDARD, type Quantity } from '../quantities';

const measured = (unit: string, deviceClass?: string): Quantity =>
  deviceClass ? { unit, deviceClass } : { unit };
const total = (unit: string, deviceClass: string): Quantity => ({
  ...measured(unit, deviceClass),
  kind: 'total',
});
const state = (deviceClass?: string): Quantity => ({
  ...measured('', deviceClass),
  kind: 'binary',
});
const event = (options: readonly string[], deviceClass?: string): Quantity => ({
  ...measured('', deviceClass),
  kind: 'event',
  options: Object.freeze(options),
});
const COUNT = measured('');
const TEXT: Quantity = { unit: '', kind: 'text' };
const DURATION = measured('ms', 'duration');
const DISTANCE = measured('m', 'distance');
const { temperature, voltage, current, power, humidity } = STANDARD;

/** BTHome's codes, which the buttons of every maker are given. */
export const PRESSES: Readonly<Record<number, string>> = {
  0x01: 'press',
  0x02: 'double_press',
  0x03: 'triple_press',
  0x04: 'long_press',
  0x05: 'long_double_press',
  0x06: 'long_triple_press',
  0x80: 'hold_press',
};
export const COMMANDS = ['off', 'on', 'toggle', 'step_up', 'step_down'];

const MEASUREMENTS = {
  acceleration: measured('g'),
  advertisements: COUNT,
  alarmCode: COUNT,
  alarmTemperature: temperature,
  ambientTemperature: temperature,
  apparentPower: measured('VA', 'apparent_power'),
  brightness: measured('%'),
  cellVoltage: voltage,
  centreTemperature: temperature,
  channel: COUNT,
  colourTemperature: measured('K'),
  commandSteps: COUNT,
  conductivity: measured('µS/cm', 'conductivity'),
  consumable: measured('%'),
  consumedCharge: measured('Ah'),
  count: COUNT,
  deviceType: COUNT,
  direction: measured('°'),
  distance: DISTANCE,
  duration: DURATION,
  endTemperature: temperature,
  energy: total('kWh', 'energy'),
  energyExpended: measured('kJ'),
  energyToday: total('kWh', 'energy'),
  errorCode: COUNT,
  fanSpeed: measured('%'),
  flow: measured('m³/h', 'volume_flow_rate'),
  formaldehyde: measured('mg/m³'),
  fuelLevel: DISTANCE,
  gas: total('m³', 'gas'),
  gyroscope: measured('°/s'),
  heartRate: measured('bpm'),
  impedance: measured('Ω'),
  inputCurrent: current,
  inputPower: power,
  inputVoltage: voltage,
  lightLevel: COUNT,
  lowAlarmTemperature: temperature,
  major: COUNT,
  mass: measured('kg', 'weight'),
  midpointVoltage: voltage,
  minor: COUNT,
  moisture: measured('%', 'moisture'),
  motionIntensity: COUNT,
  movement: COUNT,
  occupiedTime: DURATION,
  outputCurrent: current,
  outputPower: power,
  outputVoltage: voltage,
  peakSoundLevel: measured('dB', 'sound_pressure'),
  position: measured('%'),
  precipitation: measured('mm', 'precipitation'),
  profile: COUNT,
  propaneLevel: DISTANCE,
  quality: COUNT,
  rotation: measured('°'),
  rotationalSpeed: measured('rpm'),
  rrInterval: DURATION,
  score: COUNT,
  sequence: COUNT,
  settingsRevision: COUNT,
  solarPower: power,
  soundLevel: measured('dBA', 'sound_pressure'),
  speed: measured('m/s', 'speed'),
  starterVoltage: voltage,
  storedVolume: measured('L', 'volume_storage'),
  targetHumidity: humidity,
  targetTemperature: temperature,
  tiltX: measured('°'),
  tiltY: measured('°'),
  time: measured('ms'),
  timeRemaining: DURATION,
  tvoc: measured('µg/m³', 'volatile_organic_compounds'),
  txPower: measured('dBm'),
  unsettledMass: measured('kg', 'weight'),
  uptime: DURATION,
  uvIndex: COUNT,
  vacantTime: DURATION,
  vibration: COUNT,
  volume: measured('L'),
  water: total('L', 'water'),
  waterLevel: DISTANCE,
};

/** Each is 0 or 1, is named for what 1 means, and differs from any measurement's name. */
const STATES = {
  armed: state(),
  asleep: state(),
  batteryLow: state('battery'),
  calibrating: state(),
  carbonMonoxide: state('carbon_monoxide'),
  charging: state('battery_charging'),
  cold: state('cold'),
  connected: state('connectivity'),
  contact: state(),
  doorOpen: state('door'),
  garageDoorOpen: state('garage_door'),
  gasDetected: state('gas'),
  hot: state('heat'),
  leftOpen: state('problem'),
  light: state('light'),
  motion: state('motion'),
  moving: state('moving'),
  occupancy: state('occupancy'),
  on: state(),
  open: state('opening'),
  pluggedIn: state('plug'),
  powered: state('power'),
  presence: state('presence'),
  pressed: state(),
  problem: state('problem'),
  running: state('running'),
  // Home Assistant's class "safety" is on when it is not safe.
  safe: state(),
  smoke: state('smoke'),
  sound: state('sound'),
  tamper: state('tamper'),
  unlocked: state('lock'),
  vibrating: state('vibration'),
  wet: state('moisture'),
  windowOpen: state('window'),
  worn: state(),
};

const WORDS = {
  button: event(Object.values(PRESSES), 'button'),
  command: event(COMMANDS),
  dimmer: event(['rotate_left', 'rotate_right']),
  fingerprint: event(['match', 'no_match']),
  motionDetected: event(['motion'], 'motion'),
  vibrationDetected: event(['vibration']),
  lockState: TEXT,
  state: TEXT,
};

const QUANTITIES = { ...STANDARD, ...MEASUREMENTS, ...STATES, ...WORDS };

export type BaseName = keyof typeof QUANTITIES;
/** A second value of one kind is such as `temperature_2`. */
export type QuantityName = BaseName | `${BaseName}_${number}${'' | 'Steps'}`;

/** Messages share these, so a flow must not be able to change them. */
const known = new Map<string, Readonly<Quantity>>();

export function quantityOf(name: QuantityName): Readonly<Quantity> {
  let quantity = known.get(name);
  if (!quantity) {
    quantity = Object.freeze({ ...QUANTITIES[name.replace(/_\d+/, '') as BaseName] });
    known.set(name, quantity);
  }
  return quantity;
}

/** Counts from 1, and the first has no number. */
export function nth(name: BaseName, count: number): QuantityName {
  return count === 1 ? name : `${name}_${count}`;
}

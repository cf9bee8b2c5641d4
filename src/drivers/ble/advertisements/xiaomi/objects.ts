// MiBeacon's objects, after xiaomi-ble and ble_monitor.
import { round } from '../../../../core/numbers';
import type { Decoded } from '../decoded';
import { coded, flag, int, mapped, readLayout, type Layout, type Read } from '../layout';
import { presses, remote, type ObjectReader } from './buttons';

const byte = int('u8', 0);
const tenths = int('u16le', 0, 0.1);
const threeBytes = int('u24le', 0);
const float =
  (decimals: number): Read =>
  (bytes) =>
    bytes.length === 4 ? round(bytes.readFloatLE(), decimals) : undefined;
const always = (value: number) => () => value;
/** The seconds since the last motion. The first such report is sent while there still is some. */
const recent = (seconds: Read) => mapped(seconds, (idle) => Number(idle <= 30));

const BATTERY: Layout = { battery: byte };
const WINDOW: Layout = {
  open: coded(byte, { 1: 1, 2: 0 }),
  leftOpen: coded(byte, { 2: 0 }),
  tamper: coded(byte, { 2: 0 }),
};
const TOOTHBRUSH: Layout = { running: coded(byte, [1, 0]) };

/** These night lights and door sensors send 100 for light, and less for dark. */
const LIGHT_OR_DARK = ['MJYD02YL', 'RTCGQ02LM', 'MCCGQ02HL'];

const brightness: ObjectReader = (bytes, into) => {
  const lux = threeBytes(bytes);
  if (lux === undefined || !LIGHT_OR_DARK.includes(into.model ?? '')) into.add('illuminance', lux);
  else into.add('light', Number(lux >= 100));
};

/** The S400 sends one weighing as two packets, each with the impedance at one frequency. */
const bodyScale: ObjectReader = (bytes, into) => {
  if (bytes.length !== 9) return;
  const all = bytes.readUInt32LE(1);
  const [mass, pulse, impedance] = [all & 0x7ff, (all >> 11) & 0x7f, all >>> 18];
  if (mass) into.add('mass', mass / 10);
  if (pulse > 0 && pulse < 127) into.add('heartRate', pulse + 50);
  if (impedance) into.add(mass || pulse ? 'impedance' : 'impedance_2', impedance / 10);
  if (all) into.add('profile', bytes[0]);
};

/** xiaomi-ble's fit of what the maker's app shows to the two sensors on the skin. */
const bodyTemperature: Read = (bytes) => {
  if (bytes.length !== 5) return undefined;
  const [inner, outer] = [bytes.readInt16LE(0) / 100, bytes.readInt16LE(2) / 100];
  return 3.71934e-11 * Math.exp(0.69314 * inner) - 1.02801e-8 * Math.exp(0.53871 * outer) + 36.413;
};

/** By the action in the low four bits. The others concern the child lock and the night latch. */
const UNLOCKED = { 0: 1, 1: 0, 4: 1, 5: 0, 8: 0 };
/** From this up, a key's id is the code of an error. */
const LOCK_ERRORS = 0xc0de;

/** Those below this mean the same on every product. The others follow each product's own schema. */
export const FIRST_PRODUCT_OBJECT = 0x4000;

const OBJECTS: Readonly<Record<number, Layout | ObjectReader>> = {
  0x0003: (_bytes, into) => into.addEvent('motionDetected', 1, 'motion'),
  0x0006: (bytes, into) =>
    bytes.length === 5 &&
    into.addEvent('fingerprint', bytes[4] ? 2 : 1, bytes[4] ? 'no_match' : 'match'),
  0x0007: {
    doorOpen: coded(byte, [1, 0, 1, 0, 1, 0]),
    leftOpen: coded(byte, { 1: 0, 2: 1 }),
    tamper: coded(byte, { 1: 0, 4: 1 }),
  },
  0x0008: { armed: coded(byte, [1, 0]) },
  0x000a: { temperature: int('s16le', 0, { factor: 0.01, missing: [0] }) },
  0x000b: (bytes, into) =>
    bytes.length === 9 &&
    bytes.readUInt16LE(3) !== LOCK_ERRORS &&
    into.add('unlocked', UNLOCKED[(bytes.readUInt8(0) & 0x0f) as keyof typeof UNLOCKED]),
  0x000f: (bytes, into) => bytes.length === 3 && brightness(bytes, into.add('motion', 1)),
  0x0010: { ...TOOTHBRUSH, score: (bytes) => (bytes[0] ? bytes[1] : undefined) },
  0x1001: (bytes, into) => bytes.length === 3 && remote(bytes, into),
  0x1004: { temperature: int('s16le', 0, 0.1) },
  0x1005: { powered: flag(0), temperature: int('u8', 1) },
  0x1006: (bytes, into) => {
    const humidity = tenths(bytes);
    // The tenths of these two are noise, which their displays drop too.
    const whole = into.model === 'LYWSD03MMC' || into.model === 'MHO-C401';
    into.add('humidity', whole && humidity ? Math.floor(humidity + 0.01) : humidity);
  },
  0x1007: brightness,
  0x1008: { moisture: byte },
  0x1009: { conductivity: int('u16le', 0) },
  0x100a: BATTERY,
  0x100d: { temperature: int('s16le', 0, 0.1), humidity: int('u16le', 2, 0.1) },
  0x100e: (bytes, into) =>
    into.model === 'DSL-C08' && into.add('unlocked', coded(flag(0, 0x01), [1, 0])(bytes)),
  0x1010: { formaldehyde: int('u16le', 0, 0.01) },
  0x1012: { powered: flag(0) },
  0x1013: { consumable: byte },
  0x1014: { wet: flag(0) },
  0x1015: { smoke: flag(0) },
  0x1017: { motion: recent(int('u32le', 0)) },
  0x1018: { light: flag(0) },
  0x1019: { open: coded(byte, [1, 0, 1]), leftOpen: coded(byte, { 1: 0, 2: 1 }) },
  0x101b: { motion: always(0) },
  0x2000: { temperature: bodyTemperature, battery: int('u8', 4) },
  0x3003: { ...TOOTHBRUSH, score: int('u8', 5) },
  0x4801: { temperature: float(1) },
  0x4802: { humidity: byte },
  0x4803: BATTERY,
  0x4804: WINDOW,
  0x4805: { illuminance: float(2) },
  0x4806: { wet: flag(0) },
  0x4808: { humidity: float(1) },
  0x480c: { open: coded(byte, [1, 0]) },
  0x4810: { asleep: coded(byte, [0, 1]) },
  0x4818: { motion: recent(int('u16le', 0)) },
  0x483c: { occupancy: flag(0) },
  0x483d: { occupiedTime: int('u32le', 0, 1000) },
  0x483e: { vacantTime: int('u32le', 0, 1000) },
  0x484e: (bytes, into) =>
    into.add('occupancy', (into.model === 'XMOSB01XS' ? coded(byte, [0, 1, 0]) : flag(0))(bytes)),
  0x4851: { occupiedTime: int('u8', 0, 60_000) },
  0x4852: { vacantTime: int('u8', 0, 60_000) },
  0x487b: { wet_2: flag(0) },
  0x4a01: { batteryLow: flag(0) },
  0x4a08: { motion: always(1), illuminance: float(2) },
  ...presses(0x4a0c),
  0x4a0f: { tamper: flag(0) },
  0x4a12: WINDOW,
  0x4a13: ([code], into) => code === 1 && into.addPress(1, 1),
  0x4a1a: { open: coded(byte, { 1: 1 }), leftOpen: coded(byte, { 1: 1 }) },
  0x4a68: { wet: coded(byte, [1, 0]), wet_2: coded(byte, { 2: 1, 3: 0 }) },
  0x4c01: { temperature: float(2) },
  0x4c02: { humidity: byte },
  0x4c03: BATTERY,
  0x4c08: { humidity: float(1) },
  0x4e01: { batteryLow: flag(0) },
  ...presses(0x4e0c),
  0x4e16: (bytes, into) =>
    bytes.length === 9 &&
    bytes.readUInt32LE(1) > 0 &&
    into.add('mass', bytes.readUInt32LE(1) / 100).add('profile', bytes[0]),
  0x5003: BATTERY,
  0x5010: { asleep: coded(byte, [0, 1]) },
  0x5403: BATTERY,
  0x5413: (bytes, into) => into.model === 'ES5BB' && into.add('occupancy_2', flag(0)(bytes)),
  0x5422: { charging: coded(byte, [1, 0, 0]) },
  0x5601: { batteryLow: flag(0) },
  ...presses(0x560c),
  0x5810: { asleep: coded(byte, [1, 0]) },
  0x5a16: { occupancy: coded(byte, { 1: 1, 2: 0 }) },
  0x6012: { humidity: byte },
  0x605d: { temperature: int('s8', 0) },
  0x6461: { worn: coded(byte, [1, 0]) },
  0x6e16: bodyScale,
};

export function readObject(id: number, bytes: Buffer, into: Decoded): void {
  const object = OBJECTS[id];
  if (typeof object === 'function') object(bytes, into);
  else if (object) readLayout(object, bytes, into);
}

// SwitchBot, after pySwitchbot. The scan response names the model, and holds the battery's charge.
// The other values are in the advertisement's manufacturer data, or in the response on old models.
import { companyOf } from '../../../transports/ble/ble';
import { Decoded, type AdvertisementData } from './decoded';
import { believable, bits, coded, flag, int, mapped, only, readLayout } from './layout';
import type { Layout, Read } from './layout';

export const SWITCHBOT_COMPANY = 0x0969;

/** Whole degrees whose top bit is set above zero, and tenths elsewhere. */
function degrees(at: number, tenths: Read): Read {
  return (data) => {
    const byte = data[at];
    if (byte === undefined) return undefined;
    return ((byte & 0x7f) + (tenths(data) ?? NaN) / 10) * (byte & 0x80 ? 1 : -1);
  };
}

/** A hub with no sensor plugged in sends zeros. */
function climate(at: number): Layout {
  const measured = (data: Buffer) => data.length > at + 2 && data.readUInt16BE(at + 1) & 0x7f7f;
  return {
    temperature: only(measured, degrees(at + 1, bits(at, 0x0f))),
    humidity: only(measured, bits(at + 2, 0x7f)),
  };
}

const inverted = (read: Read) => mapped(read, (bit) => 1 - bit);
/** They count how far they are closed. */
const opening = (at: number) => mapped(bits(at, 0x7f), (closed) => Math.max(0, 100 - closed));
const curtain = (at: number): Layout => ({
  position: opening(at),
  moving: flag(at, 0x80),
  lightLevel: bits(at + 1, 0xf0),
});

const LOCK_STATES = [
  ...['locked', 'unlocked', 'locking', 'unlocking', 'locking_blocked', 'unlocking_blocked'],
  ...['not_fully_locked', 'half_locked'],
];
const lock = (mask: number): Layout => ({
  unlocked: mapped(bits(7, mask), Math.sign),
  lockState: coded(bits(7, mask), LOCK_STATES),
});

const HUB2_LUX = [
  ...[undefined, 0, 10, 20, 30, 40, 50, 60, 70, 80, 90],
  ...[105, 205, 317, 416, 510, 610, 707, 801, 897, 1023, 1091],
];
const HUB3_LUX = [undefined, 0, 50, 90, 205, 317, 510, 610, 707, 801, 1023];

/** Offsets in `advertised` follow the company id. Where both hold a value, the response's counts. */
interface Family {
  advertised?: Layout;
  responded?: Layout;
}

const CHARGE: Layout = { battery: bits(2, 0x7f) };
const on = flag(7, 0x80);
const battery = bits(7, 0x7f);
const watts = (at: number) => mapped(int('u16be', at), (count) => (count & 0x7fff) / 10);

const METER: Family = { advertised: climate(8), responded: CHARGE };
const OLD_METER: Family = { ...METER, responded: { ...climate(3), ...CHARGE } };
const CURTAIN: Family = { advertised: curtain(8), responded: { ...curtain(3), ...CHARGE } };
const LIGHT: Family = { advertised: { on, brightness: bits(7, 0x7f) } };
const CEILING_LIGHT: Family = { advertised: { on: flag(10, 0x80), brightness: bits(7, 0x7f) } };
const PLUG: Family = { advertised: { on, power: watts(10) } };
const RELAY: Family = { advertised: { on } };
const LOCK_LITE: Family = { advertised: lock(0x70), responded: CHARGE };
const LOCK_PRO: Family = {
  advertised: { ...lock(0x78), doorOpen: flag(8, 0x10), battery: bits(9, 0x7f) },
};
const FAN: Family = { advertised: { on, battery: bits(8, 0x7f), fanSpeed: bits(9, 0x7f) } };
const PURIFIER: Family = { advertised: { on, fanSpeed: bits(9, 0x7f), errorCode: int('u8', 13) } };
const VACUUM: Family = { advertised: { battery: int('u8', 12) } };
const SMALL_VACUUM: Family = { advertised: { running: flag(7, 0x10), battery: bits(8, 0x7f) } };
const KEYPAD_VISION: Family = {
  advertised: { battery, charging: flag(7, 0x80), tamper: flag(8, 0x02) },
};
const hasMeter = flag(9, 0x80);

/** By a letter, whose case does not matter, or by the three bytes of a newer model. */
const PRODUCTS: Readonly<Record<string, readonly [model: string, Family]>> = {
  t: ['Meter', OLD_METER],
  i: ['Meter Plus', OLD_METER],
  w: ['Indoor/Outdoor Meter', METER],
  4: ['Meter Pro', METER],
  5: [
    'Meter Pro CO2',
    {
      ...METER,
      advertised: {
        ...climate(8),
        co2: mapped(int('u16be', 13), (ppm) => (ppm <= 9999 ? ppm : undefined)),
      },
    },
  ],
  '1053b0': ['Weather Station', { advertised: { ...climate(8), battery } }],
  v: ['Hub 2', { advertised: { ...climate(13), illuminance: coded(bits(12, 0x1f), HUB2_LUX) } }],
  '10b940': [
    'Hub 3',
    {
      advertised: {
        ...climate(13),
        illuminance: coded(bits(12, 0x0f), HUB3_LUX),
        motion: flag(16, 0x80),
      },
    },
  ],
  '%': ['Hub Mini Matter', { advertised: climate(13) }],
  '10f3d8': ['Climate Panel', { advertised: { ...climate(8), battery, motion: flag(15, 0x80) } }],
  '113640': [
    'Radiator Thermostat',
    {
      advertised: {
        temperature: degrees(9, bits(8, 0x0f)),
        targetTemperature: degrees(10, bits(8, 0xf0)),
        ...{ on, battery },
      },
    },
  ],
  d: [
    'Contact Sensor',
    {
      advertised: {
        ...{ open: flag(7, 0x30), leftOpen: flag(7, 0x20) },
        ...{ motion: flag(7, 0x80), light: flag(7, 0x40), count: bits(12, 0x0f) },
      },
      responded: {
        ...{ open: flag(3, 0x06), leftOpen: flag(3, 0x04) },
        ...{ motion: flag(1, 0x40), light: flag(3, 0x01), count: bits(8, 0x0f), ...CHARGE },
      },
    },
  ],
  s: [
    'Motion Sensor',
    {
      advertised: { motion: flag(7, 0x40), light: flag(7, 0x20) },
      responded: { motion: flag(1, 0x40), light: flag(5, 0x02), ...CHARGE },
    },
  ],
  '10ccc8': [
    'Presence Sensor',
    { advertised: { occupancy: flag(7, 0x40), lightLevel: bits(11, 0x1f) }, responded: CHARGE },
  ],
  '&': [
    'Leak Detector',
    {
      advertised: { wet: flag(8, 0x01), tamper: flag(8, 0x02), battery, batteryLow: flag(7, 0x80) },
    },
  ],
  // A Bot has a state only in switch mode.
  h: ['Bot', { responded: { on: only(flag(1, 0x80), inverted(flag(1, 0x40))), ...CHARGE } }],
  b: ['Remote', { responded: CHARGE }],
  y: ['Keypad', { responded: CHARGE }],
  '110378': ['Keypad Vision', KEYPAD_VISION],
  '115198': ['Keypad Vision Pro', KEYPAD_VISION],
  '113e10': ['Art Frame', { advertised: { battery, charging: flag(7, 0x80) } }],
  c: ['Curtain', CURTAIN],
  '{': ['Curtain 3', CURTAIN],
  x: ['Blind Tilt', { advertised: { ...curtain(8), position: bits(8, 0x7f) }, responded: CHARGE }],
  ',': [
    'Roller Shade',
    { advertised: { ...curtain(8), moving: flag(7, 0x06) }, responded: CHARGE },
  ],
  o: ['Lock', { ...LOCK_LITE, advertised: { ...lock(0x70), doorOpen: flag(7, 0x04) } }],
  '-': ['Lock Lite', LOCK_LITE],
  '116908': ['Lock Vision', LOCK_LITE],
  $: ['Lock Pro', LOCK_PRO],
  '10ff90': ['Lock Pro Wifi', LOCK_PRO],
  '10a5b8': ['Lock Ultra', LOCK_PRO],
  '116909': ['Lock Vision Pro', LOCK_PRO],
  g: ['Plug Mini', PLUG],
  j: ['Plug Mini (JP)', PLUG],
  '?': ['Plug Mini (EU)', RELAY],
  ';': ['Relay Switch 1', RELAY],
  '<': ['Relay Switch 1PM', RELAY],
  '=': ['Relay Switch 2PM', { advertised: { on, on_2: flag(7, 0x40) } }],
  '>': ['Garage Door Opener', { advertised: { garageDoorOpen: inverted(flag(7, 0x20)) } }],
  u: ['Color Bulb', LIGHT],
  r: ['Light Strip', LIGHT],
  '10d0b0': ['Floor Lamp', LIGHT],
  '10d0b1': ['Strip Light 3', LIGHT],
  '10d0b3': ['RGBICWW Strip Light', LIGHT],
  '10d0b4': ['RGBICWW Floor Lamp', LIGHT],
  '10d0b5': ['RGBIC Neon Wire Rope Light', LIGHT],
  '10d0b6': ['RGBIC Neon Rope Light', LIGHT],
  '10d0b7': ['Permanent Outdoor Light', LIGHT],
  '11bb10': ['RGBICWW Ceiling Light', LIGHT],
  '1122b8': ['Candle Warmer Lamp', LIGHT],
  q: ['Ceiling Light', CEILING_LIGHT],
  n: ['Ceiling Light Pro', CEILING_LIGHT],
  e: ['Humidifier', { responded: { on: flag(1) } }],
  '#': [
    'Evaporative Humidifier',
    {
      advertised: {
        temperature: only(hasMeter, degrees(10, bits(11, 0xf0))),
        humidity: only(hasMeter, bits(9, 0x7f)),
        ...{ on, targetHumidity: bits(16, 0x7f) },
      },
    },
  ],
  '~': ['Circulator Fan', FAN],
  '110760': ['Standing Fan', FAN],
  '*': ['Air Purifier (US)', PURIFIER],
  '+': ['Air Purifier (JP)', PURIFIER],
  7: ['Air Purifier Table (US)', PURIFIER],
  8: ['Air Purifier Table (JP)', PURIFIER],
  '}': ['K10+ Vacuum', SMALL_VACUUM],
  '(': ['K10+ Pro Vacuum', SMALL_VACUUM],
  3: ['K10+ Pro Combo Vacuum', VACUUM],
  '10fba8': ['K11+ Vacuum', VACUUM],
  '.': ['K20 Vacuum', VACUUM],
  '/': ['K20 Vacuum', VACUUM],
  z: ['S10 Vacuum', VACUUM],
  '10e050': ['S20 Vacuum', VACUUM],
};

export function switchbotResponse({ serviceData }: AdvertisementData): Buffer | undefined {
  return serviceData?.fd3d ?? serviceData?.['0d00'];
}

function productOf(response: Buffer) {
  // The top bit tells of a password, and the letter's case of the pairing mode.
  const letter = (response[0] ?? 0) & 0x7f;
  if (letter > 1) return PRODUCTS[String.fromCharCode(letter | 0x20)];
  const { length } = response;
  if (length <= 5) return undefined;
  const code = (end: number) => response.toString('hex', end - 3, end);
  return PRODUCTS[code(length)] ?? PRODUCTS[code(length - 1)];
}

/** `earlier` is the device's last scan response, of which only the model still holds. */
export function decodeSwitchbot(packet: AdvertisementData, earlier?: Buffer): Decoded | undefined {
  const response = switchbotResponse(packet);
  const naming = response ?? earlier;
  const product = naming && productOf(naming);
  if (!product) return undefined;
  const [model, family] = product;
  const decoded = new Decoded('switchbot', model);
  const data = packet.manufacturerData;
  if (family.advertised && data && companyOf(packet) === SWITCHBOT_COMPANY) {
    readLayout(family.advertised, data.subarray(2), decoded);
  }
  if (family.responded && response) readLayout(family.responded, response, decoded);
  return believable(decoded);
}

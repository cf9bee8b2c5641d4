// Ruuvi's formats, from ruuvi.endpoints.c and ruuvi-sensor-protocols. Offsets follow the company id.
import { runAes } from '../../../core/ciphers/aes';
import { crc8 } from '../../../core/crc';
import { round } from '../../../core/numbers';
import { unless } from '../measured';
import { Decoded, Encrypted, type Decoder } from './decoded';
import { all, any, believable, bits, flag, int, lists, mapped, only } from './layout';
import { readLayout, servicesUntold } from './layout';
import type { Layout, Limits, Read, Test } from './layout';

export const RUUVI_COMPANY = 0x0499;

const signed = (at: number, factor: number) => int('s16be', at, { factor, missing: [-0x8000] });
const word = (at: number, factor = 1, offset = 0) =>
  int('u16be', at, { factor, offset, missing: [0xffff] });
const byte = (at: number, factor = 1, offset = 0) =>
  int('u8', at, { factor, offset, missing: [0xff] });

const climate = (at: number): Layout => ({
  temperature: signed(at, 0.005),
  humidity: word(at + 2, 0.0025),
  pressure: word(at + 4, 1, 50_000),
});

const acceleration = (at: number): Layout => ({
  accelerationX: signed(at, 0.001),
  accelerationY: signed(at + 2, 0.001),
  accelerationZ: signed(at + 4, 0.001),
});

const power = (at: number): Layout => ({
  voltage: mapped(int('u16be', at), (both) => unless(0x7ff, both >> 5, 0.001, 1.6)),
  txPower: mapped(bits(at + 1, 0x1f), (steps) => unless(0x1f, steps, 2, -40)),
});

/** An index has nine bits, of which the lowest lies among the flags. */
function indices(at: number, flags: number): Layout {
  const index =
    (high: number, bit: number): Read =>
    (data) =>
      unless(0x1ff, data.readUInt8(high) * 2 + ((data.readUInt8(flags) >> bit) & 1));
  return { vocIndex: index(at, 6), noxIndex: index(at + 1, 7) };
}

const particles = (read: (index: number) => Read): Layout => ({
  pm1: read(0),
  pm25: read(1),
  pm4: read(2),
  pm10: read(3),
});

/** The codes 0 to 254 span `min` to `max` in steps that grow by one factor. */
const logarithmic = (at: number, max: number, min: 0 | 1 = 0) =>
  mapped(byte(at), (code) => round((max + 1 - min) ** (code / 254) - 1 + min, 2));

const prototypeFlags = (at: number): Layout => ({
  pluggedIn: flag(at, 0x01),
  batteryLow: flag(at, 0x02),
  calibrating: flag(at, 0x04),
});

/** Formats 2, 3 and 4 begin alike. The temperature is a sign, whole degrees and hundredths. */
export const EARLY_CLIMATE: Layout = {
  temperature: mapped(int('u16be', 2), (both) => {
    const magnitude = ((both >> 8) & 0x7f) + (both & 0xff) / 100;
    // The firmware rounds the hundredths up to 100 without a carry.
    if ((both & 0xff) > 100) return undefined;
    return both & 0x8000 ? -magnitude : magnitude;
  }),
  humidity: byte(1, 0.5),
  pressure: word(4, 1, 50_000),
};

const checksum = (bytes: Buffer) => crc8(bytes, 0, 0x07);
const tilt = (at: number) => int('s8', at, { factor: 90 / 126, missing: [0x7f] });
const hasFlags = (data: Buffer) => data[2] !== 0xff;

interface RuuviFormat {
  length: number;
  /** Where only one product sends it. */
  model?: string;
  when?: Test;
  values: Layout;
  limits?: Limits;
}

const FORMATS: Readonly<Record<number, RuuviFormat>> = {
  0x03: {
    length: 14,
    model: 'RuuviTag',
    values: { ...EARLY_CLIMATE, ...acceleration(6), voltage: word(12, 0.001) },
    limits: { temperature: [-128, 128] },
  },
  0x05: {
    length: 24,
    values: {
      ...climate(1),
      ...acceleration(7),
      ...power(13),
      movement: byte(15),
      sequence: word(16),
    },
  },
  0x06: {
    length: 20,
    model: 'Ruuvi Air',
    values: {
      ...climate(1),
      pm25: word(7, 0.1),
      co2: word(9),
      ...indices(11, 16),
      illuminance: logarithmic(13, 65_535),
      calibrating: flag(16, 0x01),
      sequence: int('u8', 15),
    },
  },
  0x07: {
    length: 20,
    when: (data) => checksum(data.subarray(0, 16)) === data[16],
    values: {
      ...climate(3),
      tiltX: tilt(9),
      tiltY: tilt(10),
      illuminance: word(11),
      colourTemperature: byte(13, 26, 1000),
      voltage: mapped(bits(14, 0xf0), (steps) => unless(15, steps, 1.8 / 14, 1.8)),
      motion: only(hasFlags, flag(2, 0x01)),
      occupancy: only(hasFlags, flag(2, 0x02)),
      motionIntensity: mapped(byte(14), (both) => both & 0x0f),
      movement: byte(15),
      sequence: byte(1),
    },
  },
  0xc5: {
    length: 18,
    values: { ...climate(1), ...power(7), movement: byte(9), sequence: word(10) },
  },
  0xe0: {
    length: 40,
    model: 'Ruuvi Air',
    values: {
      ...climate(1),
      ...particles((index) => word(7 + 2 * index, 0.1)),
      co2: word(15),
      vocIndex: int('u16be', 17, { missing: [0x1ff, 0xffff] }),
      noxIndex: int('u16be', 19, { missing: [0x1ff, 0xffff] }),
      illuminance: word(21),
      soundLevel: byte(23, 0.5),
      peakSoundLevel: byte(24, 0.5),
      voltage: byte(27, 0.03),
      ...prototypeFlags(28),
      sequence: word(25),
    },
  },
  0xe1: {
    length: 40,
    model: 'Ruuvi Air',
    values: {
      ...climate(1),
      ...particles((index) => word(7 + 2 * index, 0.1)),
      co2: word(15),
      ...indices(17, 28),
      illuminance: int('u24be', 19, { factor: 0.01, missing: [0xffffff] }),
      calibrating: flag(28, 0x01),
      sequence: int('u24be', 25, { missing: [0xffffff] }),
    },
  },
  0xf0: {
    length: 20,
    model: 'Ruuvi Air',
    // Ruuvi lets anyone use the numbers from F0 up, and its own F0 comes with this service.
    when: all((data) => data.length === 20, any(lists('fc98'), servicesUntold)),
    values: {
      temperature: int('s8', 1, { missing: [-0x80] }),
      humidity: byte(2, 0.5),
      pressure: byte(3, 100, 90_000),
      ...particles((index) => logarithmic(4 + index, 1000)),
      co2: logarithmic(8, 40_000),
      vocIndex: logarithmic(9, 500, 1),
      noxIndex: logarithmic(10, 500, 1),
      illuminance: logarithmic(11, 40_000),
      soundLevel: byte(12, 0.5),
      ...prototypeFlags(13),
      sequence: bits(13, 0xf0),
    },
    limits: { temperature: [-126, 126] },
  },
};

/** One AES block follows the format's number. */
interface EncryptedFormat extends Omit<RuuviFormat, 'when'> {
  /** Whether the block is what the right key gives. */
  intact(plain: Buffer, data: Buffer): boolean;
  /** That check is too strong for a wrong key to pass. */
  authenticated: boolean;
}

const ENCRYPTED_FORMATS: Readonly<Record<number, EncryptedFormat>> = {
  0x08: {
    length: 24,
    intact: (plain, data) =>
      checksum(plain.subarray(1)) === data[17] && plain.readUInt32BE(13) === 0,
    authenticated: true,
    values: { ...climate(1), ...power(7), movement: word(9), sequence: word(11) },
  },
  // Format 3 with a counter and two zeros. It sends 0 for what it has not measured.
  0xfa: {
    length: 23,
    model: 'RuuviTag',
    intact: (plain) => plain.readUInt16BE(15) === 0 && plain.readUInt8(3) <= 100,
    authenticated: false,
    values: {
      temperature: EARLY_CLIMATE.temperature,
      humidity: int('u8', 1, { factor: 0.5, missing: [0] }),
      pressure: int('u16be', 4, { offset: 50_000, missing: [0] }),
      ...acceleration(6),
      voltage: int('u16be', 12, { factor: 0.001, missing: [0] }),
      sequence: int('u8', 14),
    },
    limits: {
      temperature: [-60, 128],
      voltage: [1.5, 4],
      accelerationX: [-17, 17],
      accelerationY: [-17, 17],
      accelerationZ: [-17, 17],
    },
  },
};

function read({ model, values, limits }: RuuviFormat, data: Buffer): Decoded | undefined {
  const decoded = readLayout(values, data, new Decoded('ruuvi', model));
  return limits ? believable(decoded, limits) : decoded;
}

function encrypted(format: EncryptedFormat, data: Buffer): Encrypted {
  const open = (key: Buffer) => {
    if (key.length !== 16) return undefined;
    const block = runAes({ key, mode: 'ecb', iv: Buffer.of() }, 'decrypt', data.subarray(1, 17));
    const plain = Buffer.concat([data.subarray(0, 1), block]);
    return format.intact(plain, data) ? read(format, plain) : undefined;
  };
  return new Encrypted('ruuvi', format.model, open, format.authenticated);
}

export const decodeRuuvi: Decoder = (whole, packet) => {
  const data = whole.subarray(2);
  const number = data.readUInt8(0);
  const sealed = ENCRYPTED_FORMATS[number];
  if (sealed?.length === data.length) return encrypted(sealed, data);
  const format = FORMATS[number];
  if (!format || data.length < format.length) return undefined;
  return !format.when || format.when(data, packet) ? read(format, data) : undefined;
};

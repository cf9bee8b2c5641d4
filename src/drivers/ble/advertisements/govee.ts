// Govee's models, after govee-ble. Many put part of their address in place of a company id.
import { runAes } from '../../../core/ciphers/aes';
import { nth } from '../quantities';
import { reversed, type Decoded } from './decoded';
import { all, any, bits, bytesAt, int, lists, mapped, named, not, only } from './layout';
import { readLayout, servicesUntold } from './layout';
import type { Layout, Model, Read, Test } from './layout';

const patternOf = (models: string[]) =>
  new RegExp(`(?:H|GV|B)(${models.map((model) => model.slice(1)).join('|')})`);

const called = (...models: string[]) => named(patternOf(models));

/** The one of these that the name tells, or else all of them. */
function oneOf(...models: string[]): Model['model'] {
  const pattern = patternOf(models);
  return (name) => {
    const number = pattern.exec(name)?.[1];
    return number ? `H${number}` : models.join('/');
  };
}

const unnamed = not(named(/(?:H|GV|B)5\d{3}/));

/** A sign, then tenths of a degree and of a percent as the digits of one decimal number. */
function packed(at: number, failed: (data: Buffer) => unknown) {
  const read = int('u24be', at);
  const value = (take: (digits: number, sign: number) => number) => (data: Buffer) => {
    const number = read(data)!;
    const [digits, sign] = [number & 0x7fffff, number >> 23 ? -1 : 1];
    // Beyond -40 and 100 °C, the number is no measurement.
    return failed(data) || digits >= (sign < 0 ? 401_000 : 1_001_000)
      ? undefined
      : take(digits, sign);
  };
  return {
    temperature: value((digits, sign) => (sign * Math.floor(digits / 1000)) / 10),
    humidity: value((digits) => (digits % 1000) / 10),
  };
}

/** The top bit of the battery's byte tells of a failed measurement. */
const packedWithBattery = (at: number) => ({
  ...packed(at, bits(at + 3, 0x80)),
  battery: bits(at + 3, 0x7f),
});

const hundredths = (at: number): Layout => ({
  temperature: int('s16le', at, 0.01),
  humidity: int('u16le', at + 2, 0.01),
  battery: int('u8', at + 4),
});

/** Three decimal digits of the H5106's one number. */
const digitGroup = (place: number) =>
  mapped(int('u32be', 4), (number) => Math.floor((number & 0x7fffffff) / place) % 1000);

const OLD_HEADER = bytesAt(0, '88ec00');
const HEADER = bytesAt(0, '01000101');
const H5112 = packedWithBattery(4);
const TOLD_BY_NAME = 'H5100 H5101 H5102 H5103 H5104 H5105 H5108 H5110 H5174 H5177 H5179'.split(' ');

const THERMOMETERS: Model[] = [
  {
    model: oneOf('H5072', 'H5075', 'H5129'),
    lengths: [8],
    when: all(OLD_HEADER, bytesAt(7, '00')),
    values: packedWithBattery(3),
  },
  { model: 'H5074', lengths: [9], when: OLD_HEADER, values: hundredths(3) },
  {
    model: oneOf('H5051', 'H5052', 'H5071'),
    lengths: [11],
    when: OLD_HEADER,
    values: hundredths(3),
  },
  { model: 'H5179', lengths: [11], when: bytesAt(0, '0188ec00'), values: hundredths(6) },
  // From here to the H5140, the packets look alike and mean different things, so the name decides.
  {
    model: oneOf(...TOLD_BY_NAME),
    lengths: [8, 10],
    when: all(HEADER, called(...TOLD_BY_NAME)),
    values: packedWithBattery(4),
  },
  {
    model: 'H5106',
    lengths: [8],
    when: all(HEADER, called('H5106')),
    values: {
      temperature: (data) => (digitGroup(1e6)(data)! / 10) * (data.readInt8(4) < 0 ? -1 : 1),
      humidity: mapped(digitGroup(1000), (tenths) => tenths / 10),
      pm25: digitGroup(1),
    },
  },
  {
    model: 'H5112',
    lengths: [10],
    when: all(HEADER, called('H5112'), bytesAt(9, '41')),
    values: H5112,
  },
  {
    model: 'H5112',
    lengths: [10],
    when: all(HEADER, called('H5112'), bytesAt(9, '82')),
    values: { temperature_2: H5112.temperature, battery: H5112.battery },
  },
  {
    model: 'H5140',
    lengths: [10],
    when: all(HEADER, called('H5140'), bytesAt(9, '00')),
    values: { ...packed(4, () => false), co2: int('u16be', 7) },
  },
  {
    model: 'H5178',
    lengths: [11],
    when: all(HEADER, any(called('H5178'), unnamed)),
    values: packedWithBattery(5),
    more: (data, into) => data[4] === 1 && (into.sensor = 'remote'),
  },
  {
    model: 'H5127',
    lengths: [8],
    when: any(bytesAt(0, '0388ec00'), bytesAt(0, '4388ec00')),
    values: {
      occupancy: mapped(int('u8', 6), (code) => Number(code === 0x01)),
      motion: mapped(int('u8', 7), (code) => Number(code === 0x11)),
    },
  },
];

/** A probe that is not plugged in, and an alarm that is not set, are negative. */
const present = (read: Read) => mapped(read, (degrees) => (degrees < 0 ? undefined : degrees));
const probeAt = (at: number) => present(int('s16be', at, 0.01));

const probe = (number: number, at: number, hasLowAlarm = false): Layout => ({
  [nth('temperature', number)]: probeAt(at),
  [nth('alarmTemperature', number)]: probeAt(at + 2),
  ...(hasLowAlarm && { [nth('lowAlarmTemperature', number)]: probeAt(at + 4) }),
});

/** Its model number is also its service, in either byte order. */
const identified = (model: string) =>
  any(called(model), lists(model.slice(1), model.slice(3) + model.slice(1, 3)));

/** Models with more than two probes send them in pairs. */
const pair =
  (number: number): Test =>
  (data) =>
    (data.readUInt8(8) & 0x3f) === number;

const guessed = all(servicesUntold, unnamed);
/** Where the model is not known, only what all of that length have in common is read. */
const bare = (number: number, at: number): Layout => ({
  [nth('temperature', number)]: probeAt(at),
});

const GRILL = { temperature: [0, 330] } as const;

function grill(model: string, length: number, when: Test, ...probes: Layout[]): Model {
  const values = Object.assign({}, ...probes) as Layout;
  return {
    model,
    lengths: [length],
    when: all(bytesAt(3, '01000101'), when),
    values,
    limits: GRILL,
  };
}

/** Byte 5 names the pair, and has a bit for each probe that is plugged in. */
function h5055(index: number): Model {
  const values: Layout = { battery: bits(4, 0x7f) };
  for (const [side, at] of [7, 14].entries()) {
    const number = 2 * index + side + 1;
    const read = (offset: number) =>
      only(bits(5, 1 << (number - 1)), present(int('s16le', at + offset)));
    values[nth('temperature', number)] = read(0);
    values[nth('lowAlarmTemperature', number)] = read(2);
    values[nth('alarmTemperature', number)] = read(4);
  }
  const shaped = all(guessed, bytesAt(3, '00'), bytesAt(6, '20'), bytesAt(13, '20'));
  const when = all((data) => data.readUInt8(5) >> 6 === index, any(identified('H5055'), shaped));
  return { model: 'H5055', lengths: [22], when, values, limits: GRILL };
}

const GRILLS: Model[] = [
  grill('H5181', 16, identified('H5181'), probe(1, 10)),
  grill('H5183', 16, identified('H5183'), probe(1, 10)),
  grill('H5181/H5183', 16, all(unnamed, not(pair(2))), bare(1, 10)),
  grill('H5182', 19, identified('H5182'), probe(1, 10), probe(2, 15)),
  grill('H5184', 19, all(identified('H5184'), pair(1)), probe(1, 10), probe(2, 15)),
  grill('H5184', 19, all(identified('H5184'), pair(2)), probe(3, 10), probe(4, 15)),
  grill('H5182/H5184', 19, all(unnamed, pair(1)), bare(1, 10), bare(2, 15)),
  grill('H5185', 22, identified('H5185'), probe(1, 10), probe(2, 16)),
  grill('H5191', 22, any(identified('H5191'), bytesAt(0, '63ac')), probe(1, 10), {
    ambientTemperature: int('s16be', 16, 0.01),
  }),
  grill('H5198', 22, all(identified('H5198'), pair(1)), probe(1, 10, true), probe(2, 16, true)),
  grill(
    'H5198',
    22,
    all(any(identified('H5198'), guessed), pair(2)),
    probe(3, 10, true),
    probe(4, 16, true),
  ),
  grill('H5185/H5198', 22, all(guessed, pair(1)), bare(1, 10), bare(2, 16)),
  ...[0, 1, 2].map(h5055),
];

type Signal = (code: number, into: Decoded) => unknown;
const buttons: Signal = (code, into) => code < 6 && into.addPress(code + 1, 1);

/** By the model's code in the decrypted block. */
const SIGNALLERS: Readonly<Record<number, readonly [model: string, Signal]>> = {
  2: ['H5123', (code, into) => into.add('windowOpen', Number(code === 2))],
  3: ['H5121', (code, into) => code === 1 && into.addEvent('motionDetected', 1, 'motion')],
  8: ['H5122', buttons],
  9: ['H5124', (code, into) => code === 1 && into.addEvent('vibrationDetected', 1, 'vibration')],
  10: ['H5125', buttons],
  11: ['H5126', buttons],
  13: [
    'H5130',
    (code, into) => (code === 16 ? into.addPress(1, 1) : into.add('presence', Number(code === 1))),
  ],
};

/** CRC-16/AUG-CCITT. */
function checksum(bytes: Buffer): number {
  let crc = 0x1d0f;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

/** Buttons and door sensors encrypt one block, with the time that precedes it as the key. */
const SIGNALLER: Model = {
  model: 'H512x',
  lengths: [26],
  when: all(bytesAt(0, '88ef'), (data) => checksum(data.subarray(8, 24)) === data.readUInt16BE(24)),
  values: {},
  more(data, into) {
    const key = Buffer.concat([data.subarray(4, 8)], 16).reverse();
    const block = reversed(data.subarray(8, 24));
    const plain = runAes({ key, mode: 'ecb', iv: Buffer.of() }, 'decrypt', block).reverse();
    const [model, signal] = SIGNALLERS[plain.readUInt8(2)] ?? [];
    if (!signal) return;
    Object.assign(into, { model, numbered: true });
    signal(plain.readUInt8(5), readLayout({ battery: int('u8', 4) }, plain, into));
  },
};

export const GOVEE: readonly Model[] = [...THERMOMETERS, ...GRILLS, SIGNALLER];

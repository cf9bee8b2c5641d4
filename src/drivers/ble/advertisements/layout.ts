// A model is a row of data: how its packet is recognised, and where each value lies in it.
import { sizeOf, type IntegerFormat } from '../../../core/integer-formats';
import type { QuantityName } from '../quantities';
import { Decoded, type AdvertisementData } from './decoded';
import type { Format } from './formats';

/** In kg. */
export const POUND = 0.45359237;

/** Undefined when the packet does not hold the value. A word is a state. */
export type Read<T = number> = (data: Buffer) => T | undefined;
export type Layout = Partial<Record<QuantityName, Read | Read<string>>>;
export type Test = (data: Buffer, packet: AdvertisementData) => boolean;

interface Scale {
  factor?: number;
  offset?: number;
  /** The counts that mean "not available". */
  missing?: readonly number[];
}

/** Takes the format apart once, and not for every packet. The caller checks the length. */
export function integerReader(format: IntegerFormat): (data: Buffer, at: number) => number {
  const size = sizeOf(format);
  const lowestFirst = format.endsWith('le');
  const unusedBits = 32 - 8 * size;
  const signed = format.startsWith('s');
  return (data, at) => {
    let count = 0;
    for (let index = 0; index < size; index++) {
      count = count * 256 + data[at + (lowestFirst ? size - 1 - index : index)]!;
    }
    return signed ? (count << unusedBits) >> unusedBits : count;
  };
}

export function int(format: IntegerFormat, at: number, scale: number | Scale = 1): Read {
  const { factor = 1, offset = 0, missing } = typeof scale === 'number' ? { factor: scale } : scale;
  const end = at + sizeOf(format);
  const read = integerReader(format);
  return (data) => {
    if (end > data.length) return undefined;
    const count = read(data, at);
    return missing?.includes(count) ? undefined : count * factor + offset;
  };
}

export function mapped<T>(read: Read, map: (value: number) => T | undefined): Read<T> {
  return (data) => {
    const value = read(data);
    return value === undefined ? undefined : map(value);
  };
}

/** The number that the masked bits of one byte spell. */
export function bits(at: number, mask: number): Read {
  const lowest = mask & -mask;
  return (data) => (at < data.length ? (data[at]! & mask) / lowest : undefined);
}

/** 1 when any of the masked bits is set. */
export function flag(at: number, mask = 0xff): Read {
  return mapped(bits(at, mask), Math.sign);
}

/** Looks a code up. One that the table lacks gives nothing. */
export function coded<T>(read: Read, table: Readonly<Record<number, T | undefined>>): Read<T> {
  return mapped(read, (code) => table[code]);
}

export function only<T>(holds: (data: Buffer) => unknown, read: Read<T>): Read<T> {
  return (data) => (holds(data) ? read(data) : undefined);
}

export const celsius = (fahrenheit: number) => Math.round((fahrenheit - 32) / 0.018) / 100;

export function readLayout(layout: Layout, data: Buffer, into: Decoded): Decoded {
  for (const key in layout) {
    const name = key as QuantityName;
    const value = layout[name]!(data);
    if (typeof value === 'string') into.addState(name, value);
    else into.add(name, value);
  }
  return into;
}

export function bytesAt(at: number, hex: string): Test {
  const wanted = Buffer.from(hex, 'hex');
  return (data) => {
    let same = 0;
    while (same < wanted.length && data[at + same] === wanted[same]) same++;
    return same === wanted.length;
  };
}

export function named(pattern: RegExp): Test {
  return (_data, { name }) => name !== undefined && pattern.test(name);
}

export function lists(...uuids: string[]): Test {
  return (_data, { services }) => uuids.some((uuid) => services?.includes(uuid));
}

/** A scanner always tells the services. A program that calls the library may not. */
export const servicesUntold: Test = (_data, { services }) => services === undefined;

export function not(test: Test): Test {
  return (data, packet) => !test(data, packet);
}

export function all(...tests: Test[]): Test {
  return tests.reduce((first, next) => (data, packet) => first(data, packet) && next(data, packet));
}

export function any(...tests: Test[]): Test {
  return tests.reduce((first, next) => (data, packet) => first(data, packet) || next(data, packet));
}

export type Limits = Partial<Record<QuantityName, readonly [min: number, max: number]>>;

const LIMITS: Limits = {
  temperature: [-60, 150],
  humidity: [0, 100],
  battery: [0, 100],
  moisture: [0, 100],
  co2: [0, 40_000],
};

/** Undefined for a packet with no value, or with one that its sensor could not have measured. */
export function believable(decoded: Decoded, limits?: Limits): Decoded | undefined {
  let any = false;
  for (const name in decoded.values) {
    const range = limits?.[name as QuantityName] ?? LIMITS[name as QuantityName];
    const value = decoded.values[name]!;
    if (range && (value < range[0] || value > range[1])) return undefined;
    any = true;
  }
  return any ? decoded : undefined;
}

export interface Model {
  /** A function finds it in the advertised name. */
  model: string | ((name: string) => string | undefined);
  /** Of the manufacturer data, with the company id. Offsets count from there too. */
  lengths: readonly number[];
  when: Test;
  values: Layout;
  /** In place of the usual ones. */
  limits?: Limits;
  /** For what a layout cannot say. */
  more?(data: Buffer, into: Decoded): unknown;
}

function readModel(format: Format, row: Model, data: Buffer, name = ''): Decoded | undefined {
  const model = typeof row.model === 'string' ? row.model : row.model(name);
  const decoded = readLayout(row.values, data, new Decoded(format, model));
  row.more?.(data, decoded);
  return believable(decoded, row.limits);
}

/** Finds a packet's model by its length first, so that a stranger's packet costs little. */
export function decoderOf(families: Partial<Record<Format, readonly Model[]>>) {
  const byLength: { format: Format; row: Model; when: Test }[][] = [];
  for (const [format, models] of Object.entries(families) as [Format, Model[]][]) {
    for (const row of models) {
      for (const length of row.lengths)
        (byLength[length] ??= []).push({ format, row, when: row.when });
    }
  }
  return (data: Buffer, packet: AdvertisementData): Decoded | undefined => {
    for (const { format, row, when } of byLength[data.length] ?? []) {
      if (when(data, packet)) return readModel(format, row, data, packet.name);
    }
    return undefined;
  };
}

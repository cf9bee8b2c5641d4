// The numeric objects of BTHome (bthome.io/format), scaled to this package's units.
import { sizeOf, type IntegerFormat } from '../../../core/integer-formats';
import { integerReader, POUND } from './layout';
import type { BaseName } from '../quantities';

type Row = readonly [name: BaseName, format: IntegerFormat, factor: number];

interface NumericObject {
  name: BaseName;
  factor: number;
  size: number;
  read: ReturnType<typeof integerReader>;
}

const GRAVITY = 9.80665;

const MEASUREMENTS: Readonly<Record<number, Row>> = {
  0x01: ['battery', 'u8', 1],
  0x02: ['temperature', 's16le', 0.01],
  0x03: ['humidity', 'u16le', 0.01],
  0x04: ['pressure', 'u24le', 1],
  0x05: ['illuminance', 'u24le', 0.01],
  0x06: ['mass', 'u16le', 0.01],
  0x07: ['mass', 'u16le', 0.01 * POUND],
  0x08: ['dewPoint', 's16le', 0.01],
  0x09: ['count', 'u8', 1],
  0x0a: ['energy', 'u24le', 0.001],
  0x0b: ['power', 'u24le', 0.01],
  0x0c: ['voltage', 'u16le', 0.001],
  0x0d: ['pm25', 'u16le', 1],
  0x0e: ['pm10', 'u16le', 1],
  0x12: ['co2', 'u16le', 1],
  0x13: ['tvoc', 'u16le', 1],
  0x14: ['moisture', 'u16le', 0.01],
  0x2e: ['humidity', 'u8', 1],
  0x2f: ['moisture', 'u8', 1],
  0x3d: ['count', 'u16le', 1],
  0x3e: ['count', 'u32le', 1],
  0x3f: ['rotation', 's16le', 0.1],
  0x40: ['distance', 'u16le', 0.001],
  0x41: ['distance', 'u16le', 0.1],
  0x42: ['duration', 'u24le', 1],
  0x43: ['current', 'u16le', 0.001],
  0x44: ['speed', 'u16le', 0.01],
  0x45: ['temperature', 's16le', 0.1],
  0x46: ['uvIndex', 'u8', 0.1],
  0x47: ['volume', 'u16le', 0.1],
  0x48: ['volume', 'u16le', 0.001],
  0x49: ['flow', 'u16le', 0.001],
  0x4a: ['voltage', 'u16le', 0.1],
  0x4b: ['gas', 'u24le', 0.001],
  0x4c: ['gas', 'u32le', 0.001],
  0x4d: ['energy', 'u32le', 0.001],
  0x4e: ['volume', 'u32le', 0.001],
  0x4f: ['water', 'u32le', 0.001],
  0x50: ['time', 'u32le', 1000],
  0x51: ['acceleration', 'u16le', 0.001 / GRAVITY],
  0x52: ['gyroscope', 'u16le', 0.001],
  0x55: ['storedVolume', 'u32le', 0.001],
  0x56: ['conductivity', 'u16le', 1],
  0x57: ['temperature', 's8', 1],
  0x58: ['temperature', 's8', 0.35],
  0x59: ['count', 's8', 1],
  0x5a: ['count', 's16le', 1],
  0x5b: ['count', 's32le', 1],
  0x5c: ['power', 's32le', 0.01],
  0x5d: ['current', 's16le', 0.001],
  0x5e: ['direction', 'u16le', 0.01],
  0x5f: ['precipitation', 'u16le', 0.1],
  0x60: ['channel', 'u8', 1],
  0x61: ['rotationalSpeed', 'u16le', 1],
  0x62: ['speed', 's32le', 0.000001],
  0x63: ['acceleration', 's32le', 0.000001 / GRAVITY],
  0x64: ['lightLevel', 'u8', 1],
  0x65: ['settingsRevision', 'u8', 1],
  0xf0: ['deviceType', 'u16le', 1],
};

const STATES: Readonly<Record<number, BaseName>> = {
  0x0f: 'on',
  0x10: 'powered',
  0x11: 'open',
  0x15: 'batteryLow',
  0x16: 'charging',
  0x17: 'carbonMonoxide',
  0x18: 'cold',
  0x19: 'connected',
  0x1a: 'doorOpen',
  0x1b: 'garageDoorOpen',
  0x1c: 'gasDetected',
  0x1d: 'hot',
  0x1e: 'light',
  0x1f: 'unlocked',
  0x20: 'wet',
  0x21: 'motion',
  0x22: 'moving',
  0x23: 'occupancy',
  0x24: 'pluggedIn',
  0x25: 'presence',
  0x26: 'problem',
  0x27: 'running',
  0x28: 'safe',
  0x29: 'smoke',
  0x2a: 'sound',
  0x2b: 'tamper',
  0x2c: 'vibrating',
  0x2d: 'windowOpen',
};

const OBJECTS: (NumericObject | undefined)[] = Array.from({ length: 256 }, (_, id) => {
  const row = STATES[id] ? ([STATES[id], 'u8', 1] as const) : MEASUREMENTS[id];
  if (!row) return undefined;
  const [name, format, factor] = row;
  return { name, factor, size: sizeOf(format), read: integerReader(format) };
});

export function numericObject(id: number): NumericObject | undefined {
  return OBJECTS[id];
}

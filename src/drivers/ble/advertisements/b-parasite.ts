// The open soil sensor's own format, as ble_monitor reads it. Its later firmware sends BTHome.
import { Decoded, type Decoder } from './decoded';
import { believable, int, readLayout, type Layout } from './layout';

const LENGTHS = [16, 18];
const PERCENT = 100 / 65_536;

const layout = (degree: number): Layout => ({
  temperature: int('s16be', 4, degree),
  humidity: int('u16be', 6, PERCENT),
  moisture: int('u16be', 8, PERCENT),
  illuminance: int('u16be', 16),
  voltage: int('u16be', 2, 0.001),
});

/** By the version in the first four bits. */
const VERSIONS: Readonly<Record<number, Layout>> = { 1: layout(0.001), 2: layout(0.01) };

export const decodeBParasite: Decoder = (data) => {
  const values = LENGTHS.includes(data.length) && VERSIONS[data.readUInt8(0) >> 4];
  if (!values) return undefined;
  const decoded = readLayout(values, data, new Decoded('b-parasite', 'b-parasite'));
  return believable(decoded, { voltage: [1.5, 3.7] });
};

// Between a register's value and its bytes on the wire.
import { invalid, show } from '../../core/errors';
import { parseText } from '../../core/fields';
import { sizeOf, type IntegerFormat } from '../../core/integer-formats';
import { parseDecimal, significant } from '../../core/numbers';
import { spanOf, type Register } from './register';

export type Value = number | boolean | string;

const isLowFirst = (format: string) => format.endsWith('le');
const isInOrder = ({ format, wordSwap }: Register) => !wordSwap && !isLowFirst(format);
const isScaled = ({ scale, offset }: Register) => scale !== 1 || offset !== 0;

/** Drops what binary arithmetic adds to a decimal, as in 230.10000000000002. */
const tidy = (value: number) => significant(value, 15);

/** The shortest decimal that is the same 32-bit float. */
function shortest(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = significant(value, digits);
    if (Math.fround(short) === value) return short;
  }
  return significant(value, 9);
}

/** Turns the register's order of bytes into high byte first, or back. */
function reordered(bytes: Buffer, { format, wordSwap }: Register): Buffer {
  const copy = Buffer.from(bytes);
  if (wordSwap) copy.reverse().swap16();
  return isLowFirst(format) ? copy.reverse() : copy;
}

/** Takes a value from where its registers start. */
export type Reader<T> = (bytes: Buffer, at: number) => T;

/** For bytes that are in order, high byte first. A narrow value is the end of its registers. */
function orderedReader(format: string, size: number): Reader<number | bigint> {
  if (format.startsWith('f32')) return (bytes, at) => shortest(bytes.readFloatBE(at));
  if (format.startsWith('f64')) return (bytes, at) => bytes.readDoubleBE(at);
  if (format.startsWith('s64')) return (bytes, at) => bytes.readBigInt64BE(at);
  if (format.startsWith('u64')) return (bytes, at) => bytes.readBigUInt64BE(at);
  const used = sizeOf(format as IntegerFormat);
  if (format[0] === 's') return (bytes, at) => bytes.readIntBE(at + size - used, used);
  return (bytes, at) => bytes.readUIntBE(at + size - used, used);
}

/** It gives undefined for a float that is no number, as devices send for a value that they lack. */
export function decoderOf(register: Register): Reader<Value | undefined> {
  const { format, bit, scale, offset } = register;
  const size = 2 * spanOf(register);
  if (format === 'text') {
    return (bytes, at) =>
      bytes
        .toString('latin1', at, at + size)
        .split('\0')[0]!
        .trim();
  }
  const ordered = orderedReader(format, size);
  const rawOf: typeof ordered = isInOrder(register)
    ? ordered
    : (bytes, at) => ordered(reordered(bytes.subarray(at, at + size), register), 0);
  if (bit !== undefined)
    return (bytes, at) => Boolean((BigInt(rawOf(bytes, at)) >> BigInt(bit)) & 1n);
  const scaled = isScaled(register);
  return (bytes, at) => {
    const raw = rawOf(bytes, at);
    const value = scaled ? tidy(tidy(Number(raw) * scale) + offset) : Number(raw);
    // A number would lose the last digits of, say, a serial number.
    if (typeof raw === 'bigint' && !scaled && !Number.isSafeInteger(value)) return String(raw);
    return Number.isFinite(value) ? value + 0 : undefined;
  };
}

function rawRange(format: string): [bigint, bigint] {
  const span = 1n << BigInt(parseInt(format.slice(1)));
  return format[0] === 's' ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
}

/** The values that a numeric register can be given. */
export function rangeOf(register: Register): { min: number; max: number } {
  const { format, scale, offset, min = -Infinity, max = Infinity } = register;
  const largest = format.startsWith('f32') ? 3.4e38 : Number.MAX_VALUE;
  const ends = format[0] === 'f' ? [-largest, largest] : rawRange(format).map(Number);
  const scaled = ends.map((end) => (isScaled(register) ? tidy(end * scale + offset) : end));
  return { min: Math.max(min, Math.min(...scaled)), max: Math.min(max, Math.max(...scaled)) };
}

function textBytes(value: unknown, { name, length }: Register): Buffer {
  const text = parseText(value, name);
  if (text.length > 2 * length || /[^ -\xff]/.test(text)) {
    throw invalid(`${name} takes at most ${2 * length} Latin-1 characters, not ${show(text)}`);
  }
  return Buffer.from(text.padEnd(2 * length, '\0'), 'latin1');
}

function wholeNumber(value: unknown, raw: number, register: Register): bigint {
  const [least, most] = rawRange(register.format);
  let whole: bigint | undefined;
  if (isScaled(register)) whole = BigInt(Math.round(tidy(raw)));
  else if (Number.isSafeInteger(raw)) whole = BigInt(raw);
  else if (typeof value === 'string' && /^-?\d+$/.test(value)) whole = BigInt(value);
  if (whole !== undefined && whole >= least && whole <= most) return whole;
  throw invalid(
    `${register.name} must be a whole number that fits ${register.format}, not ${show(value)}`,
  );
}

/** Refuses a value that the register cannot hold. A scaled one goes to the nearest step. */
export function encode(value: unknown, register: Register): Buffer {
  const { name, format, scale, offset } = register;
  if (format === 'text') return textBytes(value, register);
  const given = typeof value === 'boolean' ? Number(value) : value;
  const raw = (parseDecimal(given, name, rangeOf(register)) - offset) / scale;
  const size = 2 * spanOf(register);
  const bytes = Buffer.alloc(8);
  if (format[0] !== 'f')
    bytes.writeBigUInt64BE(BigInt.asUintN(64, wholeNumber(value, raw, register)));
  else if (size === 4) bytes.writeFloatBE(raw, 4);
  else bytes.writeDoubleBE(raw);
  return reordered(bytes.subarray(8 - size), register);
}

import { invalid, show } from './errors';

export interface Range {
  min?: number;
  max?: number;
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && !value.trim());
}

export function hex(value: number, digits = 2): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const RADIX_FORMS = [
  [/^([+-]?)0x([\da-f]+)$/i, 16],
  [/^([+-]?)([\da-f]+)h$/i, 16],
  [/^([+-]?)0b([01]+)$/i, 2],
] as const;

function numberFromText(text: string, name: string): number {
  if (DECIMAL.test(text)) return Number(text);
  for (const [form, radix] of RADIX_FORMS) {
    const [, sign, digits] = form.exec(text) ?? [];
    if (digits) return parseInt(`${sign}${digits}`, radix);
  }
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw invalid(
      `${name} ${show(text)} is ambiguous, as the comma may be a thousands separator: ` +
        `write ${text.replace(',', '.')} or ${text.replace(',', '')}`,
    );
  }
  return /^[+-]?\d+,\d+$/.test(text) ? Number(text.replace(',', '.')) : NaN;
}

/** Takes a number, or text such as `68`, `0x44`, `44h`, `0b1000100`, `4.096` and `3,3`. */
export function parseDecimal(value: unknown, name: string, range: Range = {}): number {
  const number =
    typeof value === 'string' ? numberFromText(value.trim().replace(/^\u2212/, '-'), name) : value;
  if (typeof number !== 'number' || !Number.isFinite(number)) {
    throw invalid(`${name} must be a number such as 68 or 0x44, not ${show(value)}`);
  }
  const { min = -Infinity, max = Infinity } = range;
  if (number < min || number > max) {
    let allowed = `from ${min} to ${max}`;
    if (max === Infinity) allowed = `at least ${min}`;
    if (min === -Infinity) allowed = `at most ${max}`;
    throw invalid(`${name} must be ${allowed}, not ${number}`);
  }
  return number === 0 ? 0 : number;
}

export function parseInteger(value: unknown, name: string, range: Range = {}): number {
  const number = parseDecimal(value, name, range);
  if (!Number.isSafeInteger(number)) {
    throw invalid(`${name} must be a whole number, not ${show(value)}`);
  }
  return number;
}

export function parseBoolean(value: unknown, name: string): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string' || typeof value === 'number') {
    const text = String(value).trim().toLowerCase();
    if (['true', '1', 'on'].includes(text)) return true;
    if (['false', '0', 'off'].includes(text)) return false;
  }
  throw invalid(`${name} must be true or false, 1 or 0, on or off, not ${show(value)}`);
}

export function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}

/** Keeps this many significant digits, which drops binary noise such as that of 3 × 0.1. */
export function significant(value: number, digits: number): number {
  return Number(value.toPrecision(digits)) + 0;
}

/** Reads the low `bits` of a value as two's complement. */
export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

/** The middle value; of an even number, the upper of the two. */
export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1] ?? NaN;
}

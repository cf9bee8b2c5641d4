// Times as people type them: milliseconds as a bare number, or text with a unit.
import { invalid, show } from './errors';
import { parseDecimal, significant, type Range } from './numbers';

const UNITS = [
  { symbol: 'd', ms: 86_400_000, spelling: /^(d|days?)$/ },
  { symbol: 'h', ms: 3_600_000, spelling: /^(h|hrs?|hours?)$/ },
  { symbol: 'min', ms: 60_000, spelling: /^(mins?|minutes?)$/ },
  { symbol: 's', ms: 1000, spelling: /^(s|secs?|seconds?)$/ },
  { symbol: 'ms', ms: 1, spelling: /^(ms|msecs?|milliseconds?)$/ },
];
const EXAMPLES = 'such as 500 ms, 5 s, 2 min or 1 h';
const LONGEST_TEXT = 60;
const PART = /([\d.,]+)\s*([a-z]+)\s*/g;
const BARE_NUMBER = /^[+\u2212-]?([\d.,]+(e[+-]?\d+)?|0x[\da-f]+|0b[01]+|\d*[a-f][\da-f]*h)$/;

/** In the largest unit that leaves a whole number. */
export function formatDuration(ms: number): string {
  const unit = UNITS.find((one) => ms !== 0 && ms % one.ms === 0);
  return unit ? `${ms / unit.ms} ${unit.symbol}` : `${ms} ms`;
}

function amountOf(digits: string, name: string): number {
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(digits)) {
    throw invalid(
      `${name} ${show(digits)} is ambiguous, as the point may be a thousands separator: ` +
        `write ${digits.replace('.', '')}, or use a unit, ${EXAMPLES}`,
    );
  }
  if (!/^[\d.,]*$/.test(digits) || /^\d*[.,]?\d*$/.test(digits)) return parseDecimal(digits, name);
  throw invalid(`${name} must be a time ${EXAMPLES}, with no separators, not ${show(digits)}`);
}

function fromText(typed: string, name: string): number {
  const text = typed.trim().toLowerCase();
  // "1d2h" would also pass for hex.
  if (BARE_NUMBER.test(text) && !/^\d+d\d+h$/.test(text)) return amountOf(text, name);
  if (text.length > LONGEST_TEXT || text.replace(PART, '') !== '') return NaN;
  let total = 0;
  for (const [, digits = '', word = ''] of text.matchAll(PART)) {
    if (word === 'm') {
      throw invalid(`${name} ${show(typed)} is ambiguous: write min for minutes, or ms`);
    }
    total +=
      amountOf(digits, name) * (UNITS.find(({ spelling }) => spelling.test(word))?.ms ?? NaN);
  }
  // 1.1 s comes out a hair over 1100.
  return text ? significant(total, 14) : NaN;
}

/** Gives whole milliseconds for `250`, `500 ms`, `0.2 s`, `2 min`, `1h` and `1 h 30 min`. */
export function parseDuration(value: unknown, name: string, range: Range = {}): number {
  const ms = typeof value === 'string' ? fromText(value, name) : value;
  if (typeof ms !== 'number' || !Number.isFinite(ms)) {
    throw invalid(`${name} must be a time ${EXAMPLES}, not ${show(value)}`);
  }
  const { min = 0, max = Infinity } = range;
  if (ms < min)
    throw invalid(`${name} must be at least ${formatDuration(min)}, not ${show(value)}`);
  if (ms > max) {
    const longest = max > 1e9 ? `${Math.floor(max / 86_400_000)} days` : formatDuration(max);
    throw invalid(`${name} must be at most ${longest}, not ${show(value)}`);
  }
  if (!Number.isInteger(ms)) {
    throw invalid(`${name} must be a whole number of milliseconds, not ${show(value)}`);
  }
  return ms + 0;
}

// The failures that many drivers report in the same words.
import { formatHex } from '../core/byte-text';
import { HardwareError } from '../core/errors';

export function wrongChip(message: string): HardwareError {
  return new HardwareError('NOT_FOUND', message, 'wrong chip');
}

export function badChecksum(reply: Uint8Array): HardwareError {
  const message = `the reply ${formatHex(reply)} fails its CRC. Check the wire length and the pull-ups`;
  return new HardwareError('CORRUPT', message, 'bad CRC');
}

const WARMING_UP = 'warming up';

/** For a working chip whose values are not right yet. It stays set up. `left` is in ms. */
export function warmingUp(left: number | string): HardwareError {
  const seconds = Math.ceil(Number(left) / 1000);
  const time = seconds > 120 ? `${Math.ceil(seconds / 60)} min` : `${seconds} s`;
  const detail = typeof left === 'string' ? left : `Readings begin in about ${time}`;
  return new HardwareError('UNAVAILABLE', `it is warming up. ${detail}`, WARMING_UP);
}

export const isWarmingUp = (error: unknown) =>
  error instanceof HardwareError && error.summary === WARMING_UP;

/** For a sample that is all zeros, where that would stand for a value no working chip measures. */
export function expectSample(bytes: Buffer): Buffer {
  if (bytes.some((byte) => byte !== 0)) return bytes;
  const message = 'it answers, but its sample is all zeros. Check its power supply, or replace it';
  throw new HardwareError('CORRUPT', message, 'no sample');
}

/** SPI has no acknowledge, so a missing chip shows only as a reply that it would not send. */
export function silentSpi(reply: Uint8Array, alternative?: string): HardwareError {
  const message = `the reply ${formatHex(reply)} is not that of a working chip. Check its power, MISO and the chip select`;
  return new HardwareError(
    'NOT_FOUND',
    alternative ? `${message}. ${alternative}` : message,
    'no answer',
  );
}

// Sensirion's chips take 16-bit commands, and answer in 16-bit words that each carry a CRC.
import { crc8 } from '../core/crc';
import type { Likeness } from './chip';
import { badChecksum } from './chip-errors';
import { refusesReads, unlessRefused, type ChipIo } from './chip-io';

const bytesOf = (word: number) => Uint8Array.of(word >> 8, word);

export async function sendCommand(
  io: ChipIo,
  command: number,
  wait: number,
  words: readonly number[] = [],
): Promise<void> {
  const checked = words.map(bytesOf).flatMap((bytes) => [...bytes, crc8(bytes, 0xff)]);
  await io.write(...bytesOf(command), ...checked);
  await io.sleep(wait);
}

export async function askWords(io: ChipIo, command: number, wait: number, count: number) {
  await sendCommand(io, command, wait);
  return readWords(io, count);
}

/** Gives the words with their CRCs checked and removed. */
export async function readWords(io: ChipIo, count: number, crcStart = 0xff): Promise<Buffer> {
  const reply = await io.read(3 * count);
  const words = Array.from({ length: count }, (_, index) =>
    reply.subarray(3 * index, 3 * index + 2),
  );
  if (words.some((word, index) => crc8(word, crcStart) !== reply[3 * index + 2])) {
    throw badChecksum(reply);
  }
  return Buffer.concat(words);
}

/**
 * For `resembles`: whether a command that only reads gets a reply with the right CRC. It is not
 * sent to a chip with registers, which would store it. Copies may lack it, so this is never `no`.
 */
export async function answersCommand(io: ChipIo, ask: () => Promise<unknown>): Promise<Likeness> {
  return (await refusesReads(io)) && (await unlessRefused(ask())) ? 'yes' : 'maybe';
}

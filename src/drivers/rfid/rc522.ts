import { silentSpi } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { defineReader } from './reader';

const REGISTER = {
  command: 0x01,
  interrupts: 0x04,
  error: 0x06,
  fifo: 0x09,
  fifoLevel: 0x0a,
  bitFraming: 0x0d,
  antenna: 0x14,
  modulation: 0x15,
  timerMode: 0x2a,
  timerPrescaler: 0x2b,
  timerReloadHigh: 0x2c,
  timerReloadLow: 0x2d,
  version: 0x37,
};
const COMMAND = { idle: 0x00, transceive: 0x0c, reset: 0x0f };
const [RECEIVED, TIMED_OUT] = [0x20, 0x01];
/** Overflow, collision, parity and protocol. */
const ERRORS = 0x1b;
const ANTENNA = { off: 0x80, on: 0x83 };
const START_SENDING = 0x80;
const RESET_TIME = 50;
const TAG_POWER_UP_TIME = 6;

// What is said to a tag, from ISO 14443-3.
const REQUEST = 0x26;
const SELECT_LEVELS = [0x93, 0x95, 0x97];
const [ASK_FOR_ID, WHOLE_ID] = [0x20, 0x70];
const ID_GOES_ON = 0x04;

const header = (register: number, { read }: { read: boolean }) => [
  (register << 1) | (read ? 0x80 : 0),
];

/** The bytes with their CRC_A. */
export function withCrc(bytes: number[]): number[] {
  let crc = 0x6363;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8408 : 0);
  }
  return [...bytes, crc & 0xff, crc >> 8];
}

/** A tag's answer, or undefined if none of that length comes. `lastBits` shortens the last byte. */
async function transceive(io: ChipIo, bytes: number[], length: number, lastBits = 0) {
  await io.writeRegister(REGISTER.command, COMMAND.idle);
  await io.writeRegister(REGISTER.interrupts, 0x7f);
  await io.writeRegister(REGISTER.fifoLevel, 0x80);
  await io.writeRegister(REGISTER.fifo, bytes);
  await io.writeRegister(REGISTER.bitFraming, lastBits);
  await io.writeRegister(REGISTER.command, COMMAND.transceive);
  await io.writeRegister(REGISTER.bitFraming, START_SENDING | lastBits);
  const ended = async () =>
    (await io.readRegister(REGISTER.interrupts)) & (RECEIVED | TIMED_OUT) || false;
  if (!((await io.waitFor(ended, 100, 3)) & RECEIVED)) return undefined;
  if ((await io.readRegister(REGISTER.error)) & ERRORS) return undefined;
  if ((await io.readRegister(REGISTER.fifoLevel)) !== length) return undefined;
  // Each byte sent names the register of the next byte received.
  const addresses = Array.from({ length }, () => header(REGISTER.fifo, { read: true })).flat();
  return [...(await io.exchange([...addresses, 0])).subarray(1)];
}

/** An id of 7 or 10 bytes comes in parts, each but the last after a marker byte. */
async function readId(io: ChipIo): Promise<Uint8Array | undefined> {
  const id: number[] = [];
  if (!(await transceive(io, [REQUEST], 2, 7))) return undefined;
  for (const level of SELECT_LEVELS) {
    const part = await transceive(io, [level, ASK_FOR_ID], 5);
    if (!part || part.reduce((check, byte) => check ^ byte)) return undefined;
    const answer = await transceive(io, withCrc([level, WHOLE_ID, ...part]), 3);
    if (!answer || withCrc(answer.slice(0, 1)).join() !== answer.join()) return undefined;
    if (!(answer[0]! & ID_GOES_ON)) return Uint8Array.of(...id, ...part.slice(0, 4));
    id.push(...part.slice(1, 4));
  }
  return undefined;
}

export const rc522 = defineReader({
  name: 'rc522',
  aliases: ['mfrc522'],
  title: 'NXP RFID tag reader, 13.56 MHz',
  buses: ['spi'],
  addresses: [],
  spi: { modes: [0], maxSpeed: 4_000_000, header },
  evidence: 'reference',
  sources: ['miguelbalboa/rfid', 'ESPHome rc522'],
  notes: [
    'The pin marked SDA is its chip select. Give it 3.3 V, and tie RST to 3.3 V too.',
    'Two tags at once garble each other, and count as none.',
  ],

  // Clones give many versions, so only a line that nothing drives is refused.
  async identify(io) {
    const version = await io.readRegisters(REGISTER.version, 1);
    if (version[0] === 0x00 || version[0] === 0xff)
      throw silentSpi(version, 'Its RST pin must be high');
  },

  async start(io) {
    await io.writeRegister(REGISTER.command, COMMAND.reset);
    await io.sleep(RESET_TIME);
    // The timer starts after each transmission, and gives a tag 1000 steps of 25 µs to answer.
    await io.writeRegister(REGISTER.timerMode, 0x80);
    await io.configure(REGISTER.timerPrescaler, 0xa9);
    await io.writeRegister(REGISTER.timerReloadHigh, 0x03);
    await io.writeRegister(REGISTER.timerReloadLow, 0xe8);
    await io.writeRegister(REGISTER.modulation, 0x40);
  },

  // The field is off between searches, so every tag starts afresh and answers again.
  async findTag(io) {
    await io.writeRegister(REGISTER.antenna, ANTENNA.on);
    await io.sleep(TAG_POWER_UP_TIME);
    const id = await readId(io);
    await io.writeRegister(REGISTER.antenna, ANTENNA.off);
    return id;
  },
});

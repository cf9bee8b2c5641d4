import { formatHex } from '../../core/byte-text';
import { HardwareError, toHardwareError } from '../../core/errors';
import { reversed } from '../../transports/spi/words';
import { badChecksum, wrongChip } from '../chip-errors';
import { unlessRefused, type ChipIo } from '../chip-io';
import { defineReader } from './reader';

const COMMAND = { version: 0x02, configureSam: 0x14, configureRadio: 0x32, listTargets: 0x4a };
const RADIO = { field: 0x01, retries: 0x05 };
const SPI = { write: 0x01, status: 0x02, read: 0x03 };
const [TO_CHIP, FROM_CHIP] = [0xd4, 0xd5];
/** From the host, it cancels the running command. */
const ACK = [0x00, 0x00, 0xff, 0x00, 0xff, 0x00];
const START = [0x00, 0xff];
const READY = 0x01;
/** Waking it takes about 2 ms of a low chip select. These give 4 ms at the highest speed. */
const SPI_WAKE_BYTES = 500;
const ACK_TIMEOUT = 50;
const REPLY_TIMEOUT = 400;
/** Room for the longest id, and for what a bank card or a phone says of itself. */
const TARGET_REPLY_LENGTH = 64;

const sumOf = (bytes: Iterable<number>) => [...bytes].reduce((sum, byte) => sum + byte, 0) & 0xff;

/** Its SPI sends the lowest bit first, which few controllers can. */
async function overSpi(io: ChipIo, bytes: number[], readLength: number): Promise<Buffer> {
  const flip = (byte: number) => reversed(byte, 8);
  return Buffer.from((await io.transact(Uint8Array.from(bytes, flip), readLength)).map(flip));
}

async function send(io: ChipIo, frame: number[]): Promise<void> {
  await (io.buses.spi ? overSpi(io, [SPI.write, ...frame], 0) : io.write(...frame));
}

async function receive(io: ChipIo, length: number, timeout: number): Promise<Buffer> {
  // On I2C it may refuse its address while it is busy, and starts every read with its status.
  const status = () => (io.buses.spi ? overSpi(io, [SPI.status], 1) : unlessRefused(io.read(1)));
  await io.waitFor(async () => (await status())?.[0] === READY, timeout, 5);
  return io.buses.spi ? overSpi(io, [SPI.read], length) : (await io.read(1 + length)).subarray(1);
}

/** Gives what follows the command's code in its reply. */
export function parseReply(bytes: Buffer, command: number): Buffer {
  const frame = bytes.subarray(bytes.indexOf(Buffer.from(START)) + START.length);
  const [length = 0, lengthCheck = 0] = frame;
  const body = frame.subarray(2, 3 + length);
  if (sumOf([length, lengthCheck]) || body.length <= length || sumOf(body))
    throw badChecksum(bytes.subarray(0, 16));
  if (body[0] === FROM_CHIP && body[1] === command + 1) return body.subarray(2, length);
  throw new HardwareError('CORRUPT', `it answered another command (${formatHex(body)})`);
}

async function ask(io: ChipIo, command: number[], replyLength = 16): Promise<Buffer> {
  const body = [TO_CHIP, ...command];
  await send(io, [0, ...START, body.length, -body.length & 0xff, ...body, -sumOf(body) & 0xff, 0]);
  const ack = await receive(io, ACK.length, ACK_TIMEOUT);
  if (!ack.equals(Buffer.from(ACK))) throw badChecksum(ack);
  return parseReply(await receive(io, replyLength, REPLY_TIMEOUT), command[0]!);
}

/** It powers up asleep, and leaves its low-power mode only by the first of these commands. */
async function start(io: ChipIo): Promise<void> {
  // On I2C, this may do no more than wake it.
  await unlessRefused(send(io, ACK));
  await io.sleep(10);
  if (io.buses.spi) await io.transact(Buffer.alloc(SPI_WAKE_BYTES), 0);
  await ask(io, [COMMAND.configureSam, 0x01, 0x14, 0x01]);
  // Unless it is told otherwise, it searches until a tag comes.
  await ask(io, [COMMAND.configureRadio, RADIO.retries, 0xff, 0x01, 0x02]);
}

const isTimeout = (error: unknown) => toHardwareError(error).summary === 'chip busy';

export const pn532 = defineReader({
  name: 'pn532',
  title: 'NXP RFID and NFC tag reader, 13.56 MHz',
  buses: ['i2c', 'spi'],
  addresses: [0x24],
  spi: { modes: [0], maxSpeed: 1_000_000 },
  evidence: 'reference',
  sources: [
    'ESPHome pn532',
    'Adafruit CircuitPython PN532',
    'nfc-tools/libnfc',
    'Linux drivers/nfc/pn533',
    'WMT-GmbH/pn532 issue 27',
    'sigrok-dumps uart/nfc/pn532',
  ],
  notes: [
    'Set the switches on the board to I2C or SPI before it is powered. Its serial mode is not supported.',
    'On I2C it holds the clock low, which a Raspberry Pi up to model 4 does not follow reliably. There, use SPI.',
  ],

  // It shows what it is only when sent a whole frame, which an expander would put on its pins.
  resembles: async (io) => ((await io.read(1))[0] === 0xff ? 'no' : 'maybe'),

  async start(io) {
    await start(io).catch((error) => {
      if (!isTimeout(error)) throw error;
      const message =
        'it does not answer. Check its power, the wiring and the switches on its board';
      throw new HardwareError('NOT_FOUND', message, 'no answer');
    });
    const version = await ask(io, [COMMAND.version]);
    if (version[0] !== 0x32)
      throw wrongChip(`it identifies as ${formatHex(version)}, which is no PN532`);
  },

  async findTag(io) {
    // On I2C its status byte comes first.
    const room = Math.min(TARGET_REPLY_LENGTH, (io.buses.i2c?.maxRead ?? Infinity) - 1);
    const search = () => ask(io, [COMMAND.listTargets, 1, 0], room);
    const targets = await search().catch(async () => {
      // After a power loss it is asleep, or searches without end.
      await start(io);
      return search();
    });
    // A tag answers the next search only if it has been without power.
    await ask(io, [COMMAND.configureRadio, RADIO.field, 0]);
    const length = targets[0] ? (targets[5] ?? 0) : 0;
    return length && targets.length >= 6 + length ? targets.subarray(6, 6 + length) : undefined;
  },
});

// Requests and replies as the Modbus Application Protocol has them, whatever carries them.
import { HardwareError, type ErrorCode } from '../../core/errors';
import { holdsBits, type Table } from './register';

export const MOST_WRITTEN = 123;
/** Added to the function code of a reply that is an exception. */
export const EXCEPTION = 0x80;

export interface Request {
  pdu: Buffer;
  isWrite?: boolean;
  /** How a reply that is no exception starts, and its whole length. */
  replyStart: Buffer;
  replyLength: number;
}

const READ: Readonly<Record<Table, number>> = { coil: 1, discrete: 2, holding: 3, input: 4 };
const WRITE = { coil: 5, register: 6, coils: 15, registers: 16 };

const head = (code: number, address: number, word: number) =>
  Buffer.from([code, address >> 8, address & 0xff, word >> 8, word & 0xff]);

export function readRequest(table: Table, address: number, count: number): Request {
  const size = holdsBits(table) ? Math.ceil(count / 8) : 2 * count;
  const replyStart = Buffer.from([READ[table], size]);
  return { pdu: head(READ[table], address, count), replyStart, replyLength: 2 + size };
}

function writeRequest(start: Buffer, data?: Buffer): Request {
  const pdu = data ? Buffer.concat([start, Buffer.from([data.length]), data]) : start;
  return { pdu, isWrite: true, replyStart: start, replyLength: start.length };
}

export function writeRegisters(address: number, data: Buffer, multiple: boolean): Request {
  return data.length > 2 || multiple
    ? writeRequest(head(WRITE.registers, address, data.length / 2), data)
    : writeRequest(head(WRITE.register, address, data.readUInt16BE()));
}

/** `levels` has a byte for each coil. */
export function writeCoils(address: number, levels: Buffer, multiple: boolean): Request {
  if (levels.length === 1 && !multiple) {
    return writeRequest(head(WRITE.coil, address, levels[0] ? 0xff00 : 0));
  }
  const data = Buffer.alloc(Math.ceil(levels.length / 8));
  levels.forEach((level, index) => (data[index >> 3]! |= level << (index & 7)));
  return writeRequest(head(WRITE.coils, address, levels.length), data);
}

const EXCEPTIONS: Readonly<Record<number, readonly [ErrorCode, string, string]>> = {
  1: [
    'INVALID',
    'illegal function',
    'it does not take this kind of request. Check the table, and for a write try "Always write with functions 15 and 16"',
  ],
  2: [
    'INVALID',
    'illegal data address',
    'it has no such address. Check the table, and that the address counts from 0: 40001 in a manual is usually holding register 0',
  ],
  3: ['INVALID', 'illegal data value', 'it does not take this value, or this many registers'],
  4: ['UNAVAILABLE', 'device failure', 'it failed while carrying out the request'],
  5: ['UNAVAILABLE', 'acknowledge', 'it has taken the request, but needs longer. Ask again later'],
  6: ['UNAVAILABLE', 'device busy', 'it is busy. Ask again later'],
  7: ['UNAVAILABLE', 'negative acknowledge', 'it cannot carry out the request now'],
  8: ['CORRUPT', 'memory parity error', 'it found an error in its own memory'],
  10: [
    'UNAVAILABLE',
    'gateway path unavailable',
    "the gateway has no way to this unit. Check the gateway's settings",
  ],
  11: [
    'TIMEOUT',
    'gateway target failed to respond',
    'the gateway got no answer from it. Check the unit number, its power and wiring, and the baud rate of the gateway',
  ],
};

/** A unit's refusal, in words. */
export class ModbusException extends HardwareError {
  constructor(
    readonly exception: number,
    who: string,
    task: string,
  ) {
    const [code, name, meaning] = EXCEPTIONS[exception] ?? [
      'UNAVAILABLE',
      'not a standard one',
      'its manual may say what that means',
    ];
    const message = `${who} refused to ${task} with exception ${exception} (${name}): ${meaning}`;
    super(code, message, exception in EXCEPTIONS ? name : `exception ${exception}`);
  }

  /** A request for fewer addresses may succeed. */
  get isAboutRange(): boolean {
    return this.exception === 2 || this.exception === 3;
  }
}

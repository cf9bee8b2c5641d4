import type { Device, Model, World } from '../../model';
import { lowestBitFirst } from '../bit-order';
import { TAG_VALUES, tagAt } from './tag';

const ACK = [0, 0, 0xff, 0, 0xff, 0];
const ACK_TIME = 1;
const SEARCH_TIME = 20;
/** On SPI it wakes when it has been selected for 2 ms, which is so many bytes at 1 MHz. */
const WAKE_BYTES = 250;

const complement = (bytes: number[]) =>
  (256 - (bytes.reduce((sum, byte) => sum + byte, 0) % 256)) % 256;

class Pn532 implements Device {
  private awake = false;
  private configured = false;
  private retries = 0xff;
  /** A tag that has been selected keeps quiet until the field has been off. */
  private selected: string | undefined;
  private outbox: { at: number; frame: number[] }[] = [];

  constructor(private readonly world: World) {}

  i2cWrite(bytes: Buffer): boolean {
    if (bytes.length === 0) return true;
    // The first write only wakes it.
    const wasAwake = this.awake;
    this.awake = true;
    if (wasAwake) this.take(bytes);
    return wasAwake;
  }

  i2cRead(length: number): number[] {
    const bytes = this.isReady() ? [1, ...(length > 1 ? this.outbox.shift()!.frame : [])] : [];
    return Array.from({ length }, (_, at) => bytes[at] ?? 0);
  }

  spiTransfer(bytes: Buffer): number[] {
    const [operation, ...rest] = Array.from(bytes, lowestBitFirst);
    if (operation === 1 && this.awake) this.take(Buffer.from(rest));
    this.awake ||= bytes.length >= WAKE_BYTES;
    const reply =
      operation === 2
        ? [Number(this.isReady())]
        : operation === 3 && this.isReady()
          ? this.outbox.shift()!.frame
          : [];
    return [0, ...rest.map((_, at) => lowestBitFirst(reply[at] ?? 0))];
  }

  private isReady(): boolean {
    return this.world.now() >= (this.outbox[0]?.at ?? Infinity);
  }

  private take(bytes: Buffer): void {
    this.outbox = [];
    const [, , , length = 0, lengthCheck, ...rest] = bytes;
    const body = rest.slice(0, length);
    if (
      lengthCheck !== complement([length]) ||
      rest[length] !== complement(body) ||
      body[0] !== 0xd4
    )
      return;
    const [, command = 0, ...parameters] = body;
    const now = this.world.now();
    this.outbox.push({ at: now + ACK_TIME, frame: ACK });
    const answer = this.run(command, parameters);
    if (!answer) return;
    const reply = [0xd5, command + 1, ...answer];
    const frame = [
      0,
      0,
      0xff,
      reply.length,
      complement([reply.length]),
      ...reply,
      complement(reply),
      0,
    ];
    this.outbox.push({ at: now + (command === 0x4a ? SEARCH_TIME : 2 * ACK_TIME), frame });
  }

  private run(command: number, [item, ...values]: number[]): number[] | undefined {
    if (command === 0x02) return [0x32, 1, 6, 7];
    if (command === 0x14) this.configured = item === 1;
    if (command === 0x32 && item === 5) this.retries = values[2] ?? 0xff;
    if (command === 0x32 && item === 1 && !(values[0]! & 1)) this.selected = undefined;
    if (command !== 0x4a) return [];
    const id = this.configured ? tagAt(this.world) : undefined;
    if (!id || id.join() === this.selected) return this.retries === 0xff ? undefined : [0];
    this.selected = id.join();
    return [1, 1, 0, ...(id.length === 4 ? [0x04, 0x08] : [0x44, 0x00]), id.length, ...id];
  }
}

export const pn532: Model = {
  names: ['pn532'],
  address: 0x24,
  values: TAG_VALUES,
  powerUp: (world) => new Pn532(world),
};

import { HardwareError, invalid, toHardwareError } from '../core/errors';
import type { Raw } from '../core/fields';
import { hex } from '../core/numbers';
import { sleep } from '../core/time';
import type { Gpio } from '../transports/gpio/gpio';
import type { Sysfs } from '../transports/host/sysfs';
import type { I2c } from '../transports/i2c/i2c';
import { asProbe, probeSkipped } from '../transports/recording/probes';
import type { OneWire } from '../transports/onewire/onewire';
import type { PartLink } from '../transports/part-link';
import {
  exchange,
  overI2c,
  overSpi,
  plainHeader,
  readBitHeader,
  Registers,
} from '../transports/registers';
import type { TunableSpi } from '../transports/spi/spi';
import { signalForWait, type Wired } from '../transports/wire';
import type { ChipDescription } from './chip-description';
import { wrongChip } from './chip-errors';

/** The one bus that a chip is reached through. */
export interface Buses {
  i2c?: I2c & Wired;
  spi?: TunableSpi & Wired;
  gpio?: Gpio & Wired;
  onewire?: OneWire & Wired;
  link?: PartLink & Wired;
  host?: Sysfs & Wired;
}

/** Reads another chip on the same bus, taking turns with its other users. */
export type ReadPart = (
  chip: ChipDescription,
  address: number | undefined,
  settings: Raw,
) => Promise<Record<string, number>>;

type Bytes = number | ArrayLike<number>;

interface Watch {
  bytes: number[];
  mask: number[];
}

/** What is known of a chip between operations, whichever node asks. */
export class ChipCache {
  /** A driver's own notes, such as whether it put the chip to sleep. */
  notes: Record<string, unknown> = {};
  identified = false;
  setUp: { key: string; state: unknown } | undefined;
  readonly watches = new Map<number, Watch>();
  /** The last sample of a chip that `sharesReadings`. */
  latest: { values: Record<string, number | string> } | undefined;

  constructor(readonly chip: ChipDescription) {}
}

const toList = (bytes: Bytes) => (typeof bytes === 'number' ? [bytes] : Array.from(bytes));

/** A driver's view of its chip, for one operation. */
export class ChipIo extends Registers {
  /** Counts that a driver wants passed on beside its values. */
  raw: Record<string, number> | undefined;
  /** See `rereadIf`. */
  needsReread = false;

  constructor(
    readonly buses: Buses,
    readonly address: number | undefined,
    private readonly cache: ChipCache,
    readonly readPart: ReadPart,
    readonly signal?: AbortSignal,
  ) {
    const { i2c, spi } = buses;
    const { chip } = cache;
    if (spi) super(overSpi(spi), chip.spi?.header ?? readBitHeader);
    else if (i2c && address !== undefined)
      super(overI2c(i2c, address), chip.i2c?.header ?? plainHeader);
    else super(() => Promise.reject(invalid('this bus has no registers')), plainHeader);
  }

  get notes(): Record<string, unknown> {
    return this.cache.notes;
  }

  async write(...bytes: number[]): Promise<void> {
    await this.transact(Buffer.from(bytes), 0);
  }

  read(length: number): Promise<Buffer> {
    return this.transact(Buffer.alloc(0), length);
  }

  /** A full-duplex SPI transfer. */
  exchange(bytes: ArrayLike<number>): Promise<Buffer> {
    if (!this.buses.spi) throw invalid('a full-duplex transfer needs SPI');
    return exchange(this.buses.spi, Buffer.from(toList(bytes)));
  }

  /** The same chip, for I2C transfers that a recording need not hold. See `probing`. */
  probe(allows?: ProbeFilter): ChipIo {
    const i2c = this.buses.i2c && probing(this.buses.i2c, allows);
    return new ChipIo({ i2c }, this.address, this.cache, this.readPart, this.signal);
  }

  /** Writes a setting, and watches it. */
  async configure(register: number, bytes: Bytes, mask?: Bytes): Promise<void> {
    await this.writeRegister(register, bytes);
    this.watch(register, bytes, mask);
  }

  /** After each reading, the register must hold these bits; else the chip is set up again. */
  watch(register: number, bytes: Bytes, mask: Bytes = []): void {
    this.cache.watches.set(register, { bytes: toList(bytes), mask: toList(mask) });
  }

  async watchesHold(): Promise<boolean> {
    for (const [register, { bytes, mask }] of this.cache.watches) {
      const found = await this.readRegisters(register, bytes.length);
      if (found.some((byte, at) => (byte ^ (bytes[at] ?? 0)) & (mask[at] ?? 0xff))) return false;
    }
    return true;
  }

  /**
   * For a result that may be what the register holds at power-up, on a chip that keeps no other
   * trace of a power loss during a conversion. The reading is then taken once more.
   */
  rereadIf(empty: boolean): void {
    this.needsReread ||= empty;
  }

  /** For a command that undoes the set-up, such as a reset. */
  forgetSetUp(): void {
    this.cache.setUp = undefined;
  }

  /** Throws unless an identity register holds one of the expected values; gives the one found. */
  async expectId(register: number, expected: readonly number[], length = 1, mask = -1) {
    const bytes = await this.readRegisters(register, length);
    const found = bytes.readUIntBE(0, length) & mask;
    if (expected.includes(found)) return found;
    const wanted = expected.map((id) => hex(id, 2 * length)).join(' or ');
    throw wrongChip(
      `identity register ${hex(register)} holds ${hex(found, 2 * length)}, not ${wanted}. Check the choice of chip and the wiring`,
    );
  }

  /** Waits at least this long. The bus is free meanwhile. */
  sleep(ms: number): Promise<void> {
    return sleep(ms, signalForWait(ms, this.signal));
  }

  /** Asks every few ms until `attempt` gives something other than false or undefined. */
  async waitFor<T>(attempt: () => Promise<T | false | undefined>, timeout: number, every = 2) {
    const end = performance.now() + timeout;
    for (;;) {
      // Judged before asking, so that a busy computer still gets one look after the time is up.
      const late = performance.now() >= end;
      const result = await attempt();
      if (result !== false && result !== undefined) return result;
      if (late) {
        const message = `still busy after ${Math.round(timeout)} ms. Check its power supply`;
        throw new HardwareError('TIMEOUT', message, 'chip busy');
      }
      await sleep(every, signalForWait(timeout, this.signal));
    }
  }
}

type ProbeFilter = (write: Uint8Array, readLength: number) => boolean;

/** The same bus, for probes. One that the filter does not allow fails as skipped. */
export function probing(i2c: I2c, allows: ProbeFilter = () => true): I2c {
  return {
    transfer: (address, write, readLength) =>
      allows(write, readLength)
        ? i2c.transfer(address, asProbe(write), readLength)
        : Promise.reject(probeSkipped()),
  };
}

/** Gives undefined where the chip does not acknowledge, or its reply fails a check. */
export function unlessRefused<T>(attempt: Promise<T>): Promise<T | undefined> {
  return attempt.catch((error: unknown) => {
    if (['NOT_FOUND', 'CORRUPT'].includes(toHardwareError(error).code)) return undefined;
    throw error;
  });
}

/** A chip that takes commands has at most one reply waiting. One with registers always answers. */
export async function refusesReads(io: ChipIo): Promise<boolean> {
  return !(await unlessRefused(io.read(1))) || !(await unlessRefused(io.read(1)));
}

/**
 * Reads 16-bit registers, from `first` on. Gives undefined where each ends with the byte that the
 * next begins with, as on a chip whose registers are 8 bits wide.
 */
export async function readWideRegisters(io: ChipIo, first: number, count: number) {
  const words: number[] = [];
  while (words.length < count) {
    words.push((await io.readRegisters(first + words.length, 2)).readUInt16BE());
  }
  return words.slice(1).every((word, at) => word >> 8 === (words[at]! & 0xff)) ? undefined : words;
}

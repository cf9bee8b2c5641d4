import { HardwareError, invalid, toHardwareError } from '../../core/errors';
import { hex } from '../../core/numbers';
import { sleep } from '../../core/time';
import { BusLock } from '../bus-lock';
import { Connection, type Handle, type Opener } from '../connection';
import { deviceOn, type Wired } from '../wire';
import { busStalled } from './errors';
import { MAX_TRANSFER, type I2c } from './i2c';

/** What a backend supplies. Its errors give cause and remedy; the bus adds where. */
export interface I2cAdapter extends I2c, Handle {
  /** Whether a chip is there, for adapters that cannot tell by an empty write or a short read. */
  probe?(address: number, byReading: boolean): Promise<boolean>;
  /** Milliseconds that a byte may take; 1 unless given, which allows for a 10 kHz clock. */
  byteTime?: number;
}

/**
 * Above the kernel's own limit of a second, so that its verdict usually comes first, and below the
 * two seconds after which USB adapters report a stall as if it were a missing acknowledge.
 */
const TRANSFER_DEADLINE = 1500;
const RETRY_PAUSE = 5;
const NOTHING = new Uint8Array();

/** The one owner of a bus: it runs transfers one at a time, each with a deadline. */
export class I2cBus implements I2c {
  readonly connection: Connection<I2cAdapter>;
  private readonly lock: BusLock;

  /** `parent` is the bus that this one is a multiplexer's channel of. */
  constructor(
    opener: Opener<I2cAdapter>,
    private readonly parent?: I2cBus,
  ) {
    this.connection = new Connection(opener);
    this.lock = new BusLock(opener.label, busStalled);
  }

  get label(): string {
    return this.connection.label;
  }

  async transfer(address: number, written: Uint8Array, readLength: number): Promise<Buffer> {
    if (written.length > MAX_TRANSFER || readLength > MAX_TRANSFER) {
      throw invalid(`an I2C transfer takes at most ${MAX_TRANSFER} bytes each way`);
    }
    const { traffic } = this.connection;
    const start = performance.now();
    try {
      const read = await this.exclusively(written.length + readLength, (adapter) =>
        adapter.transfer(address, written, readLength),
      );
      if (traffic.active)
        traffic.emit({ address, written, read, duration: performance.now() - start });
      return read;
    } catch (failure) {
      const error = toHardwareError(failure, 'DISCONNECTED');
      traffic.emit({ address, written, error, duration: performance.now() - start });
      throw error;
    }
  }

  /** The addresses that answer. On a multiplexer's channel, the parent's chips are left out. */
  async scan(signal?: AbortSignal): Promise<number[]> {
    const found = await this.answering(signal);
    const outside = (await this.parent?.answering(signal)) ?? [];
    return found.filter((address) => !outside.includes(address));
  }

  private async answering(signal?: AbortSignal): Promise<number[]> {
    const found: number[] = [];
    for (let address = 0x08; address <= 0x77; address++) {
      const probe = async (adapter: I2cAdapter) => {
        if (await probeWith(adapter, address)) return true;
        // The first probe only wakes an AM2320.
        return address === 0x5c && sleep(1).then(() => probeWith(adapter, address));
      };
      // A chip that another node is using may not answer, and must not be interrupted.
      const inTurn = deviceOn(this, address).lock.run(() => this.exclusively(1, probe), signal);
      const present = await inTurn.catch((failure) => {
        const error = toHardwareError(failure);
        throw error.reworded(`Scan of ${this.label} at ${hex(address)}: ${error.message}`);
      });
      if (present) found.push(address);
    }
    return found;
  }

  /** The same bus, repeating a transfer that a chip refused or garbled. */
  withRetries(retries: number): I2c & Wired {
    const transfer: I2c['transfer'] = async (address, write, readLength) => {
      for (let attempt = 0; attempt < retries; attempt++) {
        try {
          return await this.transfer(address, write, readLength);
        } catch (error) {
          if (!['NOT_FOUND', 'CORRUPT'].includes(toHardwareError(error).code)) throw error;
          await sleep(RETRY_PAUSE);
        }
      }
      return this.transfer(address, write, readLength);
    };
    return { wire: this, label: this.label, transfer };
  }

  /** Holds the bus for `use`, whose deadline allows for this many bytes. */
  exclusively<T>(bytes: number, use: (adapter: I2cAdapter) => Promise<T>): Promise<T> {
    const deadline = ({ byteTime = 1 }: I2cAdapter) => TRANSFER_DEADLINE + bytes * byteTime;
    return this.lock.run(this.connection, deadline, use);
  }
}

/** Probes as i2cdetect does: no data is written, and EEPROM ranges get a read. */
export function probeWith(adapter: I2cAdapter, address: number): Promise<boolean> {
  const byReading = (address >= 0x30 && address <= 0x37) || (address >= 0x50 && address <= 0x5f);
  return (
    adapter.probe?.(address, byReading) ??
    acknowledges(adapter.transfer(address, NOTHING, byReading ? 1 : 0))
  );
}

export async function acknowledges(attempt: Promise<unknown>): Promise<boolean> {
  try {
    await attempt;
    return true;
  } catch (error) {
    if (error instanceof HardwareError && error.code === 'NOT_FOUND') return false;
    throw error;
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { I2cBus } from '../transports/i2c/bus';
import { busStalled, noAcknowledge } from '../transports/i2c/errors';
import type { Bench } from './bench';
import { stall } from './stall';

/** The parts of a transfer, one by one. False or undefined is a missing acknowledge. */
export class I2cWire {
  constructor(private readonly bench: Bench) {}

  write(address: number, bytes: Uint8Array): boolean {
    return this.bench.deviceAt(address)?.i2cWrite?.(Buffer.from(bytes)) ?? false;
  }

  read(address: number, length: number): Buffer | undefined {
    const reply = this.bench.deviceAt(address)?.i2cRead?.(length);
    return reply && this.bench.at(address)?.onTheWire(reply, length);
  }

  stop(address: number): void {
    this.bench.deviceAt(address)?.i2cStop?.();
  }

  async transfer(address: number, write: Uint8Array, readLength: number): Promise<Buffer> {
    if (this.bench.at(address)?.fault === 'stall') {
      await stall();
      throw busStalled();
    }
    let reply: Buffer | undefined;
    if ((readLength > 0 && write.length === 0) || this.write(address, write)) {
      reply = readLength ? this.read(address, readLength) : Buffer.alloc(0);
    }
    this.stop(address);
    if (!reply) throw noAcknowledge();
    return reply;
  }
}

export function simulatedI2cBus(bench: Bench): I2cBus {
  const wire = new I2cWire(bench);
  const adapter = {
    async transfer(address: number, write: Uint8Array, readLength: number) {
      // Like a real bus, it lets the event loop run between transfers.
      await nextTurn();
      return wire.transfer(address, write, readLength);
    },
    close: () => Promise.resolve(),
  };
  return new I2cBus({
    label: 'the simulated I2C bus',
    simulated: true,
    open: () => Promise.resolve(adapter),
  });
}

import { noAcknowledge } from '../transports/i2c/errors';
import type { I2c } from '../transports/i2c/i2c';
import type { Wired } from '../transports/wire';

/** On a bus that cannot tell whether a write arrived, looks for a chip that was only written to. */
export class BlindWrites {
  /** The same bus, which notes what is done with it. */
  readonly i2c: I2c & Wired;
  private hasWritten = false;
  private hasRead = false;

  constructor(bus: I2c & Wired) {
    const transfer: I2c['transfer'] = async (address, write, readLength) => {
      const reply = await bus.transfer(address, write, readLength);
      if (readLength > 0) this.hasRead = true;
      else this.hasWritten = true;
      return reply;
    };
    this.i2c = { ...bus, transfer };
  }

  async confirm<T>(address: number, operation: () => Promise<T>): Promise<T> {
    this.hasWritten = this.hasRead = false;
    const result = await operation();
    const isUnsure = this.hasWritten && !this.hasRead;
    if (isUnsure && !(await this.i2c.confirmPresence?.(address))) throw noAcknowledge();
    return result;
  }
}

/** The same for a chip that a read never disturbs, and that is driven without a session. */
export function confirmingWrites(bus: I2c & Wired): I2c {
  if (!bus.confirmPresence) return bus;
  const writes = new BlindWrites(bus);
  return {
    transfer: (address, write, readLength) =>
      writes.confirm(address, () => writes.i2c.transfer(address, write, readLength)),
  };
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { HardwareError } from '../core/errors';
import { Connection } from '../transports/connection';
import { adapterOver, controllerLock, type SpiPort } from '../transports/spi/device';
import type { Spi } from '../transports/spi/spi';
import type { Bench } from './bench';
import { stall } from './stall';

/** SPI has no acknowledge: with no chip there, MISO reads high. */
export class SpiWire implements Spi {
  constructor(private readonly bench: Bench) {}

  async transfer(write: Uint8Array): Promise<Buffer> {
    const [chip] = this.bench.chips;
    if (!chip || chip.fault === 'absent') return Buffer.alloc(write.length, 0xff);
    if (chip.fault === 'stall') {
      await stall();
      throw new HardwareError(
        'TIMEOUT',
        'the transfer timed out. Set the simulated fault to none',
        'bus stalled',
      );
    }
    return chip.onTheWire(chip.device.spiTransfer?.(Buffer.from(write)) ?? [], write.length);
  }
}

export function simulatedSpiPort(bench: Bench): SpiPort {
  const label = 'the simulated SPI device';
  const wire = new SpiWire(bench);
  const adapter = adapterOver({
    async transfer(write) {
      // Like a real bus, it lets the event loop run between transfers.
      await nextTurn();
      return wire.transfer(write);
    },
  });
  const open = () => Promise.resolve(adapter);
  return {
    connection: new Connection({ label, simulated: true, open }),
    lock: controllerLock(label),
  };
}

import { basename } from 'node:path';
import form from './form';
import { Bench } from '../../../simulator/bench';
import { simulatedI2cBus } from '../../../simulator/i2c';
import { firmataI2c, withFirmataLimits } from '../../../transports/firmata/i2c';
import { bitBangedBus } from '../../../transports/i2c/bit-banged';
import type { I2cBus } from '../../../transports/i2c/bus';
import { findBuses, linuxBus } from '../../../transports/i2c/linux';
import { muxChannelBus } from '../../../transports/i2c/mux-channel';
import { replayBus } from '../../../transports/i2c/replay';
import { useBoard } from '../../firmata/use-board';
import type { Candidate } from '../../shared/admin-routes';
import { GPIO_CHIP, I2C_BUS, type I2cResource } from '../../shared/bus-types';
import { defineConnection } from '../../shared/define-connection';
import { replayOptions } from '../../shared/user-file';

async function listBuses(): Promise<Candidate[]> {
  return (await findBuses()).map(({ name, ...shown }) => ({ ...shown, set: { path: name } }));
}

export default defineConnection({
  type: 'hw-i2c',
  form,
  routes: { 'i2c-buses': listBuses },
  create(values, context): I2cResource {
    const { backend, path, retries, chips, gpio, sda, scl } = values;
    const { id, RED } = context;
    /** `busId` is the bus's part of a device's id. */
    const offer = (bus: I2cBus, busId: string, simulation?: Bench, isOnFirmata = false) => ({
      connection: bus.connection,
      bus,
      wire: bus,
      i2c: isOnFirmata
        ? withFirmataLimits(bus, bus.withRetries(retries))
        : bus.withRetries(retries),
      busId,
      simulation,
    });
    if (backend === 'linux') return offer(linuxBus(path), basename(path));
    if (backend === 'replay') {
      return offer(replayBus(replayOptions(RED, values)), `replay-${id}`);
    }
    if (backend === 'firmata') {
      const { board, busId, simulation, close } = useBoard(context, values.link);
      return { ...offer(firmataI2c(board), busId, simulation?.bench, true), close };
    }
    if (backend === 'gpio') {
      const lines = context.lookup(GPIO_CHIP, gpio);
      return offer(bitBangedBus(lines.gpio, sda, scl), `${lines.busId}-${sda}`);
    }
    if (backend === 'mux') {
      const { address, channel } = values;
      const parent = context.lookup(I2C_BUS, values.bus);
      const busId = `${parent.busId}-${address.toString(16)}-${channel}`;
      const simulation = parent.simulation?.onChannel(address, channel);
      return offer(
        muxChannelBus(parent.bus, values),
        busId,
        simulation,
        'confirmPresence' in parent.i2c,
      );
    }
    const bench = new Bench(chips, 'i2c');
    return offer(simulatedI2cBus(bench), `sim-${id}`, bench);
  },
});

import { Firmware } from '../../firmata/firmware';
import type { Model } from '../../model';

/** A Firmata board with nothing but one voltage, on all of its analog inputs. */
export const firmataAnalog: Model = {
  names: ['firmata-analog'],
  values: { voltage: [2.5, 1.5] },
  powerUp(world) {
    const firmware = new Firmware({
      send: (bytes) => world.transmit(bytes),
      level: () => undefined,
      voltage: () => world.value('voltage'),
    });
    return { serialReceive: (bytes) => firmware.receive(bytes) };
  },
};

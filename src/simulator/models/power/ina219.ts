import { clamp } from '../../../core/numbers';
import { Conversion } from '../../conversion';
import type { Model } from '../../model';
import { wordRegisters } from '../../word-registers';

const SHUNT_OHMS = 0.1;
const AFTER_RESET = 0x399f;
const CONTINUOUS = 0x04;
const READY = 0x02;
const OVERFLOW = 0x01;

/** In ms, by a converter's four bits: a number of samples, or a resolution. */
const timeOf = (code: number) =>
  code & 8 ? 0.532 * 2 ** (code & 7) : [0.084, 0.148, 0.276, 0.532][code & 3]!;

/** The usual board, with its 0.1 Ω shunt. Power and shunt voltage follow from the two values. */
export const ina219: Model = {
  names: ['ina219'],
  address: 0x40,
  values: { voltage: [12, 0.2], current: [0.25, 0.1] },
  powerUp(world) {
    const conversion = new Conversion(world);
    let config = AFTER_RESET;
    let calibration = 0;
    /** Shunt voltage, bus voltage, power and current. */
    let results = [0, 0, 0, 0];

    function store() {
      const limit = 4000 << ((config >> 11) & 3);
      const shunt = clamp(Math.round(world.value('current') * SHUNT_OHMS * 1e5), -limit, limit);
      const bus = clamp(
        Math.round(world.value('voltage') / 0.004),
        0,
        config & 0x2000 ? 8000 : 4000,
      );
      const current = Math.trunc((shunt * calibration) / 4096);
      const flags = Math.abs(current) > 0x7fff ? READY | OVERFLOW : READY;
      results = [shunt, (bus << 3) | flags, Math.trunc((Math.abs(current) * bus) / 5000), current];
    }

    function configure(value: number) {
      config = value;
      results[1]! &= ~READY;
      if ((config & 3) === 0) conversion.cancel();
      else conversion.start(timeOf(config >> 7) + timeOf(config >> 3), store);
    }

    configure(AFTER_RESET);
    return wordRegisters({
      update() {
        if (!conversion.isBusy() && config & CONTINUOUS && config & 3) store();
      },
      read: (register) => [config, ...results, calibration][register] ?? 0,
      write(register, value) {
        if (register === 5) calibration = value & 0xfffe;
        if (register !== 0) return;
        if (value & 0x8000) calibration = 0;
        configure(value & 0x8000 ? AFTER_RESET : value);
      },
    });
  },
};

import { choice, decimal } from '../../core/fields';
import { addressRange, defineChip } from '../chip';
import { readWideRegisters } from '../chip-io';
import { STANDARD, standard } from '../quantities';

const CONFIG = 0x00;
const SHUNT = 0x01;
const BUS = 0x02;
const CONFIG_AT_POWER_UP = 0x399f;
const RESET = 0x8000;
const UNUSED_BUS_BIT = 0x0004;
/** The 16 V range has the same 4 mV step, so it offers nothing. */
const BUS_RANGE_32 = 0x2000;
const MEASURE_BOTH_ONCE = 0x0003;
const SHUNT_RANGES = [40, 80, 160, 320] as const;
const SHUNT_COUNTS_PER_VOLT = 100_000;
/** In ms: a typical 0.532, and 10 % more. */
const SAMPLE_TIME = 0.586;

/** Whether `read` could have written it. */
const isOwnConfig = (config: number) =>
  (config & 0xe447) === (BUS_RANGE_32 | 0x0440 | MEASURE_BOTH_ONCE) &&
  ((config >> 7) & 7) === ((config >> 3) & 7);

export const ina219 = defineChip({
  name: 'ina219',
  title: 'Texas Instruments current and power monitor',
  buses: ['i2c'],
  addresses: addressRange(0x40, 0x4f),
  evidence: 'kernel',
  sources: ['Linux drivers/iio/adc/ina2xx-adc.c', 'ESPHome ina219', 'periph ina219'],
  settings: {
    shuntOhms: decimal('Shunt', 0.1, { min: 0.00001, unit: 'Ω', hint: 'R100 on a board is 0.1.' }),
    shuntRange: choice('Shunt range', SHUNT_RANGES, 320, {
      unit: 'mV',
      hint: 'Beyond it, shuntVoltage stays at the limit, and current and power are left out.',
    }),
    samples: choice('Samples averaged', [1, 2, 4, 8, 16, 32, 64, 128], 16),
  },
  quantities: { ...standard('voltage', 'current', 'power'), shuntVoltage: STANDARD.voltage },
  resolution: ({ shuntOhms }) => {
    const current = 1 / SHUNT_COUNTS_PER_VOLT / shuntOhms;
    // The step of the power grows with the voltage. This is the one at 1 V.
    return { voltage: 0.004, current, power: current, shuntVoltage: 1 / SHUNT_COUNTS_PER_VOLT };
  },

  async resembles(io) {
    const words = await readWideRegisters(io, CONFIG, 6);
    if (!words) return 'no';
    const [config = 0, , bus = 0, power, , calibration = 0] = words;
    if (config & RESET || bus & UNUSED_BUS_BIT || calibration & 1) return 'no';
    // It works out no power until it has been calibrated.
    if (calibration === 0 && power !== 0) return 'no';
    return config === CONFIG_AT_POWER_UP || isOwnConfig(config) ? 'yes' : 'maybe';
  },

  async read(io, { shuntOhms, shuntRange, samples }) {
    const averaging = 0x08 | Math.log2(samples);
    const config =
      BUS_RANGE_32 |
      (SHUNT_RANGES.indexOf(shuntRange) << 11) |
      (averaging << 7) |
      (averaging << 3) |
      MEASURE_BOTH_ONCE;
    await io.writeRegister(CONFIG, [config >> 8, config & 0xff]);
    await io.sleep(1 + 2 * samples * SAMPLE_TIME);
    const shunt = (await io.readRegisters(SHUNT, 2)).readInt16BE();
    const bus = (await io.readRegisters(BUS, 2)).readUInt16BE();
    io.rereadIf(bus === 0);
    if (bus === 0xffff) return {};
    const voltage = (bus >> 3) / 250;
    const shuntVoltage = shunt / SHUNT_COUNTS_PER_VOLT;
    // Its overflow flag is only about its own current and power registers, which are not used.
    if (Math.abs(shuntVoltage) >= shuntRange / 1000) return { voltage, shuntVoltage };
    // Worked out here, since the chip's own current and power registers round to a coarser step.
    const current = shuntVoltage / shuntOhms;
    return { voltage, current, power: voltage * current, shuntVoltage };
  },
});

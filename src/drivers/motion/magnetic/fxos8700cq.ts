import { defineChip } from '../../chip';
import { expectSample } from '../../chip-errors';
import { axisSteps, threeAxes } from '../../quantities';
import { acceleration, RANGES, RATES, readData, restart, WHO_AM_I } from '../acceleration/mma8';
import { countsIn, scaled } from '../counts';
import { rangeField, rateField, settle } from '../sampling';

const MAGNETIC_DATA = 0x33;
const M_CTRL_REG1 = 0x5b;
const BOTH_SENSORS_OVERSAMPLED = 0x1f;
/** The two sensors take turns, which halves the rate. */
const HYBRID_RATES = RATES.map((rate) => rate / 2);

export const fxos8700cq = defineChip({
  name: 'fxos8700cq',
  aliases: ['fxos8700'],
  title: 'NXP accelerometer and magnetometer',
  buses: ['i2c'],
  addresses: [0x1e, 0x1d, 0x1c, 0x1f],
  evidence: 'kernel',
  sources: ['Linux drivers/iio/imu/fxos8700_core.c', 'RIOT drivers/fxos8700'],
  settings: { range: rangeField('g', RANGES), rate: rateField(HYBRID_RATES, 100) },
  quantities: { ...threeAxes('acceleration'), ...threeAxes('magnetic') },
  resolution: ({ range }) => ({
    ...axisSteps('acceleration', range / 8192),
    ...axisSteps('magnetic', 0.1),
  }),

  async identify(io) {
    // The second is that of early production.
    await io.expectId(WHO_AM_I, [0xc7, 0xc4]);
  },

  async setUp(io, { range, rate }) {
    await restart(io, range, HYBRID_RATES.indexOf(rate), [[M_CTRL_REG1, BOTH_SENSORS_OVERSAMPLED]]);
    await settle(io, rate, { startUp: 4 });
  },

  async read(io, { range }) {
    const [motion, field] = [await readData(io), await io.readRegisters(MAGNETIC_DATA, 6)];
    expectSample(Buffer.concat([motion, field]));
    return {
      ...acceleration(motion, range, 14),
      ...scaled('magnetic', countsIn(field, 'big'), 10, 16),
    };
  },
});

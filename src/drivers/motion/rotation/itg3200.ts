import { defineChip, SAME_IDENTITY, type Chip } from '../../chip';
import { expectSample } from '../../chip-errors';
import type { ChipIo } from '../../chip-io';
import { axisSteps, standard, threeAxes } from '../../quantities';
import { countsIn, scaled } from '../counts';
import { bandwidthField, rangeField, settle } from '../sampling';
import { AWAKE, BANDWIDTHS, GYRO_RANGES, rotation, rotationSteps, SETTLING } from './invensense';

const WHO_AM_I = 0x00;
const SAMPLE_RATE_DIVIDER = 0x15;
const RANGE_AND_FILTER = 0x16;
const DATA = 0x1b;
const USER_CONTROL = 0x3d;
const POWER = 0x3e;
const AUXILIARY_MASTER = 0x20;
const AUXILIARY_RESET = 0x08;

const bandwidth = bandwidthField(BANDWIDTHS, 42);

const common = {
  buses: ['i2c'],
  addresses: [0x68, 0x69],
  quantities: { ...threeAxes('rotation'), ...standard('temperature') },
  async identify(io) {
    await io.expectId(WHO_AM_I, [0x68], 1, 0x7e);
  },
} satisfies Partial<Chip>;

async function start(io: ChipIo, range: number, hertz: number) {
  await io.configure(POWER, AWAKE);
  await io.configure(SAMPLE_RATE_DIVIDER, 0);
  const bits = (GYRO_RANGES.indexOf(range) << 3) | BANDWIDTHS.indexOf(hertz);
  await io.configure(RANGE_AND_FILTER, bits);
  await settle(io, hertz, SETTLING);
}

async function readData(io: ChipIo) {
  const [warmth = 0, ...counts] = countsIn(expectSample(await io.readRegisters(DATA, 8)), 'big');
  return { counts, temperature: 35 + (warmth + 13200) / 280 };
}

export const itg3200 = defineChip({
  ...common,
  name: 'itg3200',
  title: 'InvenSense ±2000 °/s gyroscope',
  evidence: 'kernel',
  sources: ['Linux drivers/iio/gyro/itg3200_core.c', 'Atmel ASF sensors/drivers/invensense'],
  settings: { bandwidth },
  resolution: () => ({ ...axisSteps('rotation', 1 / 14.375), temperature: 1 / 280 }),

  setUp: (io, settings) => start(io, 2000, settings.bandwidth),

  async read(io) {
    const { counts, temperature } = await readData(io);
    return { ...scaled('rotation', counts, 14.375, 16), temperature };
  },
});

export const imu3000 = defineChip({
  ...common,
  name: 'imu3000',
  rare: true,
  lookalikes: { itg3200: SAME_IDENTITY },
  title: 'InvenSense gyroscope',
  evidence: 'reference',
  sources: [
    'Atmel ASF sensors/drivers/invensense',
    'Linux drivers/iio/gyro/mpu3050-core.c',
    'dpellegrino93/IMU3000',
  ],
  settings: { range: rangeField('°/s', GYRO_RANGES), bandwidth },
  resolution: ({ range }) => ({ ...rotationSteps(range), temperature: 1 / 280 }),

  async setUp(io, settings) {
    // Hands its auxiliary bus over to the main one, so that an accelerometer there can be read.
    await io.writeRegister(USER_CONTROL, AUXILIARY_RESET);
    io.watch(USER_CONTROL, 0, AUXILIARY_MASTER);
    await start(io, settings.range, settings.bandwidth);
  },

  async read(io, { range }) {
    const { counts, temperature } = await readData(io);
    return { ...rotation(counts, range), temperature };
  },
});

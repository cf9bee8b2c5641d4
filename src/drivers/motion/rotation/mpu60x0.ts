import { flag } from '../../../core/fields';
import { defineChip } from '../../chip';
import { expectSample } from '../../chip-errors';
import { axisSteps, standard, threeAxes } from '../../quantities';
import { BYPASS, MPU, openBypass } from '../bridge';
import { countsIn, scaled } from '../counts';
import { bandwidthField, rangeField, settle } from '../sampling';
import {
  AWAKE,
  BANDWIDTHS,
  GYRO_RANGES,
  MPU_THERMOMETERS,
  mpuIdentities,
  rotation,
  rotationSteps,
  SETTLING,
} from './invensense';

/** Followed by the filter, the gyroscope's range and the accelerometer's. */
const SAMPLE_RATE_DIVIDER = 0x19;
const DATA = 0x3b;
const STANDBY = 0x6c;
const I2C_OFF = 0x10;
const ACCEL_RANGES = [2, 4, 8, 16];

export const mpu6050 = defineChip({
  name: 'mpu6050',
  title: 'InvenSense accelerometer and gyroscope',
  buses: ['i2c'],
  addresses: [0x68, 0x69],
  evidence: 'kernel',
  sources: ['Linux drivers/iio/imu/inv_mpu6050', 'jrowberg/i2cdevlib MPU6050', 'ESPHome mpu6050'],
  notes: [
    'Many boards hold an MPU-6500, an ICM-20689 or a copy instead, and are read all the same. On these, `bandwidth` filters only the rotation, and the copy whose identity is 0x72 gives no temperature.',
  ],
  settings: {
    accelRange: { ...rangeField('g', ACCEL_RANGES), label: 'Acceleration range' },
    gyroRange: { ...rangeField('°/s', GYRO_RANGES), label: 'Rotation range' },
    bandwidth: bandwidthField(BANDWIDTHS, 42),
    bypass: flag('Join the auxiliary bus', false, {
      hint: 'On I2C, the chips behind it then answer on this bus.',
    }),
  },
  quantities: {
    ...threeAxes('acceleration'),
    ...threeAxes('rotation'),
    ...standard('temperature'),
  },
  resolution: ({ accelRange, gyroRange }) => ({
    ...axisSteps('acceleration', accelRange / 32768),
    ...rotationSteps(gyroRange),
    temperature: 1 / 340,
  }),

  async identify(io) {
    io.notes.identity = await io.expectId(MPU.whoAmI, mpuIdentities());
  },

  // It neither resets the chip nor ends a bypass, on which another node may rely.
  async setUp(io, { accelRange, gyroRange, bandwidth, bypass }) {
    await io.configure(MPU.power, AWAKE);
    await io.sleep(5);
    // Else it may take SPI traffic for I2C.
    if (io.buses.spi) await io.writeRegister(MPU.userControl, I2C_OFF);
    await io.configure(STANDBY, 0);
    const settings = [
      0,
      BANDWIDTHS.indexOf(bandwidth),
      GYRO_RANGES.indexOf(gyroRange) << 3,
      ACCEL_RANGES.indexOf(accelRange) << 3,
    ];
    await io.configure(SAMPLE_RATE_DIVIDER, settings);
    if (bypass) {
      await openBypass(io);
      for (const [register, mask, bits] of BYPASS.slice(1)) io.watch(register, bits, mask);
    }
    await settle(io, bandwidth, SETTLING);
  },

  async read(io, { accelRange, gyroRange }) {
    const counts = countsIn(expectSample(await io.readRegisters(DATA, 14)), 'big');
    const thermometer = MPU_THERMOMETERS[Number(io.notes.identity)];
    return {
      ...scaled('acceleration', counts.slice(0, 3), 32768 / accelRange, 16),
      ...rotation(counts.slice(4), gyroRange),
      temperature: thermometer && counts[3]! / thermometer.countsPerDegree + thermometer.zero,
    };
  },
});

export const mpu6000 = defineChip({
  ...mpu6050,
  name: 'mpu6000',
  rare: true,
  lookalikes: { mpu6050: 'On I2C they are the same chip, and either name reads both rightly.' },
  title: 'InvenSense accelerometer and gyroscope, with SPI',
  buses: ['i2c', 'spi'],
  spi: { modes: [0, 3], maxSpeed: 1e6 },
});

// Bosch's BMA150 and BMA250 have the same data registers, and different controls.
import { defineChip } from '../../chip';
import { expectSample } from '../../chip-errors';
import type { ChipIo } from '../../chip-io';
import { axisSteps, standard, threeAxes } from '../../quantities';
import { countsIn, scaled } from '../counts';
import { bandwidthField, rangeField, settle } from '../sampling';

const CHIP_ID = 0x00;
const DATA = 0x02;
const quantities = { ...threeAxes('acceleration'), ...standard('temperature') };
const resolution = ({ range }: { range: number }) => ({
  ...axisSteps('acceleration', range / 512),
  temperature: 0.5,
});
const sources = ['Linux drivers/iio/accel/bma180.c', 'Atmel ASF sensors/drivers/bosch'];

/** Three axes, then the temperature's byte. */
const readData = (io: ChipIo) => io.readRegisters(DATA, 7);

const acceleration = (data: Buffer, range: number) =>
  scaled('acceleration', countsIn(data, 'little', 10), 512 / range, 10);

const BMA150 = {
  control: 0x0a,
  sleep: 0x01,
  rangeAndBandwidth: 0x14,
  ranges: [2, 4, 8],
  bandwidths: [25, 50, 100, 190, 375, 750, 1500],
};

export const bma150 = defineChip({
  name: 'bma150',
  rare: true,
  aliases: ['smb380'],
  title: 'Bosch accelerometer',
  buses: ['i2c', 'spi'],
  addresses: [0x38],
  spi: { modes: [3], maxSpeed: 10e6 },
  // Linux's driver agrees on the counts, but gives them the BMA180's scale.
  evidence: 'reference',
  sources: [...sources, 'jrowberg/i2cdevlib BMA150'],
  settings: {
    range: rangeField('g', BMA150.ranges),
    bandwidth: bandwidthField(BMA150.bandwidths, 50),
  },
  quantities,
  resolution,

  async identify(io) {
    await io.expectId(CHIP_ID, [0x02], 1, 0x07);
  },

  async setUp(io, { range, bandwidth }) {
    const { control, sleep, rangeAndBandwidth, ranges, bandwidths } = BMA150;
    await io.updateRegister(control, Uint8Array.of(sleep), Uint8Array.of(0));
    await io.sleep(2);
    const bits = (ranges.indexOf(range) << 3) | bandwidths.indexOf(bandwidth);
    // The top three bits hold factory calibration.
    await io.updateRegister(rangeAndBandwidth, Uint8Array.of(0x1f), Uint8Array.of(bits));
    io.watch(rangeAndBandwidth, bits, 0x1f);
    // Those bits may all be 0, as on an SPI bus with no chip.
    io.watch(CHIP_ID, 0x02, 0x07);
    await settle(io, bandwidth);
  },

  async read(io, { range, bandwidth }) {
    let data = await readData(io);
    // It may wake from a power cut with these very settings, and no sample yet.
    if (data.every((byte) => byte === 0)) {
      await settle(io, bandwidth, { startUp: 4 });
      data = expectSample(await readData(io));
    }
    return { ...acceleration(data, range), temperature: data.readUInt8(6) / 2 - 30 };
  },
});

const BMA250 = {
  range: 0x0f,
  bandwidth: 0x10,
  power: 0x11,
  rangeCodes: { 2: 0x03, 4: 0x05, 8: 0x08, 16: 0x0c } as Record<number, number>,
  bandwidths: [8, 16, 31, 63, 125, 250, 500, 1000],
};

export const bma250 = defineChip({
  name: 'bma250',
  title: 'Bosch accelerometer',
  buses: ['i2c', 'spi'],
  addresses: [0x18, 0x19],
  spi: { modes: [0, 3], maxSpeed: 10e6 },
  evidence: 'kernel',
  sources: [...sources, 'eclipse/upm src/bma250e'],
  settings: {
    range: rangeField('g', Object.keys(BMA250.rangeCodes).map(Number)),
    bandwidth: bandwidthField(BMA250.bandwidths, 63),
  },
  quantities,
  resolution,

  async identify(io) {
    await io.expectId(CHIP_ID, [0x03]);
  },

  async setUp(io, { range, bandwidth }) {
    await io.configure(BMA250.power, 0, 0xc0);
    await io.sleep(2);
    await io.configure(BMA250.range, BMA250.rangeCodes[range]!, 0x0f);
    await io.configure(BMA250.bandwidth, 0x08 + BMA250.bandwidths.indexOf(bandwidth), 0x1f);
    await settle(io, bandwidth);
  },

  async read(io, { range }) {
    const data = expectSample(await readData(io));
    return { ...acceleration(data, range), temperature: data.readInt8(6) / 2 + 24 };
  },
});

// The BME280 is a BMP280 with a humidity sensor.
import { choice, type Values } from '../../core/fields';
import { hex } from '../../core/numbers';
import { defineChip, type Measurement } from '../chip';
import { wrongChip } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { standard } from '../quantities';
import { fineTemperature, pascals, percent } from './bmx280-compensation';
import { isBlankMemory, readCalibration } from './calibration';

const CALIBRATION = 0x88;
const ID = 0xd0;
const RESET = 0xe0;
const HUMIDITY_CALIBRATION = 0xe1;
const HUMIDITY_CONTROL = 0xf2;
const STATUS = 0xf3;
const CONTROL = 0xf4;
const RESULTS = 0xf7;
const RESET_KEY = 0xb6;
const FORCED = 0x01;
const MEASURING = 0x08;
const LOADING_CALIBRATION = 0x01;
/** What a result holds until it has been measured. */
const SKIPPED = 0x80000;
const HUMIDITY_SKIPPED = 0x8000;

/** Samples of the BMP280 have identities of their own, which Bosch's driver takes too. */
const IDS = { bmp280: [0x58, 0x56, 0x57], bme280: [0x60] };

const oversampling = (label: string, fallback: 1 | 2 | 4) =>
  choice(`${label} oversampling`, [1, 2, 4, 8, 16], fallback, { unit: '×' });
const oversamplingCode = (times: number) => Math.log2(times) + 1;

const settings = {
  pressureOversampling: oversampling('Pressure', 4),
  temperatureOversampling: oversampling('Temperature', 2),
};

/** With typical calibration. One sample gives 16 bits, and each doubling one more. */
const resolution = (times: Values<typeof settings>) => ({
  pressure: 2.62 / times.pressureOversampling,
  temperature: 0.005 / times.temperatureOversampling,
});

const whenClear = (io: ChipIo, flag: number) =>
  io.waitFor(async () => !((await io.readRegister(STATUS)) & flag), 100);

/** This also switches the IIR filter off, which would mix earlier samples into a reading. */
async function reset(io: ChipIo): Promise<void> {
  await io.writeRegister(RESET, RESET_KEY);
  await io.sleep(2);
  await whenClear(io, LOADING_CALIBRATION);
}

/** The counts of a skipped humidity are also real ones, unless the chip has lost that setting. */
async function humidityCounts(io: ChipIo, results: Buffer): Promise<number> {
  const counts = results.readUInt16BE(6);
  if (counts === HUMIDITY_SKIPPED) {
    // Older recordings lack this read. A failing bus shows in the next transfer.
    io.rereadIf((await io.readRegister(HUMIDITY_CONTROL).catch(() => undefined)) === 0);
  }
  return counts;
}

async function measure(
  io: ChipIo,
  times: {
    pressureOversampling: number;
    temperatureOversampling: number;
    humidityOversampling?: number;
  },
  block: Buffer,
  extra?: Buffer,
): Promise<Measurement> {
  const { pressureOversampling: p, temperatureOversampling: t, humidityOversampling: h } = times;
  if (h) await io.writeRegister(HUMIDITY_CONTROL, oversamplingCode(h));
  await io.writeRegister(CONTROL, (oversamplingCode(t) << 5) | (oversamplingCode(p) << 2) | FORCED);
  await io.sleep(2.4 + 2.3 * (t + p + (h ?? 0)));
  await whenClear(io, MEASURING);
  const results = await io.readRegisters(RESULTS, extra ? 8 : 6);
  const pressure = results.readUIntBE(0, 3) >> 4;
  const temperature = results.readUIntBE(3, 3) >> 4;
  // Alone, each of these is a real value: about 26 °C, or the pressure at 1700 m.
  if (pressure === SKIPPED && temperature === SKIPPED) return {};
  if (isBlankMemory(results.subarray(0, 6))) return {};
  const fine = fineTemperature(block, temperature);
  return {
    temperature: fine / 5120,
    pressure: pascals(block, pressure, fine),
    humidity: extra && percent(block, extra, await humidityCounts(io, results), fine),
  };
}

function family(name: keyof typeof IDS) {
  const sibling = name === 'bme280' ? 'bmp280' : 'bme280';
  return {
    name,
    buses: ['i2c', 'spi'],
    addresses: [0x76, 0x77],
    spi: { modes: [0, 3], maxSpeed: 10_000_000 },
    sources: ['Bosch BME280_SensorAPI', 'periph bmxx80', 'Linux drivers/iio/pressure/bmp280.h'],
    async identify(io: ChipIo) {
      const id = await io.readRegister(ID);
      // Boards are often sold under the other's name.
      if (IDS[sibling].includes(id)) {
        throw wrongChip(
          `identity register ${hex(ID)} holds ${hex(id)}, so this is a ${sibling}. Choose that chip`,
        );
      }
      if (!IDS[name].includes(id)) await io.expectId(ID, IDS[name]);
    },
  } as const;
}

export const bmp280 = defineChip({
  ...family('bmp280'),
  title: 'Bosch pressure and temperature sensor',
  evidence: 'kernel',
  settings,
  quantities: standard('pressure', 'temperature'),
  resolution,
  async setUp(io) {
    await reset(io);
    return readCalibration(io, CALIBRATION, 24);
  },
  read: measure,
});

export const bme280 = defineChip({
  ...family('bme280'),
  title: 'Bosch pressure, humidity and temperature sensor',
  notes: [
    'Boards sold as BME280 often hold a BMP280, which measures no humidity; the error then says so.',
    'Owners report that one which has been wet stays at 100 %.',
  ],
  evidence: 'kernel',
  settings: { ...settings, humidityOversampling: oversampling('Humidity', 1) },
  quantities: standard('temperature', 'humidity', 'pressure'),
  resolution: (times) => ({ ...resolution(times), humidity: 0.006 }),
  async setUp(io) {
    await reset(io);
    return {
      block: await readCalibration(io, CALIBRATION, 26),
      extra: await readCalibration(io, HUMIDITY_CALIBRATION, 7),
    };
  },
  read: (io, times, { block, extra }) => measure(io, times, block, extra),
});

import { integer } from '../../core/fields';
import { defineChip } from '../chip';
import { silentSpi } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { standard } from '../quantities';
import { badCalibration, isBlankMemory } from './calibration';

const RESULTS = 0x00;
const COEFFICIENTS = 0x04;
const CONVERT = 0x12;
const CONVERSION_TIME = 5;
const FULL_SCALE = 1023;

/** On SPI, each byte needs its own read command. */
async function readBytes(io: ChipIo, register: number, length: number): Promise<Buffer> {
  if (!io.buses.spi) return io.readRegisters(register, length);
  const commands = Array.from({ length }, (_, at) => [0x80 | ((register + at) << 1), 0]);
  const reply = await io.exchange([...commands.flat(), 0]);
  return Buffer.from(reply.filter((_, at) => at % 2 === 1));
}

export const mpl115a = defineChip({
  name: 'mpl115a',
  rare: true,
  aliases: ['mpl115a1', 'mpl115a2'],
  title: 'NXP barometer',
  buses: ['i2c', 'spi'],
  addresses: [0x60],
  spi: { modes: [0], maxSpeed: 8_000_000, header: (register) => [register << 1] },
  // Linux's driver agrees on the pressure, but on the temperature only with its own `countsAt25`.
  evidence: 'vectors',
  sources: ['Linux drivers/iio/pressure/mpl115.c', 'Gobot mpl115a2'],
  settings: {
    countsAt25: integer('Counts at 25 °C', 498, {
      min: 0,
      max: FULL_SCALE,
      hint: 'Only its pressure is calibrated: the temperature can be several degrees out. Linux assumes 472.',
    }),
  },
  quantities: standard('pressure', 'temperature'),
  resolution: () => ({ pressure: 150, temperature: 1 / 5.35 }),

  // Its factory coefficients are never all alike.
  async resembles(io) {
    const coefficients = await readBytes(io, COEFFICIENTS, 8);
    return coefficients.every((byte) => byte === coefficients[0]) ? 'no' : 'maybe';
  },

  async read(io, { countsAt25 }) {
    await io.writeRegister(CONVERT, 0);
    await io.sleep(CONVERSION_TIME);
    const results = await readBytes(io, RESULTS, 4);
    // With no identity register, these are the only sign of which chip answered, if any.
    const coefficients = await readBytes(io, COEFFICIENTS, 8);
    if (isBlankMemory(coefficients))
      throw (io.buses.spi ? silentSpi : badCalibration)(coefficients);

    const pressure = results.readUInt16BE(0) >> 6;
    const temperature = results.readUInt16BE(2) >> 6;
    if ([pressure, temperature].some((counts) => counts === 0 || counts === FULL_SCALE)) return {};
    const a0 = coefficients.readInt16BE(0) / 2 ** 3;
    const b1 = coefficients.readInt16BE(2) / 2 ** 13;
    const b2 = coefficients.readInt16BE(4) / 2 ** 14;
    const c12 = (coefficients.readInt16BE(6) >> 2) / 2 ** 22;
    const compensated = a0 + (b1 + c12 * temperature) * pressure + b2 * temperature;
    return {
      pressure: 50_000 + (65_000 * compensated) / FULL_SCALE,
      temperature: 25 - (temperature - countsAt25) / 5.35,
    };
  },
});

import { choice } from '../../core/fields';
import { clamp } from '../../core/numbers';
import { defineChip } from '../chip';
import { wrongChip } from '../chip-errors';
import { refusesReads, type ChipIo } from '../chip-io';
import { standard } from '../quantities';
import { readWords } from '../sensirion';
import { heaterCommand, heaterSetting, resetCommand, wantsHeat } from './commands';

// The "no hold" commands, which do not stretch the clock.
const MEASURE_TEMPERATURE = 0xf3;
const MEASURE_HUMIDITY = 0xf5;
const WRITE_USER = 0xe6;
const READ_USER = 0xe7;
const SOFT_RESET = 0xfe;
const RESOLUTION = 0x81;
const HEATER = 0x04;
const LOW_SUPPLY = 0x40;
/** The rest of the user register: on an SHT21, and on an HTU21D. */
const FIXED_USER_BITS = [0x3a, 0x02];
const STATUS_BITS = 0x0003;

/** By the temperature's bits: the user register's code, and the longest conversions in ms. */
const RESOLUTIONS = {
  14: { code: 0x00, humidityBits: 12, temperatureTime: 85, humidityTime: 29 },
  13: { code: 0x80, humidityBits: 10, temperatureTime: 43, humidityTime: 9 },
  12: { code: 0x01, humidityBits: 8, temperatureTime: 22, humidityTime: 4 },
  11: { code: 0x81, humidityBits: 11, temperatureTime: 11, humidityTime: 15 },
};

/** The reserved bits must keep their values. */
async function updateUser(io: ChipIo, mask: number, bits: number): Promise<void> {
  const user = await io.readRegister(READ_USER);
  if ((user & mask) !== bits) await io.write(WRITE_USER, (user & ~mask) | bits);
}

/** Gives a fraction of the full scale. */
async function measure(io: ChipIo, command: number, time: number): Promise<number> {
  await io.write(command);
  await io.sleep(time);
  return ((await readWords(io, 1, 0x00)).readUInt16BE() & ~STATUS_BITS) / 65536;
}

export const sht21 = defineChip({
  name: 'sht21',
  aliases: ['sht20', 'sht25', 'sht2x', 'htu21d'],
  title: 'Sensirion humidity and temperature sensor',
  buses: ['i2c'],
  addresses: [0x40],
  evidence: 'kernel',
  sources: ['RIOT drivers/sht2x', 'Linux drivers/hwmon/sht21.c', 'ESPHome htu21d'],
  settings: {
    bits: choice('Resolution', [14, 13, 12, 11], 14, {
      labels: {
        14: '14 bits, humidity 12 (114 ms)',
        13: '13 bits, humidity 10 (52 ms)',
        12: '12 bits, humidity 8 (26 ms)',
        11: '11 bits, humidity 11 (26 ms)',
      },
    }),
    heater: heaterSetting,
  },
  quantities: standard('temperature', 'humidity'),
  resolution: ({ bits }) => ({
    temperature: 175.72 / 2 ** bits,
    humidity: 125 / 2 ** RESOLUTIONS[bits].humidityBits,
  }),

  async resembles(io) {
    const takesCommands = await refusesReads(io);
    const user = await io.readRegister(READ_USER);
    if (user === 0x00 || user === 0xff) return 'no';
    const fixedBits = user & ~(RESOLUTION | HEATER | LOW_SUPPLY);
    return takesCommands && FIXED_USER_BITS.includes(fixedBits) ? 'yes' : 'maybe';
  },

  async read(io, { bits, heater }) {
    const { code, temperatureTime, humidityTime } = RESOLUTIONS[bits];
    // Checked first: after a power loss the chip is back at 14 bits, and refuses an early read.
    await updateUser(io, RESOLUTION | HEATER, code | (wantsHeat(io, heater) ? HEATER : 0));
    const warmth = await measure(io, MEASURE_TEMPERATURE, temperatureTime);
    const moisture = await measure(io, MEASURE_HUMIDITY, humidityTime);
    // Zeros pass its CRC, but stand for values beyond its rated range.
    if (warmth === 0 && moisture === 0) {
      throw wrongChip('it sends only zeros. Check the choice of chip and the wiring');
    }
    return { temperature: -46.85 + 175.72 * warmth, humidity: clamp(-6 + 125 * moisture, 0, 100) };
  },

  commands: {
    heater: heaterCommand((io, on) => updateUser(io, HEATER, on ? HEATER : 0)),
    reset: resetCommand(async (io) => {
      await io.write(SOFT_RESET);
      await io.sleep(15);
      // The reset itself spares the heater bit.
      await updateUser(io, HEATER, 0);
    }),
  },
});

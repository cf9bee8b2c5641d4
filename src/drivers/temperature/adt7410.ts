import { choice } from '../../core/fields';
import { addressRange, defineChip } from '../chip';
import { standard } from '../quantities';

const TEMPERATURE = 0x00;
const STATUS = 0x02;
const CONFIG = 0x03;
const ID = 0x0b;
const SOFT_RESET = 0x2f;
const NOT_READY = 0x80;
const SIXTEEN_BITS = 0x80;
const ONE_SHOT = 0x20;
const THERMOSTAT_BITS = 0x1f;
const CONVERSION_TIME = 240;

export const adt7410 = defineChip({
  name: 'adt7410',
  aliases: ['adt7420'],
  title: 'Analog Devices precision temperature sensor',
  buses: ['i2c'],
  addresses: addressRange(0x48, 0x4b),
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/adt7x10.c', 'TinyGo adt7410'],
  settings: {
    bits: choice('Resolution', [13, 16], 16, {
      labels: { 13: '13 bits, 0.0625 °C', 16: '16 bits, 0.0078 °C' },
    }),
  },
  quantities: standard('temperature'),
  resolution: ({ bits }) => ({ temperature: bits === 16 ? 1 / 128 : 1 / 16 }),

  async identify(io) {
    await io.expectId(ID, [0xc8], 1, 0xf8);
  },

  setUp: async (io) => (await io.readRegister(CONFIG)) & THERMOSTAT_BITS,

  async read(io, { bits }, thermostat) {
    await io.writeRegister(CONFIG, thermostat | ONE_SHOT | (bits === 16 ? SIXTEEN_BITS : 0));
    await io.sleep(CONVERSION_TIME);
    await io.waitFor(async () => !((await io.readRegister(STATUS)) & NOT_READY), 200, 10);
    const word = (await io.readRegisters(TEMPERATURE, 2)).readInt16BE();
    io.rereadIf(word === 0);
    // With 13 bits, the lowest three are alarm flags.
    return { temperature: (bits === 16 ? word : word & ~7) / 128 };
  },

  commands: {
    reset: {
      label: 'Soft reset',
      fields: {},
      async run(io) {
        io.forgetSetUp();
        await io.write(SOFT_RESET);
        await io.sleep(10);
        return { reset: true };
      },
    },
  },
});

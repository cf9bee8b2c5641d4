// The LM75 and its descendants run freely. They differ in what their configuration register holds.
import { choice, flag, type Fields, type Values } from '../../core/fields';
import { signExtend } from '../../core/numbers';
import { addressRange, defineChip, type Chip, type Likeness } from '../chip';
import { readWideRegisters } from '../chip-io';
import { standard } from '../quantities';

const TEMPERATURE = 0x00;
const CONFIG = 0x01;
const FAMILY = ['lm75', 'tmp100', 'tmp102', 'tmp275'];
const SAME_REGISTERS = 'They are descendants of the LM75, with its registers and no identity.';

interface Member<F extends Fields> extends Pick<
  Chip<F>,
  'name' | 'aliases' | 'addresses' | 'evidence' | 'sources' | 'settings' | 'rare'
> {
  /** The bits that are ours to set. The others belong to the thermostat, which may be in use. */
  config: { bytes: 1 | 2; mask: number; atPowerUp: number };
  /** Whether the first two bytes of the configuration register are this member's. */
  likeness(config: number): Likeness;
  configFor(settings: Values<F>): number;
  /** A result of another program's settings is of no use, and may outlast them by seconds. */
  alwaysRestarts?: boolean;
  /** The longest conversion under a configuration, in ms. */
  conversionTime(config: number): number;
  /** The °C of one count. */
  step(settings: Values<F>): number;
  celsius(word: number, settings: Values<F>): number | undefined;
}

/** The thermostat's limits wake at 75 and 80 °C. An ADS1115's wake at the ends of their range. */
function limitsLikeness(low: number, high: number): Likeness {
  const celsius = (word: number) => signExtend(word >> 7, 9) / 2;
  if (celsius(low) === 75 && celsius(high) === 80) return 'yes';
  return low === 0x8000 && high === 0x7fff ? 'no' : 'maybe';
}

/** Two bits are always set and four always clear. A register of one byte would repeat it. */
const isTmp102 = (config: number) =>
  (config & 0x600f) === 0x6000 && config >> 8 !== (config & 0xff);

function member<F extends Fields>(chip: Member<F>): Chip<F, void> {
  const { name, aliases, addresses, evidence, sources, settings, rare, config } = chip;
  const shutdown = config.bytes === 1 ? 0x01 : 0x0100;
  const oneShot = shutdown << 7;
  const bytesOf = (value: number) => [value >> 8, value & 0xff].slice(-config.bytes);
  return defineChip({
    ...{ name, aliases, addresses, evidence, sources, settings, rare },
    title: 'Temperature sensor',
    buses: ['i2c'],
    quantities: standard('temperature'),
    resolution: (values) => ({ temperature: chip.step(values) }),
    lookalikes: Object.fromEntries(
      FAMILY.slice(FAMILY.indexOf(name) + 1).map((other) => [other, SAME_REGISTERS]),
    ),

    async resembles(io) {
      const words = await readWideRegisters(io, CONFIG, 3);
      if (!words) return 'no';
      const [found = 0, low = 0, high = 0] = words;
      const [own, family] = [chip.likeness(found), limitsLikeness(low, high)];
      return family === 'no' || own === 'yes' ? family : own;
    },

    async setUp(io, values) {
      const wanted = chip.configFor(values);
      const found = (await io.readRegisters(CONFIG, config.bytes)).readUIntBE(0, config.bytes);
      if (chip.alwaysRestarts || (found & (config.mask | shutdown)) !== wanted) {
        const next = (found & ~(config.mask | shutdown | oneShot)) | wanted;
        // A conversion under way ends with the old settings. Waking starts a new one at once.
        if (!(found & shutdown)) {
          await io.writeRegister(CONFIG, bytesOf(next | shutdown));
          await io.sleep(chip.conversionTime(found));
        }
        await io.writeRegister(CONFIG, bytesOf(next));
        await io.sleep(chip.conversionTime(wanted));
      }
      io.watch(CONFIG, bytesOf(wanted), bytesOf(shutdown | (wanted ^ config.atPowerUp)));
    },

    async read(io, values) {
      const read = async () =>
        chip.celsius((await io.readRegisters(TEMPERATURE, 2)).readInt16BE(), values);
      const temperature = await read();
      if (temperature !== 0) return { temperature };
      // No flag tells 0 °C from the empty register of a chip that has just been powered.
      await io.sleep(chip.conversionTime(config.atPowerUp));
      return { temperature: await read() };
    },
  });
}

const stepOfBits = ({ bits }: { bits: number }) => 2 ** (8 - bits);
const topBits = (word: number, { bits }: { bits: number }) =>
  (word >> (16 - bits)) / 2 ** (bits - 8);

export const lm75 = member({
  name: 'lm75',
  aliases: ['lm75a', 'lm75b', 'pct2075'],
  addresses: addressRange(0x48, 0x4f),
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/lm75.c', 'RIOT drivers/lm75'],
  settings: {
    bits: choice('Resolution', [9, 11], 9, {
      labels: { 9: '9 bits, 0.5 °C (any LM75)', 11: '11 bits, 0.125 °C (LM75B, PCT2075)' },
    }),
  },
  config: { bytes: 1, mask: 0, atPowerUp: 0 },
  // Its driver also reads the descendants, which use the bits that are reserved here.
  likeness: (config) => (config & 0xe000 ? 'maybe' : 'yes'),
  configFor: () => 0,
  // Three times the 100 ms that Linux allows, since many makers build this chip.
  conversionTime: () => 300,
  step: stepOfBits,
  celsius: topBits,
});

/** Each further bit doubles the time that 9 bits take. */
const withResolution = (nineBitTime: number) => ({
  addresses: addressRange(0x48, 0x4f),
  settings: {
    bits: choice('Resolution', [9, 10, 11, 12], 12, {
      labels: {
        9: '9 bits, 0.5 °C',
        10: '10 bits, 0.25 °C',
        11: '11 bits, 0.125 °C',
        12: '12 bits, 0.0625 °C',
      },
    }),
  },
  config: { bytes: 1, mask: 0x60, atPowerUp: 0 } as const,
  rare: true,
  likeness: (config: number): Likeness => (isTmp102(config) ? 'maybe' : 'yes'),
  configFor: ({ bits }: { bits: number }) => (bits - 9) << 5,
  conversionTime: (config: number) => nineBitTime * 2 ** ((config >> 5) & 3),
  step: stepOfBits,
  celsius: topBits,
});

export const tmp100 = member({
  name: 'tmp100',
  aliases: ['tmp101'],
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/lm75.c'],
  ...withResolution(75),
});

export const tmp275 = member({
  name: 'tmp275',
  aliases: ['tmp75', 'tmp175'],
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/lm75.c'],
  ...withResolution(38),
});

const RATES = [0.25, 1, 4, 8] as const;

export const tmp102 = member({
  name: 'tmp102',
  addresses: addressRange(0x48, 0x4b),
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/tmp102.c', 'periph tmp102'],
  settings: {
    extended: flag('Extended range', false, { hint: 'Up to 150 °C. Else it stops at 128 °C.' }),
    rate: choice('Sample rate', RATES, 4, { unit: 'Hz' }),
  },
  config: { bytes: 2, mask: 0x00d0, atPowerUp: 0x0080 },
  likeness: (config) => ((config & 0x600f) !== 0x6000 ? 'no' : isTmp102(config) ? 'yes' : 'maybe'),
  configFor: ({ extended, rate }) => (RATES.indexOf(rate) << 6) | (extended ? 0x10 : 0),
  alwaysRestarts: true,
  conversionTime: () => 35,
  step: () => 1 / 16,
  // The lowest bit marks the extended format. Mistaking it would double or halve the value.
  celsius: (word, { extended }) =>
    (word & 1) === Number(extended) ? (word >> (extended ? 3 : 4)) / 16 : undefined,
});

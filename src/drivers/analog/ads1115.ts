import { choice, type Values } from '../../core/fields';
import { addressRange, defineChip } from '../chip';
import { readWideRegisters, type ChipIo } from '../chip-io';
import { standard } from '../quantities';

const RESULT = 0x00;
const CONFIG = 0x01;
/** Written, it starts a conversion. Read, it says that none is under way. */
const START_OR_IDLE = 0x8000;
const SINGLE_SHOT = 0x0100;
const COMPARATOR_OFF = 0x0003;
// Each in the order of its codes.
const INPUTS = ['0-1', '0-3', '1-3', '2-3', '0', '1', '2', '3'] as const;
const FULL_SCALES = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256] as const;

const FLOATING = 'An input with nothing wired to it floats, and its voltage means nothing.';

const settingsFor = (rates: readonly number[], usualRate: number) => ({
  input: choice('Input', INPUTS, '0', {
    hint: 'Choose one pin against ground, or one pin minus another.',
  }),
  fullScale: choice('Full scale', FULL_SCALES, 6.144, {
    unit: 'V',
    hint: 'A voltage beyond it reads as the full scale.',
  }),
  samplesPerSecond: choice('Data rate', rates, usualRate, {
    unit: 'Hz',
    hint: 'A slower rate gives a steadier reading.',
  }),
});
type Settings = Values<ReturnType<typeof settingsFor>>;

/** Gives the configuration that it wrote. */
async function start(io: ChipIo, settings: Settings, rates: readonly number[]): Promise<number> {
  const config =
    START_OR_IDLE |
    (INPUTS.indexOf(settings.input) << 12) |
    (FULL_SCALES.indexOf(settings.fullScale) << 9) |
    SINGLE_SHOT |
    (rates.indexOf(settings.samplesPerSecond) << 5) |
    COMPARATOR_OFF;
  await io.writeRegister(CONFIG, [config >> 8, config & 0xff]);
  return config;
}

/** Gives the configuration that it found. */
function whenIdle(io: ChipIo): Promise<number> {
  return io.waitFor(
    async () => {
      const config = (await io.readRegisters(CONFIG, 2)).readUInt16BE();
      return (config & START_OR_IDLE) !== 0 && config;
    },
    300,
    4,
  );
}

/** `rates` are in the order of their codes. Fewer bits are at the top of the same 16. */
function converter(name: string, bits: number, rates: readonly number[], usualRate: number) {
  return defineChip({
    name,
    title: `Texas Instruments analog input (ADC) with 4 channels of ${bits} bits`,
    buses: ['i2c'],
    addresses: addressRange(0x48, 0x4b),
    evidence: 'kernel',
    sources: [
      'Linux drivers/iio/adc/ti-ads1015.c',
      'ESPHome ads1115',
      'letscontrolit/ESPEasy issue 4768',
      'Pi4J/pi4j-v1 issue 219',
    ],
    notes: [FLOATING],
    settings: settingsFor(rates, usualRate),
    quantities: standard('voltage'),
    resolution: ({ fullScale }) => ({ voltage: fullScale / 2 ** (bits - 1) }),

    // Its comparator's thresholds wake at the two ends of the range, but may be set to anything.
    async resembles(io) {
      const [, low, high] = (await readWideRegisters(io, CONFIG, 3)) ?? [];
      if (high === undefined) return 'no';
      if (low === 0x8000 && high >> 4 === 0x7ff) return 'yes';
      // These are the 75 and 80 °C of an LM75 and its descendants.
      return low === 0x4b00 && high === 0x5000 ? 'no' : 'maybe';
    },

    // A start is ignored while an earlier conversion runs, which may be of another input.
    async setUp(io, settings) {
      await start(io, settings, rates);
      await whenIdle(io);
    },

    async read(io, settings) {
      const { fullScale, samplesPerSecond } = settings;
      const config = await start(io, settings, rates);
      // Its oscillator may be 10 % slow.
      await io.sleep(1100 / samplesPerSecond);
      await whenIdle(io);
      const counts = (await io.readRegisters(RESULT, 2)).readInt16BE();
      // A chip that restarted meanwhile is idle too, with no result and its own settings.
      if (counts === 0 && (await whenIdle(io)) !== config) return {};
      io.raw = { voltage: counts >> (16 - bits) };
      return { voltage: (fullScale * counts) / 32768 };
    },
  });
}

export const ads1115 = defineChip({
  ...converter('ads1115', 16, [8, 16, 32, 64, 128, 250, 475, 860], 128),
  notes: [
    'Many cheap boards hold a 12-bit ADS1015 under its name. The voltages are then right, in steps 16 times as large. A true ADS1115 is marked BOGI.',
    FLOATING,
  ],
});

export const ads1015 = defineChip({
  ...converter('ads1015', 12, [128, 250, 490, 920, 1600, 2400, 3300], 1600),
  lookalikes: { ads1115: 'They have the same registers, and either name gives the right voltage.' },
});

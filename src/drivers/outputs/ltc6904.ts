import { invalid } from '../../core/errors';
import { choice, decimal, required } from '../../core/fields';
import { clamp } from '../../core/numbers';
import { defineChip, defineCommand } from '../chip';
import type { ChipIo } from '../chip-io';

/** In the order of their codes. */
const OUTPUTS = ['both', 'inverted', 'clock', 'off'] as const;
const LABELS = {
  both: 'CLK and inverted CLK',
  inverted: 'inverted CLK',
  clock: 'CLK',
  off: 'powered down',
};

type Output = (typeof OUTPUTS)[number];

const frequencyOf = (octave: number, dac: number) => (2 ** octave * 2078) / (2 - dac / 1024);

/** The octaves leave small gaps, so the nearest step may be in the next one. */
function nearestStep(wanted: number) {
  const steps = Array.from({ length: 16 }, (_, octave) => {
    const dac = clamp(Math.round(2048 - (2078 * 2 ** (10 + octave)) / wanted), 0, 1023);
    return { octave, dac, frequency: frequencyOf(octave, dac) };
  });
  const error = ({ frequency }: { frequency: number }) => Math.abs(frequency - wanted);
  return steps.reduce((best, step) => (error(step) < error(best) ? step : best));
}

/** The chip cannot be read, and takes both settings in one word: the last ones are remembered. */
async function program(io: ChipIo, change: { frequency?: number; output?: Output }) {
  const last = io.notes as typeof change;
  const output = change.output ?? last.output ?? 'both';
  const wanted = change.frequency ?? last.frequency;
  if (wanted === undefined && output !== 'off')
    throw invalid('its frequency is not known: set one first');
  const { octave, dac, frequency } = nearestStep(wanted ?? frequencyOf(0, 0));
  const word = (octave << 12) | (dac << 2) | OUTPUTS.indexOf(output);
  await io.write(word >> 8, word & 0xff);
  const state = wanted === undefined ? { output } : { frequency, output };
  Object.assign(io.notes, state);
  return state;
}

export const ltc6904 = defineChip({
  name: 'ltc6904',
  title: 'Analog Devices 1 kHz to 68 MHz oscillator',
  buses: ['i2c'],
  addresses: [0x17, 0x16],
  writeOnly: true,
  evidence: 'reference',
  sources: ['Linduino LTC6904', 'FaultyTwo/LTC6904', 'CrossWorks Device Library'],
  settings: {},
  quantities: {},
  commands: {
    frequency: defineCommand({
      label: 'Set the nearest frequency',
      fields: {
        frequency: required(
          decimal('Frequency', undefined, { min: 1000, max: 68.1e6, unit: 'Hz' }),
        ),
        output: choice('Outputs', OUTPUTS, undefined, { labels: LABELS }),
      },
      run: program,
    }),
    output: defineCommand({
      label: 'Switch the outputs',
      fields: { output: required(choice('Outputs', OUTPUTS, undefined, { labels: LABELS })) },
      run: program,
    }),
  },
});

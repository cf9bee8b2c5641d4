import { invalid } from '../../core/errors';
import { decimal, parsed, parseText } from '../../core/fields';
import { parseInteger } from '../../core/numbers';
import { LAST_CHANNEL } from '../../transports/firmata/protocol';
import { defineChip } from '../chip';
import { standard } from '../quantities';

/** Takes `A3` or 3. */
function parseInput(value: unknown, name: string): string {
  const channel = parseText(value, name).replace(/^a/i, '');
  return `A${parseInteger(channel, name, { min: 0, max: LAST_CHANNEL })}`;
}

export const firmataAnalog = defineChip({
  name: 'firmata-analog',
  title: 'Analog input of an Arduino that runs Firmata',
  buses: ['link'],
  addresses: [],
  speaksFirmata: true,
  evidence: 'reference',
  sources: ['firmata/protocol', 'firmata/arduino StandardFirmata'],
  notes: ['Its link is the one that the I2C bus, GPIO chip and PWM chip of the same board name.'],
  settings: {
    input: parsed('Input', 'A0', parseInput, {
      hint: 'An Uno has A0 to A5, and I2C takes A4 and A5.',
    }),
    vref: decimal('Reference voltage', 5, {
      min: 0.001,
      unit: 'V',
      hint: "This is the board's supply voltage: 5 V on an Uno, Nano or Mega, and 3.3 V on most others.",
    }),
  },
  quantities: standard('voltage'),
  resolution: ({ vref }) => ({ voltage: vref / 2 ** 10 }),
  placeOf: ({ input }) => input,

  async read(io, { input, vref }) {
    const { link } = io.buses;
    if (!link?.readFirmataAnalog) throw invalid('it needs a serial port or a TCP link');
    const { counts, bits } = await link.readFirmataAnalog(Number(input.slice(1)));
    io.raw = { voltage: counts };
    return { voltage: (vref * counts) / 2 ** bits };
  },
});

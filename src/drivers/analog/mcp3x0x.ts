// Microchip's 10-bit and 12-bit converters, with two, four or eight inputs.
import { choice, decimal, flag } from '../../core/fields';
import { defineChip } from '../chip';
import { silentSpi } from '../chip-errors';
import { standard } from '../quantities';

/** In the order of their codes: the pairs first, and then each pin against ground. */
const INPUTS = {
  2: ['0-1', '1-0', '0', '1'],
  4: ['0-1', '1-0', '2-3', '3-2', '0', '1', '2', '3'],
  8: '0-1 1-0 2-3 3-2 4-5 5-4 6-7 7-6 0 1 2 3 4 5 6 7'.split(' '),
};
/** The chip pulls MISO low for one clock before the result. */
const NULL_BIT = 0x01;

/** A start bit, whether the input is against ground, and its number, placed to end at the null bit. */
function request(pins: number, code: number): number {
  const [single, channel] = [Number(code >= pins), code % pins];
  const mostSignificantFirst = 0x02;
  return pins === 2
    ? 0x10 | (single << 3) | (channel << 2) | mostSignificantFirst
    : 0x40 | (single << 5) | (channel << 2);
}

function converter(name: string, pins: keyof typeof INPUTS, bits: number) {
  const inputs = INPUTS[pins];
  return defineChip({
    name,
    title: `Microchip analog input (ADC) with ${pins} channels of ${bits} bits`,
    buses: ['spi'],
    addresses: [],
    spi: { modes: [0, 3], maxSpeed: 500_000 },
    evidence: 'kernel',
    sources: ['Linux drivers/iio/adc/mcp320x.c', 'ESPHome mcp3008 and mcp3204'],
    settings: {
      input: choice('Input', [...inputs.slice(pins), ...inputs.slice(0, pins)], '0', {
        hint: 'Choose one pin against ground, or one pin minus another. A difference below zero reads as 0 V.',
      }),
      vref: decimal('Reference voltage', 3.3, {
        min: 0.001,
        unit: 'V',
        hint: `This is the voltage on the ${pins === 2 ? 'VDD' : 'VREF'} pin, and the most that the chip can measure.`,
      }),
      acceptZero: flag('Accept 0 V', true, {
        hint: 'A missing chip can read as 0 V too. Switch this off if the input is never at 0 V, or put a pull-up on MISO.',
      }),
    },
    quantities: standard('voltage'),
    resolution: ({ vref }) => ({ voltage: vref / 2 ** bits }),

    async read(io, { input, vref, acceptZero }) {
      const reply = await io.exchange([request(pins, inputs.indexOf(input)), 0, 0]);
      if (reply.readUInt8() & NULL_BIT) throw silentSpi(reply);
      const counts = reply.readUInt16BE(1) >> (16 - bits);
      if (counts === 0 && !acceptZero) {
        throw silentSpi(reply, 'If the input can be at 0 V, switch on acceptZero');
      }
      io.raw = { voltage: counts };
      return { voltage: (vref * counts) / 2 ** bits };
    },
  });
}

export const mcp3x0x = [
  converter('mcp3002', 2, 10),
  converter('mcp3004', 4, 10),
  converter('mcp3008', 8, 10),
  converter('mcp3202', 2, 12),
  converter('mcp3204', 4, 12),
  converter('mcp3208', 8, 12),
];

import { invalid } from '../../core/errors';
import { choice, decimal, required } from '../../core/fields';
import { addressRange, defineChip, defineCommand } from '../chip';
import type { ChipIo } from '../chip-io';

const RANGE = 0x01;
/** Each output has a word, low byte first, with its bits at the top. */
const OUTPUTS = 0x02;
const RANGE_CODES = { 5: 0x00, 10: 0x11 };
const UNREADABLE =
  "The converter has nothing to read, so the sensor's first command reaches it. No reading is given.";

const outputFields = {
  channel: choice('Output', [0, 1], 0, { labels: { 0: 'VOUT0', 1: 'VOUT1' } }),
  range: choice('Range', [10, 5], 10, {
    labels: { 10: '0 to 10 V', 5: '0 to 5 V' },
    hint: 'The range is the same for both outputs, so changing it changes the other voltage too.',
  }),
};

/** The chip cannot be read, so the range goes with every value in case it has lost power. */
async function write(io: ChipIo, bits: number, channel: number, range: 5 | 10, voltage: number) {
  if (voltage > range) throw invalid(`${voltage} V is above its range of 0 to ${range} V`);
  const top = 2 ** bits - 1;
  const counts = Math.round((voltage / range) * top);
  const word = counts << (16 - bits);
  await io.writeRegister(RANGE, RANGE_CODES[range]);
  await io.writeRegister(OUTPUTS + 2 * channel, [word & 0xff, word >> 8]);
  return { channel, voltage: (counts / top) * range };
}

function define(name: string, bits: number, ownNotes: string[] = []) {
  return defineChip({
    name,
    title: `Two analog outputs of 0 to 10 V, with ${bits} bits`,
    buses: ['i2c'],
    addresses: addressRange(0x58, 0x5f),
    evidence: 'reference',
    sources: [
      'DFRobot GP8XXX library, with its issue 4',
      'DFRobot/DFRobot_GP8403 issue 4',
      'ESPHome gp8403',
    ],
    notes: [
      'After a power loss, an output is not restored until its next command.',
      'Check the top of the range with a meter: one owner measured from 10.05 to 10.54 V on different boards.',
      ...ownNotes,
    ],
    settings: {},
    quantities: {},
    lookalikes: { am2320: UNREADABLE, sgp30: UNREADABLE, sgp40: UNREADABLE, sgp41: UNREADABLE },
    resembles: () => Promise.resolve('maybe'),
    commands: {
      voltage: defineCommand({
        label: 'Set a voltage',
        fields: {
          voltage: required(decimal('Voltage', undefined, { min: 0, max: 10, unit: 'V' })),
          ...outputFields,
        },
        run: (io, { voltage, channel, range }) => write(io, bits, channel, range, voltage),
      }),
      percent: defineCommand({
        label: 'Set a percentage of the range',
        fields: {
          percent: required(decimal('Percentage', undefined, { min: 0, max: 100, unit: '%' })),
          ...outputFields,
        },
        run: (io, { percent, channel, range }) =>
          write(io, bits, channel, range, (percent / 100) * range),
      }),
    },
  });
}

export const gp84xx = [
  define('gp8403', 12),
  define('gp8413', 15, [
    'One owner reports that VOUT1 oscillates in the 5 V range, and not in the 10 V range.',
  ]),
];

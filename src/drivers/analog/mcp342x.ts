// The MCP3421 to MCP3428. They have no registers: a write sets them up, and a read gives the result.
import { HardwareError } from '../../core/errors';
import { choice } from '../../core/fields';
import { addressRange, alike, defineChip, type Likeness } from '../chip';
import type { ChipIo } from '../chip-io';
import { standard } from '../quantities';

/** Written, it starts a conversion. Read, it says that there is no new result. */
const START_OR_OLD = 0x80;
const CONTINUOUS = 0x10;
const EIGHTEEN_BITS = 0x0c;
/** In the order of their codes. */
const GAINS = [1, 2, 4, 8];
const BITS = [12, 14, 16, 18];
const RATES = [240, 60, 15, 3.75];
const REFERENCE = 2.048;

const voltsPerCount = (bits: number, gain: number) => REFERENCE / 2 ** (bits - 1) / gain;

/** After its result it repeats its configuration, and marks a single result as old once read. */
async function resembles(io: ChipIo): Promise<Likeness> {
  await io.read(4);
  const reply = await io.read(8);
  const config = reply.readUInt8(3);
  const repeats = reply.subarray((config & EIGHTEEN_BITS) === EIGHTEEN_BITS ? 3 : 2);
  const isRepeated = repeats.every((byte) => (byte | START_OR_OLD) === (config | START_OR_OLD));
  if (!isRepeated || !(config & (START_OR_OLD | CONTINUOUS))) return 'no';
  return reply.every((byte) => byte === config) ? 'maybe' : 'yes';
}

function converter([name, ...aliases]: [string, ...string[]], inputs: number, mostBits: number) {
  const channels = [1, 2, 3, 4].slice(0, inputs);
  const resolutions = BITS.filter((bits) => bits <= mostBits);
  return defineChip({
    name,
    aliases,
    title: `Microchip analog input (ADC) with ${inputs === 1 ? 'one channel' : `${inputs} channels`} of ${mostBits} bits`,
    buses: ['i2c'],
    addresses: addressRange(0x68, 0x6f),
    evidence: 'kernel',
    sources: ['Linux drivers/iio/adc/mcp3422.c', 'stevemarple/MCP342x'],
    settings: {
      input: choice('Input', channels, 1, {
        hint: 'The chip measures the plus pin of this channel against its minus pin.',
      }),
      gain: choice('Gain', GAINS, 1, {
        labels: Object.fromEntries(GAINS.map((gain) => [gain, `${gain}×, ±${REFERENCE / gain} V`])),
      }),
      bits: choice('Resolution', resolutions, 16, {
        unit: 'bits',
        hint: 'Every two more bits take four times as long: 16 bits take 67 ms.',
      }),
    },
    quantities: standard('voltage'),
    resolution: ({ bits, gain }) => ({ voltage: voltsPerCount(bits, gain) }),
    resembles,

    async read(io, { input, gain, bits }) {
      const code = BITS.indexOf(bits);
      const config = ((input - 1) << 5) | (code << 2) | GAINS.indexOf(gain);
      const [length, time] = [bits === 18 ? 3 : 2, 1000 / RATES[code]!];
      await io.write(START_OR_OLD | config);
      await io.sleep(time);
      const newResult = async () => {
        const reply = await io.read(length + 1);
        return !(reply.readUInt8(length) & START_OR_OLD) && reply;
      };
      const reply = await io.waitFor(newResult, 50 + time, 4);
      if (reply.readUInt8(length) !== config) {
        const message = 'it lost its settings during a conversion. Check its power and the wiring';
        throw new HardwareError('CORRUPT', message, 'settings lost');
      }
      const counts = reply.readIntBE(0, length);
      if (counts <= -(2 ** (bits - 1)) || counts >= 2 ** (bits - 1) - 1) {
        const message = `the input is beyond ±${REFERENCE / gain} V. Choose a lower gain, or divide the voltage`;
        throw new HardwareError('CORRUPT', message, 'out of range');
      }
      io.raw = { voltage: counts };
      return { voltage: counts * voltsPerCount(bits, gain) };
    },
  });
}

export const mcp342x = alike('They have no identity, and differ only in their inputs and bits.', [
  converter(['mcp3421'], 1, 18),
  converter(['mcp3422', 'mcp3423'], 2, 18),
  converter(['mcp342x', 'mcp3424'], 4, 18),
  converter(['mcp3425'], 1, 16),
  converter(['mcp3426', 'mcp3427'], 2, 16),
  converter(['mcp3428'], 4, 16),
]);

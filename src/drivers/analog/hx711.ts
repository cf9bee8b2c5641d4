// A clock pulse of over 60 µs switches the HX711 off, and no program can promise a shorter one on a
// GPIO line. So SPI's data output makes the clock: each pair of bits 10 is one pulse.
import { HardwareError } from '../../core/errors';
import { choice, integer } from '../../core/fields';
import { median, signExtend } from '../../core/numbers';
import { defineChip } from '../chip';
import { silentSpi } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import {
  LOAD_CELL_QUANTITIES,
  LOAD_CELL_SETTINGS,
  loadCellQuantities,
  loadCellResolution,
  weigh,
} from './load-cell';

const FOUR_PULSES = 0xaa;
/** One, two or three pulses after the 24 bits choose the next conversion's input and gain. */
const GAIN_PULSES = { 128: 0x80, 32: 0xa0, 64: 0xa8 };
/** Four conversions at the slower rate. */
const SETTLING_TIME = 400;
const READY_TIMEOUT = 1000;
const SPARE_ATTEMPTS = 3;
const WIRING = 'Its DT goes to MISO, and its SCK to MOSI';

/** Undefined when the bits show that the pulses were not all taken as they should be. */
function countsOf(reply: Buffer): number | undefined {
  // DOUT is low before the first pulse, and high from the 25th.
  if (reply[0] !== 0 || reply[8] !== 0xff) return undefined;
  let counts = 0;
  for (const byte of reply.subarray(1, 7)) {
    // Each bit is seen twice: during its pulse and after it.
    if (((byte >> 1) ^ byte) & 0x55) return undefined;
    for (let shift = 6; shift >= 0; shift -= 2) counts = (counts << 1) | ((byte >> shift) & 1);
  }
  // All ones is what a chip gives that has switched itself off.
  return counts === 0xffffff ? undefined : signExtend(counts, 24);
}

async function nextCounts(io: ChipIo, gain: keyof typeof GAIN_PULSES): Promise<number | undefined> {
  const isReady = async () => (await io.exchange([0]))[0] === 0;
  await io.waitFor(isReady, READY_TIMEOUT, 5).catch((error: HardwareError) => {
    throw error.summary === 'chip busy' ? silentSpi(Uint8Array.of(0xff), WIRING) : error;
  });
  const reply = await io.exchange([0, ...Array<number>(6).fill(FOUR_PULSES), GAIN_PULSES[gain], 0]);
  if (!reply.some(Boolean)) throw silentSpi(reply, WIRING);
  return countsOf(reply);
}

export const hx711 = defineChip({
  name: 'hx711',
  title: 'Avia converter for a load cell, as in a weighing scale',
  buses: ['spi'],
  addresses: [],
  // A pulse is one SPI bit, and may last 50 µs. That is why it needs 20 kHz or more.
  spi: { modes: [0, 1], maxSpeed: 500_000 },
  evidence: 'reference',
  sources: ['Linux drivers/iio/adc/hx711.c', 'ESPHome components/hx711', 'RobTillaart/HX711'],
  notes: [
    'Wire its SCK to MOSI and its DT to MISO; the clock and the chip select stay unconnected. It needs an SPI bus to itself, at 20 kHz or more, whose MOSI rests low. It cannot be read on plain GPIO lines, where a pulse may last too long.',
    'A sample whose bits show a missed pulse is taken again, and the reading is the median of its samples.',
  ],
  settings: {
    gain: choice('Input', [128, 64, 32], 128, {
      labels: {
        128: 'A, with a gain of 128',
        64: 'A, with a gain of 64',
        32: 'B, with a gain of 32',
      },
    }),
    samples: integer('Samples', 3, { min: 3, max: 50, hint: 'Each takes 0.1 s on most boards.' }),
    ...LOAD_CELL_SETTINGS,
  },
  quantities: LOAD_CELL_QUANTITIES,
  quantitiesFor: loadCellQuantities,
  resolution: loadCellResolution,

  async setUp(io, { gain }) {
    await nextCounts(io, gain);
    await io.sleep(SETTLING_TIME);
  },

  async read(io, settings) {
    const { gain, samples } = settings;
    // What waits in the chip is from before the request, and after a power loss from input A.
    await nextCounts(io, gain);
    const taken: number[] = [];
    for (let left = samples + SPARE_ATTEMPTS; taken.length < samples; left--) {
      if (left === 0) {
        const message = `its bits do not follow the clock pulses. Check that the SPI speed is 20 kHz or more, and that no other chip is on the bus`;
        throw new HardwareError('CORRUPT', message, 'timing missed');
      }
      const counts = await nextCounts(io, gain);
      if (counts !== undefined) taken.push(counts);
    }
    const counts = median(taken);
    if (counts > -0x800000 && counts < 0x7fffff) return weigh(counts, settings);
    const message =
      'it is at the end of its range. Check the four wires of the load cell, or lower the gain';
    throw new HardwareError('CORRUPT', message, 'out of range');
  },
});

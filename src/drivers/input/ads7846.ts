import { decimal } from '../../core/fields';
import { defineChip } from '../chip';
import { silentSpi } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { unitless } from '../quantities';

/** 12-bit differential conversions that leave the converter on. */
const MEASURE = { y: 0x91, z1: 0xb1, z2: 0xc1, x: 0xd1 };
const POWER_DOWN = 0x90;
const FULL_SCALE = 4095;
/** Three zeros follow the twelve bits. The bit before them is high on some boards. */
const PADDING = 0x0007;

/** The middle of three, as the first one after switching plates may not have settled. */
async function convert(io: ChipIo, command: number): Promise<number> {
  const reply = await io.exchange([command, 0, 0, command, 0, 0, command, 0, 0]);
  const words = [1, 4, 7].map((at) => reply.readUInt16BE(at));
  if (words.some((word) => word & PADDING)) throw silentSpi(reply);
  return words.map((word) => (word >> 3) & FULL_SCALE).sort((a, b) => a - b)[1]!;
}

export const ads7846 = defineChip({
  name: 'ads7846',
  title: 'Texas Instruments resistive touch screen controller',
  buses: ['spi'],
  addresses: [],
  spi: { modes: [0], maxSpeed: 1_000_000 },
  evidence: 'reference',
  sources: ['Linux drivers/input/touchscreen/ads7846.c'],
  settings: {
    plateResistance: decimal('X plate', 400, { min: 1, unit: 'Ω' }),
    maxResistance: decimal('A touch is below', 5000, { min: 1, unit: 'Ω' }),
  },
  quantities: { ...unitless('touched', 'x', 'y'), resistance: { unit: 'Ω' } },
  // The step depends on where and how hard it is pressed. This is a typical one.
  resolution: ({ plateResistance }) => ({ resistance: plateResistance / 400 }),

  async read(io, { plateResistance, maxResistance }) {
    const z1 = await convert(io, MEASURE.z1);
    const z2 = await convert(io, MEASURE.z2);
    const x = await convert(io, MEASURE.x);
    const y = await convert(io, MEASURE.y);
    const stillDown = (await convert(io, MEASURE.z1)) > 0;
    await io.exchange([POWER_DOWN, 0, 0]);
    // With no touch Z2 is at full scale, so all zeros means that nothing answers.
    if (z2 === 0) throw silentSpi(Buffer.alloc(2));
    const resistance = ((plateResistance * x) / 4096) * (z2 / z1 - 1);
    const touched = stillDown && x > 0 && x < FULL_SCALE && resistance <= maxResistance;
    // A position means nothing while the plates are apart.
    return touched ? { touched: 1, x, y, resistance } : { touched: 0 };
  },
});

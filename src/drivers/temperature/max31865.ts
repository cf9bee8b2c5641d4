import { choice, decimal } from '../../core/fields';
import { defineChip } from '../chip';
import { silentSpi } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { polynomial } from '../polynomial';
import { standard } from '../quantities';
import { checkFaults, mainsSetting, writeBitHeader, type Fault } from './probes';

const CONFIG = 0x00;
const BIAS = 0x80;
const ONE_SHOT = 0x20;
const THREE_WIRES = 0x10;
const CHECK_WIRES = 0x04;
const CLEAR_FAULTS = 0x02;
const FILTER_50_HZ = 0x01;
const FULL_SCALE = 2 ** 15;
const SETTLING_TIME = 11;
/** The usual boards have 430 Ω for a PT100, and 4300 Ω for a PT1000. */
const USUAL_REFERENCE = 4.3;

/** Platinum has 0.185 times its nominal resistance at −200 °C, and 3.905 times at 850 °C. */
const [LOWEST_RATIO, HIGHEST_RATIO] = [0.18, 3.91];
const [A, B] = [3.9083e-3, -5.775e-7];
/** In the ohms of a PT100, from Analog Devices' AN-709. */
const BELOW_ZERO = [-242.02, 2.2228, 2.5859e-3, -4.826e-6, -2.8183e-8, 1.5243e-10];

/** Beside the chip's own fault bits: a resistance that no such probe has. */
const IMPOSSIBLE = 0x100;
const FAULTS: Fault[] = [
  [0x04, 'probe fault', 'the probe is at a voltage outside the supply. Check its leads'],
  [0x38, 'open circuit', "a lead of the probe is open. Check its leads, and the board's jumpers"],
  [
    IMPOSSIBLE,
    'out of range',
    "the probe is open or shorted, or not of the kind that the board is made for. Check its leads, and the board's jumpers",
  ],
];

function celsius(ratio: number): number {
  if (ratio < 1) return polynomial(100 * ratio, BELOW_ZERO);
  return (Math.sqrt(A * A + 4 * B * (ratio - 1)) - A) / (2 * B);
}

/** Gives all the registers. The current is on only meanwhile, because it warms the probe. */
async function convert(io: ChipIo, config: number): Promise<Buffer> {
  try {
    await io.writeRegister(CONFIG, config | BIAS | CLEAR_FAULTS);
    await io.sleep(SETTLING_TIME);
    await io.writeRegister(CONFIG, config | BIAS | CHECK_WIRES);
    await io.sleep(SETTLING_TIME);
    await io.writeRegister(CONFIG, config | BIAS | ONE_SHOT);
    await io.sleep(config & FILTER_50_HZ ? 66 : 55);
    return await io.readRegisters(CONFIG, 8);
  } finally {
    await io.configure(CONFIG, config);
  }
}

export const max31865 = defineChip({
  name: 'max31865',
  title: 'Maxim converter for PT100 and PT1000 temperature probes',
  buses: ['spi'],
  addresses: [],
  spi: { modes: [1, 3], maxSpeed: 4_000_000, header: writeBitHeader },
  evidence: 'reference',
  sources: ['ESPHome max31865', 'Linux drivers/iio/temperature/max31865.c'],
  notes: [
    "The board's solder jumpers must match the number of wires, and its reference resistor the kind of probe.",
  ],
  settings: {
    nominal: choice('Probe', [100, 1000], 100, { labels: { 100: 'PT100', 1000: 'PT1000' } }),
    wires: choice('Wires of the probe', [2, 3, 4], 4),
    reference: decimal('Reference resistor', undefined, {
      min: 100,
      max: 10_000,
      unit: 'Ω',
      hint: 'Leave this empty for the usual 430 Ω with a PT100, or 4300 Ω with a PT1000.',
    }),
    mains: mainsSetting,
  },
  quantities: { ...standard('temperature'), resistance: { unit: 'Ω' } },
  resolution: ({ nominal, reference = USUAL_REFERENCE * nominal }) => ({
    temperature: reference / FULL_SCALE / (A * nominal),
    resistance: reference / FULL_SCALE,
  }),

  async read(io, { nominal, wires, reference = USUAL_REFERENCE * nominal, mains }) {
    const config = (wires === 3 ? THREE_WIRES : 0) | (mains === 50 ? FILTER_50_HZ : 0);
    const registers = await convert(io, config);
    if ((registers.readUInt8() & ~ONE_SHOT) !== (config | BIAS)) throw silentSpi(registers);
    const counts = registers.readUInt16BE(1) >> 1;
    const resistance = (counts * reference) / FULL_SCALE;
    const ratio = resistance / nominal;
    const isPossible = counts < FULL_SCALE - 1 && ratio > LOWEST_RATIO && ratio < HIGHEST_RATIO;
    checkFaults(registers.readUInt8(7) | (isPossible ? 0 : IMPOSSIBLE), FAULTS);
    return { temperature: celsius(ratio), resistance };
  },
});

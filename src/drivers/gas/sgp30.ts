import { integer } from '../../core/fields';
import { clamp } from '../../core/numbers';
import { defineChip } from '../chip';
import { warmingUp, wrongChip } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { standard } from '../quantities';
import { answersCommand, askWords, sendCommand } from '../sensirion';
import { compensateCommand, COMPENSATION_NOTE, ESTIMATE_NOTE, type Air } from './voc';
import { endRun, PACE_NOTE, requireSamples, SAMPLE_PERIOD, whenDue } from './warm-up';

const START = 0x2003;
const MEASURE = 0x2008;
const READ_BASELINE = 0x2015;
const SET_BASELINE = 0x201e;
const FEATURE_SET = 0x202f;
const SET_HUMIDITY = 0x2061;
const COMMAND_TIME = 12;
/** For 15 s it sends fixed values. */
const FIRST_REAL_SAMPLE = 17;
/** It has a baseline after about an hour at the latest. */
const SAMPLES_FOR_BASELINE = 4000;

async function identify(io: ChipIo): Promise<void> {
  const product = (await askWords(io, FEATURE_SET, COMMAND_TIME, 1)).readUInt16BE() >> 12;
  if (product !== 0) throw wrongChip('it is another gas sensor of this maker, such as the SGPC3');
}

/** As the maker's driver gives it: that of the VOCs in the high word. Zero while there is none. */
async function readBaseline(io: ChipIo): Promise<number> {
  const words = await askWords(io, READ_BASELINE, COMMAND_TIME, 2);
  return words.readUInt16BE(2) * 0x10000 + words.readUInt16BE(0);
}

/** Starting erases the baseline, which takes 12 hours to learn, so it is put back. */
async function start(io: ChipIo, stored: number | undefined) {
  const baseline = (await readBaseline(io)) || stored;
  await sendCommand(io, START, COMMAND_TIME);
  if (baseline)
    await sendCommand(io, SET_BASELINE, COMMAND_TIME, [baseline >>> 16, baseline & 0xffff]);
  return { baseline };
}

/** In g/m³, with Buck's formula for the vapour pressure. */
function absoluteHumidity({ temperature: t, humidity }: Air): number {
  const hectopascals = 6.1121 * Math.exp(((18.678 - t / 234.5) * t) / (257.14 + t));
  return (2.1667 * humidity * hectopascals) / (273.15 + t);
}

export const sgp30 = defineChip({
  name: 'sgp30',
  title: 'Sensirion air quality sensor for VOCs',
  buses: ['i2c'],
  addresses: [0x58],
  evidence: 'kernel',
  sources: ['Sensirion embedded-sgp', 'Linux drivers/iio/chemical/sgp30.c', 'ESPHome sgp30'],
  notes: [
    `It warms up for 15 s, and takes 12 hours to learn what clean air is. ${ESTIMATE_NOTE}`,
    PACE_NOTE,
    COMPENSATION_NOTE,
  ],
  settings: {
    baseline: integer('Baseline after a power loss', undefined, {
      min: 1,
      max: 0xffffffff,
      hint: 'What the baseline command gave after 12 hours of use. It spares the chip from learning again.',
      advanced: true,
    }),
  },
  quantities: standard('voc', 'equivalentCo2'),
  resolution: () => ({ voc: 1, equivalentCo2: 1 }),
  samplePeriod: SAMPLE_PERIOD,

  resembles: (io) => answersCommand(io, () => identify(io)),
  identify,

  async read(io, settings) {
    const run = await whenDue(io, () => start(io, settings.baseline));
    const words = await askWords(io, MEASURE, COMMAND_TIME, 2);
    const [equivalentCo2, voc] = [words.readUInt16BE(0), words.readUInt16BE(2)];
    requireSamples(run, FIRST_REAL_SAMPLE);
    const baseline = await readBaseline(io);
    // A chip that has lost power sends the values of clean air for ever, but has no baseline.
    if (equivalentCo2 === 400 && voc === 0 && baseline === 0) {
      if (run.state.baseline || run.samples > SAMPLES_FOR_BASELINE) endRun(io);
      throw warmingUp('It has found no gas yet, and has not learnt what clean air is');
    }
    run.state.baseline ||= baseline;
    return { voc, equivalentCo2 };
  },

  commands: {
    compensate: compensateCommand((io, air) => {
      // Zero would switch the compensation off.
      const word = clamp(Math.round(256 * absoluteHumidity(air)), 1, 0xffff);
      return sendCommand(io, SET_HUMIDITY, COMMAND_TIME, [word]);
    }),
    baseline: {
      label: 'Read what it takes for clean air',
      fields: {},
      run: async (io) => ({ baseline: await readBaseline(io) }),
    },
  },
});

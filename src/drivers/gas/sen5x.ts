import { HardwareError, show } from '../../core/errors';
import { defineChip } from '../chip';
import { warmingUp, wrongChip } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { standard } from '../quantities';
import { answersCommand, askWords, sendCommand } from '../sensirion';
import { beginWarmUp, warmUpLeft } from './warm-up';

const START = 0x0021;
const DATA_READY = 0x0202;
const READ_MEASUREMENT = 0x03c4;
const CLEAN_FAN = 0x5607;
const PRODUCT_NAME = 0xd014;
const READ_STATUS = 0xd206;
const READ_AND_CLEAR_STATUS = 0xd210;
const [FAN_FAILED, LASER_FAILED, HUMIDITY_FAILED, GAS_FAILED] = [0x10, 0x20, 0x40, 0x80];
const CLEANING = 1 << 19;
const COMMAND_TIME = 20;
const SLOW_COMMAND_TIME = 50;
/** It samples once a second. */
const SAMPLE_TIMEOUT = 1500;
const CLEANING_TIMEOUT = 15_000;
/** For the fan to draw in the air of the room. */
const WARM_UP = 30_000;

async function identify(io: ChipIo): Promise<void> {
  const name = (await askWords(io, PRODUCT_NAME, SLOW_COMMAND_TIME, 3)).toString('latin1', 0, 5);
  if (!name.startsWith('SEN5'))
    throw wrongChip(`it calls itself ${show(name)}. Check the choice of chip`);
}

const hasSample = async (io: ChipIo) => (await askWords(io, DATA_READY, COMMAND_TIME, 1))[1] === 1;
const readStatus = async (io: ChipIo, command: number) =>
  (await askWords(io, command, COMMAND_TIME, 2)).readUInt32BE();

/** Whether a sample comes. It has no other way of saying that it is measuring. */
async function awaitSample(io: ChipIo): Promise<boolean> {
  const isCleaning = (await readStatus(io, READ_STATUS)) & CLEANING;
  const timeout = isCleaning ? CLEANING_TIMEOUT : SAMPLE_TIMEOUT;
  return io
    .waitFor(() => hasSample(io), timeout, 200)
    .catch((error: HardwareError) => {
      if (error.summary === 'chip busy') return false;
      throw error;
    });
}

function decode(words: Buffer, status: number) {
  // The highest value stands for one that is unknown, or that this member of the family lacks.
  const mass = (at: number) => {
    const word = words.readUInt16BE(2 * at);
    // One less is the end of its range, at which owners find faulty chips stuck.
    return word >= 0xfffe ? undefined : word / 10;
  };
  const signed = (at: number, scale: number, fault: number) => {
    const word = words.readInt16BE(2 * at);
    return word === 0x7fff || status & fault ? undefined : word / scale;
  };
  return {
    pm25: mass(1),
    pm1: mass(0),
    pm4: mass(2),
    pm10: mass(3),
    humidity: signed(4, 100, HUMIDITY_FAILED),
    temperature: signed(5, 200, HUMIDITY_FAILED),
    // An index is zero until it is ready.
    vocIndex: signed(6, 10, GAS_FAILED) || undefined,
    noxIndex: signed(7, 10, GAS_FAILED) || undefined,
  };
}

export const sen5x = defineChip({
  name: 'sen5x',
  aliases: ['sen50', 'sen54', 'sen55'],
  title: 'Sensirion air quality module for dust, VOCs, NOx, humidity and temperature',
  buses: ['i2c'],
  addresses: [0x69],
  evidence: 'reference',
  sources: ['Sensirion embedded-i2c-sen5x', 'ESPHome sen5x', 'ESPEasy P167'],
  notes: [
    'It needs 5 V, its SEL pin wired to ground, and a bus of at most 100 kHz. Readings begin 30 s after its fan starts.',
    'The SEN50 measures only dust, and the SEN54 has no NOx index.',
  ],
  settings: {},
  quantities: standard(
    'pm25',
    'pm1',
    'pm4',
    'pm10',
    'humidity',
    'temperature',
    'vocIndex',
    'noxIndex',
  ),
  resolution: () => ({
    pm1: 0.1,
    pm25: 0.1,
    pm4: 0.1,
    pm10: 0.1,
    humidity: 0.01,
    temperature: 0.005,
  }),

  resembles: (io) => answersCommand(io, () => identify(io)),
  identify,

  async read(io) {
    // It is left running if it is: stopping it would cost its gas indexes what they have learnt.
    if (!(await awaitSample(io))) {
      await sendCommand(io, START, SLOW_COMMAND_TIME);
      beginWarmUp(io);
      await io.waitFor(() => hasSample(io), 2 * SAMPLE_TIMEOUT, 200);
    }
    const left = warmUpLeft(io, WARM_UP);
    if (left > 0) throw warmingUp(left);
    const words = await askWords(io, READ_MEASUREMENT, COMMAND_TIME, 8);
    const status = await readStatus(io, READ_AND_CLEAR_STATUS);
    if (status & (FAN_FAILED | LASER_FAILED)) {
      const message = status & FAN_FAILED ? 'its fan is blocked or broken' : 'its laser has failed';
      throw new HardwareError('CORRUPT', `${message}. Check that it gets 5 V`, 'chip fault');
    }
    return decode(words, status);
  },

  commands: {
    clean: {
      label: 'Blow the dust out of its fan',
      fields: {},
      async run(io) {
        await sendCommand(io, CLEAN_FAN, COMMAND_TIME);
        return { cleaning: Boolean((await readStatus(io, READ_STATUS)) & CLEANING) };
      },
    },
  },
});

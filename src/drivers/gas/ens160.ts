import { HardwareError } from '../../core/errors';
import { defineChip } from '../chip';
import { warmingUp } from '../chip-errors';
import { standard } from '../quantities';
import {
  compensateCommand,
  COMPENSATION_NOTE,
  EARLY_VALUES_HINT,
  earlyValuesSetting,
  ESTIMATE_NOTE,
} from './voc';

const ID = 0x00;
const MODE = 0x10;
const AIR = 0x13;
const STATUS = 0x20;
const RESULTS = 0x21;
/** The part numbers 0x0160 and 0x0161, the low byte first. */
const IDS = [0x6001, 0x6101];
const [IDLE, MEASURING] = [0x01, 0x02];
const [RUNNING, FAILED, VALIDITY, NEW_DATA] = [0x80, 0x40, 0x0c, 0x02];
const INVALID = 0x0c;
/** By the validity bits. */
const WAITS: Record<number, string> = {
  0x04: 'That takes up to 3 minutes',
  0x08: 'That takes an hour, until it has once run for a whole day',
};
const MODE_TIME = 10;

export const ens160 = defineChip({
  name: 'ens160',
  aliases: ['ens161'],
  title: 'ScioSense air quality sensor for VOCs',
  buses: ['i2c', 'spi'],
  addresses: [0x53, 0x52],
  spi: {
    modes: [0],
    maxSpeed: 1_000_000,
    header: (register, { read }) => [(register << 1) | Number(read)],
  },
  evidence: 'reference',
  sources: [
    'ScioSense ens16x-arduino',
    'ESPHome ens160_base',
    'esphome/issues issue 5355',
    'iotempire/iotempower issue 119',
  ],
  notes: [
    'It warms up for 3 minutes. A new chip takes an hour at every start, until it has once run for a whole day.',
    `The air quality index runs from 1 (excellent) to 5 (unhealthy). ${ESTIMATE_NOTE}`,
    COMPENSATION_NOTE,
  ],
  settings: { earlyValues: earlyValuesSetting },
  quantities: standard('voc', 'equivalentCo2', 'airQualityIndex'),
  resolution: () => ({ voc: 1, equivalentCo2: 1 }),

  identify: async (io) => void (await io.expectId(ID, IDS, 2)),

  async setUp(io) {
    io.watch(MODE, MEASURING);
    // To start it again would start its warm-up again.
    const isRunning = ((await io.readRegister(STATUS)) & (RUNNING | FAILED)) === RUNNING;
    if (isRunning && (await io.watchesHold())) return;
    for (const mode of [IDLE, MEASURING]) {
      await io.writeRegister(MODE, mode);
      await io.sleep(MODE_TIME);
    }
  },

  // Owners find that it can stop while its mode stays as it was.
  isSetUp: async (io) => Boolean((await io.readRegister(STATUS)) & RUNNING),

  async read(io, { earlyValues }) {
    const hasNews = async () => {
      const status = await io.readRegister(STATUS);
      return (status & (NEW_DATA | FAILED)) !== 0 && status;
    };
    const status = await io.waitFor(hasNews, 2500, 100);
    if (status & FAILED || (status & VALIDITY) === INVALID) {
      const message = 'it marks its values as invalid. Check its power supply';
      throw new HardwareError('CORRUPT', message, 'no valid value');
    }
    const wait = WAITS[status & VALIDITY];
    if (wait && !earlyValues) throw warmingUp(`${wait}. ${EARLY_VALUES_HINT}`);
    const results = await io.readRegisters(RESULTS, 5);
    const equivalentCo2 = results.readUInt16LE(3);
    if (equivalentCo2 === 0) return {};
    return {
      voc: results.readUInt16LE(1),
      equivalentCo2,
      airQualityIndex: results.readUInt8() & 7,
    };
  },

  commands: {
    compensate: compensateCommand((io, { temperature, humidity }) => {
      const bytes = Buffer.alloc(4);
      bytes.writeUInt16LE(Math.round(64 * (temperature + 273.15)), 0);
      bytes.writeUInt16LE(Math.round(512 * humidity), 2);
      return io.writeRegister(AIR, bytes);
    }),
  },
});

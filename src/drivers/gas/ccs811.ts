import { HardwareError } from '../../core/errors';
import { integer } from '../../core/fields';
import { defineChip, defineCommand } from '../chip';
import { warmingUp } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { standard } from '../quantities';
import {
  compensateCommand,
  COMPENSATION_NOTE,
  EARLY_VALUES_HINT,
  earlyValuesSetting,
  ESTIMATE_NOTE,
} from './voc';
import { beginWarmUp, warmUpLeft } from './warm-up';

const STATUS = 0x00;
const MODE = 0x01;
const RESULTS = 0x02;
const AIR = 0x05;
const BASELINE = 0x11;
const ID = 0x20;
const ERRORS = 0xe0;
const START_FIRMWARE = 0xf4;
const [FIRMWARE_RUNS, FIRMWARE_VALID, DATA_READY, HAS_ERROR] = [0x80, 0x10, 0x08, 0x01];
/** The heater and the sensing layer. The other errors only tell of a request that it did not know. */
const SENSOR_ERRORS = 0x38;
const EVERY_SECOND = 0x10;
const [LOWEST_CO2, HIGHEST_CO2] = [400, 32768];
const WARM_UP = 20 * 60_000;

const fault = (message: string) => new HardwareError('CORRUPT', message, 'chip fault');

/** It powers up in its boot loader. */
async function start(io: ChipIo): Promise<void> {
  const status = await io.readRegister(STATUS);
  if (!(status & FIRMWARE_RUNS)) {
    if (!(status & FIRMWARE_VALID)) throw fault('it has no valid firmware. Check the bus speed');
    await io.write(START_FIRMWARE);
    await io.sleep(2);
  }
  io.watch(MODE, EVERY_SECOND);
  if (await io.watchesHold()) return;
  beginWarmUp(io);
  await io.writeRegister(MODE, EVERY_SECOND);
}

async function checkedStatus(io: ChipIo): Promise<number> {
  const status = await io.readRegister(STATUS);
  if (status & HAS_ERROR && (await io.readRegister(ERRORS)) & SENSOR_ERRORS) {
    throw fault('it reports a fault in its heater or sensing layer. Check its power supply');
  }
  return status;
}

export const ccs811 = defineChip({
  name: 'ccs811',
  title: 'ams air quality sensor for VOCs',
  buses: ['i2c'],
  addresses: [0x5a, 0x5b],
  evidence: 'kernel',
  sources: ['Linux drivers/iio/chemical/ccs811.c', 'maarten-pennings/CCS811', 'ESPHome ccs811'],
  notes: [
    'Its WAK pin must be wired to ground. It holds the clock, which the I2C hardware of a Raspberry Pi mishandles: use a software bus there, with `dtoverlay=i2c-gpio`.',
    `It warms up for 20 minutes, and a new chip drifts for two days. One that is found running is taken to be warm. ${ESTIMATE_NOTE}`,
    COMPENSATION_NOTE,
  ],
  settings: { earlyValues: earlyValuesSetting },
  quantities: standard('voc', 'equivalentCo2'),
  resolution: () => ({ voc: 1, equivalentCo2: 1 }),

  identify: async (io) => void (await io.expectId(ID, [0x81])),
  setUp: start,

  async read(io, { earlyValues }) {
    await checkedStatus(io);
    const left = warmUpLeft(io, WARM_UP);
    if (left > 0 && !earlyValues) {
      throw warmingUp(`That takes ${Math.ceil(left / 60_000)} min more. ${EARLY_VALUES_HINT}`);
    }
    const hasSample = async () => {
      const results =
        (await checkedStatus(io)) & DATA_READY ? await io.readRegisters(RESULTS, 4) : undefined;
      // Its first samples are zero.
      return results?.readUInt16BE() ? results : undefined;
    };
    const results = await io.waitFor(hasSample, 6000, 200);
    const equivalentCo2 = results.readUInt16BE(0);
    if (equivalentCo2 < LOWEST_CO2 || equivalentCo2 > HIGHEST_CO2) return {};
    return { voc: results.readUInt16BE(2), equivalentCo2 };
  },

  commands: {
    compensate: compensateCommand(async (io, { temperature, humidity }) => {
      const bytes = Buffer.alloc(4);
      bytes.writeUInt16BE(Math.round(512 * humidity), 0);
      bytes.writeUInt16BE(Math.round(512 * (temperature + 25)), 2);
      await start(io);
      await io.writeRegister(AIR, bytes);
    }),
    baseline: defineCommand({
      label: 'Read or restore what it takes for clean air',
      fields: {
        baseline: integer('Baseline', undefined, {
          min: 0,
          max: 0xffff,
          hint: 'Leave this empty to read it. Restore it only once the chip is warm.',
        }),
      },
      async run(io, { baseline }) {
        await start(io);
        if (baseline !== undefined)
          await io.writeRegister(BASELINE, [baseline >> 8, baseline & 0xff]);
        return { baseline: (await io.readRegisters(BASELINE, 2)).readUInt16BE() };
      },
    }),
  },
});

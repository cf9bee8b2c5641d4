import { HardwareError } from '../../core/errors';
import { flag } from '../../core/fields';
import { defineChip } from '../chip';
import { wrongChip } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { unitless } from '../quantities';
import { MOISTURE_FIELDS, moistureOf, moistureStep, soilQuantities } from './moisture';

const CAPACITANCE = 0x00;
const MEASURE_LIGHT = 0x03;
const LIGHT = 0x04;
const TEMPERATURE = 0x05;
const VERSION = 0x07;
const BUSY = 0x09;
/** It times how long its LED takes to discharge, which is longest in the dark. */
const LONGEST_LIGHT_TIME = 9000;

/** With a pause between the two transfers, it need not stretch the clock. */
async function ask(io: ChipIo, command: number, length: number): Promise<Buffer> {
  await io.write(command);
  await io.sleep(20);
  return io.read(length);
}

async function whenIdle(io: ChipIo, timeout: number): Promise<void> {
  await io.waitFor(async () => (await ask(io, BUSY, 1)).readUInt8() === 0, timeout, 50);
}

/** A request gives the result of the one before, and starts a new measurement. */
async function measure(io: ChipIo, command: number): Promise<number> {
  await ask(io, command, 2);
  await whenIdle(io, LONGEST_LIGHT_TIME);
  return (await ask(io, command, 2)).readInt16BE();
}

async function measureDarkness(io: ChipIo): Promise<number> {
  await io.write(MEASURE_LIGHT);
  await whenIdle(io, LONGEST_LIGHT_TIME);
  const darkness = (await ask(io, LIGHT, 2)).readUInt16BE();
  io.rereadIf(darkness === 0 || darkness === 0xffff);
  return darkness;
}

const quantities = (isCalibrated: boolean, light: boolean) => ({
  ...soilQuantities(isCalibrated),
  ...(light && unitless('darkness')),
});

export const chirp = defineChip({
  name: 'chirp',
  title: 'Catnip Electronics soil moisture, temperature and light sensor',
  buses: ['i2c'],
  addresses: [0x20],
  evidence: 'reference',
  sources: ['The firmware in Miceuz/i2c-moisture-sensor', 'Mycodo inputs/chirp.py'],
  notes: [
    'Its capacitance is about 300 in air. If a Raspberry Pi gives errors, slow its I2C bus down to 30 kHz.',
  ],
  settings: {
    ...MOISTURE_FIELDS,
    light: flag('Measure the light too', false, {
      hint: 'This adds darkness, from 0 in bright light to 65535, and can take seconds.',
    }),
  },
  quantities: quantities(true, true),
  quantitiesFor: ({ dry, light }) => quantities(dry !== undefined, light),
  resolution: (settings) => ({ moisture: moistureStep(settings), temperature: 0.1 }),

  async identify(io) {
    if (((await ask(io, VERSION, 1)).readUInt8() & 0xf0) !== 0x20) {
      throw wrongChip('it does not give a firmware version from 2.0 to 2.15');
    }
  },

  async read(io, settings) {
    const capacitance = await measure(io, CAPACITANCE);
    const tenths = await measure(io, TEMPERATURE);
    // A reply that it had not prepared is all ones, which is also −0.1 °C.
    io.rereadIf(tenths === -1);
    if (capacitance < 0 || capacitance > 2046 || tenths < -500 || tenths > 1250) {
      const message = 'its reply is garbled. Check the cable, or slow the bus down to 30 kHz';
      throw new HardwareError('CORRUPT', message, 'garbled reply');
    }
    return {
      moisture: moistureOf(capacitance, settings),
      capacitance,
      temperature: tenths / 10,
      darkness: settings.light ? await measureDarkness(io) : undefined,
    };
  },
});

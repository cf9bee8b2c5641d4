import { HardwareError } from '../../core/errors';
import { signExtend } from '../../core/numbers';
import { addressRange, defineChip } from '../chip';
import { wrongChip } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { MOISTURE_FIELDS, moistureOf, moistureStep, soilQuantities } from './moisture';

// Each is a module and a function in it.
const HARDWARE_ID = [0x00, 0x01];
const TEMPERATURE = [0x00, 0x04];
const TOUCH = [0x0f, 0x10];
const SAMD_CHIP = 0x55;
const MOST_COUNTS = 4095;
const [COLDEST, HOTTEST] = [-40, 125];
const ATTEMPTS = 4;
const SHARED_ADDRESS =
  'The soil sensor tells its identity only after two bytes are written. At its own address of 0x36 there is no doubt.';

/** Its firmware needs time to prepare a reply, and sends its previous one when read too soon. */
async function ask(io: ChipIo, request: number[], length: number): Promise<Buffer> {
  await io.write(...request);
  await io.sleep(8);
  return io.read(length);
}

/** Now and then it answers with all ones, above all on a Raspberry Pi. */
async function readCapacitance(io: ChipIo): Promise<number> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const counts = (await ask(io, TOUCH, 2)).readUInt16BE();
    if (counts <= MOST_COUNTS) return counts;
  }
  const message = 'it gives no valid capacitance. Check the cable, or slow the bus down';
  throw new HardwareError('CORRUPT', message, 'no valid value');
}

async function readTemperature(io: ChipIo): Promise<number | undefined> {
  // Adafruit's Python driver ignores the top two bits, so the sign is taken from the third.
  const counts = signExtend((await ask(io, TEMPERATURE, 4)).readUInt32BE(), 30);
  const celsius = counts / 65536;
  // A reply that it had not prepared is all ones.
  return counts !== -1 && celsius >= COLDEST && celsius < HOTTEST ? celsius : undefined;
}

export const seesawSoil = defineChip({
  name: 'seesaw-soil',
  aliases: ['stemma-soil'],
  title: 'Adafruit STEMMA soil moisture and temperature sensor',
  buses: ['i2c'],
  addresses: addressRange(0x36, 0x39),
  evidence: 'reference',
  sources: [
    'The firmware in adafruit/seesaw',
    'adafruit/Adafruit_CircuitPython_seesaw',
    'adafruit/Adafruit_Blinka issue 84',
  ],
  notes: [
    'Its capacitance runs from about 300 in air to about 1015 when wet. The temperature is that of its processor, above the soil.',
  ],
  lookalikes: {
    aht10: SHARED_ADDRESS,
    dht20: SHARED_ADDRESS,
    pcf8574: SHARED_ADDRESS,
    tsl2561: SHARED_ADDRESS,
  },
  settings: MOISTURE_FIELDS,
  quantities: soilQuantities(true),
  quantitiesFor: ({ dry }) => soilQuantities(dry !== undefined),
  resolution: (settings) => ({ moisture: moistureStep(settings), temperature: 0.1 }),

  // Another chip would store the second byte of a request, so those are ruled out first.
  resembles: () => Promise.resolve('maybe'),

  async identify(io) {
    if ((await ask(io, HARDWARE_ID, 1)).readUInt8() !== SAMD_CHIP) {
      throw wrongChip('it does not give the identity of a soil sensor by Adafruit');
    }
  },

  async read(io, settings) {
    const capacitance = await readCapacitance(io);
    return {
      moisture: moistureOf(capacitance, settings),
      capacitance,
      temperature: await readTemperature(io),
    };
  },
});

// An SMBus chip: each word comes with a packet error code, which covers the address and command too.
import { crc8 } from '../../core/crc';
import { HardwareError } from '../../core/errors';
import { decimal } from '../../core/fields';
import { round } from '../../core/numbers';
import { defineChip, defineCommand } from '../chip';
import { badChecksum } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { STANDARD } from '../quantities';

const AMBIENT = 0x06;
const OBJECT = 0x07;
const EMISSIVITY = 0x24;
const ERROR = 0x8000;
const EEPROM_TIME = 20;
const START_TIME = 250;

function errorCode(io: ChipIo, bytes: number[]): number {
  return crc8(Uint8Array.of(io.address! << 1, ...bytes), 0x00, 0x07);
}

async function readWord(io: ChipIo, register: number): Promise<number> {
  const reply = await io.readRegisters(register, 3);
  const code = errorCode(io, [register, (io.address! << 1) | 1, ...reply.subarray(0, 2)]);
  if (code !== reply[2]) throw badChecksum(reply);
  return reply.readUInt16LE();
}

async function writeEeprom(io: ChipIo, register: number, word: number): Promise<void> {
  const bytes = [register, word & 0xff, word >> 8];
  await io.write(...bytes, errorCode(io, bytes));
  await io.sleep(EEPROM_TIME);
}

async function readTemperature(io: ChipIo, register: number): Promise<number | undefined> {
  // Zero would be 0 K: the chip has not measured yet.
  const word = await io.waitFor(
    async () => (await readWord(io, register)) || false,
    2 * START_TIME,
    50,
  );
  return word & ERROR ? undefined : word / 50 - 273.15;
}

export const mlx90614 = defineChip({
  name: 'mlx90614',
  title: 'Melexis infrared thermometer, which measures without contact',
  buses: ['i2c'],
  addresses: [0x5a],
  evidence: 'kernel',
  sources: ['Linux drivers/iio/temperature/mlx90614.c', 'ESPHome mlx90614'],
  notes: [
    'The temperature is that of what it points at, and the ambient temperature is its own.',
    'It needs a bus of at most 100 kHz. Shiny surfaces read too low until the emissivity command has stored their emissivity in the chip.',
  ],
  settings: {},
  quantities: { temperature: STANDARD.temperature, ambientTemperature: STANDARD.temperature },
  resolution: () => ({ temperature: 0.02, ambientTemperature: 0.02 }),

  async identify(io) {
    await readWord(io, AMBIENT);
    await readWord(io, EMISSIVITY);
  },

  read: async (io) => ({
    temperature: await readTemperature(io, OBJECT),
    ambientTemperature: await readTemperature(io, AMBIENT),
  }),

  commands: {
    emissivity: defineCommand({
      label: 'Read or store the emissivity',
      fields: {
        emissivity: decimal('Emissivity', undefined, {
          min: 0.1,
          max: 1,
          hint: 'Leave this empty to read it. Switch the chip off and on after a change.',
        }),
      },
      async run(io, { emissivity }) {
        const stored = await readWord(io, EMISSIVITY);
        const wanted = emissivity === undefined ? stored : Math.round(emissivity * 0xffff);
        if (wanted !== stored) {
          // A cell must be erased first.
          await writeEeprom(io, EMISSIVITY, 0);
          await writeEeprom(io, EMISSIVITY, wanted);
          if ((await readWord(io, EMISSIVITY)) !== wanted) {
            const message = 'it did not store the emissivity. Check its power, and try again';
            throw new HardwareError('CORRUPT', message, 'not stored');
          }
        }
        return { emissivity: round(wanted / 0xffff, 4) };
      },
    }),
  },
});

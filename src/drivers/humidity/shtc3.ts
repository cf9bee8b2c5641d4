import { defineChip } from '../chip';
import { wrongChip } from '../chip-errors';
import { unlessRefused, type ChipIo } from '../chip-io';
import { standard } from '../quantities';
import { answersCommand, askWords, sendCommand } from '../sensirion';

const WAKE_UP = 0x3517;
const READ_ID = 0xefc8;
/** Temperature first, and without clock stretching. */
const MEASURE = 0x7866;
const CONVERSION_TIME = 15;

async function identify(io: ChipIo): Promise<void> {
  // Other programs leave an SHTC3 asleep, and deaf to all else. The SHTC1 lacks this command.
  await unlessRefused(sendCommand(io, WAKE_UP, 1));
  if (((await askWords(io, READ_ID, 0, 1)).readUInt16BE() & 0x3f) !== 0x07) {
    throw wrongChip('its identity is not that of this chip. Check the choice of chip');
  }
}

export const shtc3 = defineChip({
  name: 'shtc3',
  aliases: ['shtc1', 'shtw1'],
  title: 'Sensirion humidity and temperature sensor',
  buses: ['i2c'],
  addresses: [0x70],
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/shtc1.c', 'ESPHome shtcx'],
  notes: ['Its address is also the first of a TCA9548A multiplexer, which must then get another.'],
  settings: {},
  quantities: standard('temperature', 'humidity'),
  resolution: () => ({ temperature: 175 / 65536, humidity: 100 / 65536 }),

  async resembles(io) {
    // Once any waiting result is read, it has nothing to send. A multiplexer always has.
    await unlessRefused(io.read(6));
    const unasked = await unlessRefused(io.read(2));
    if (unasked?.some((byte) => byte !== 0xff)) return 'no';
    return answersCommand(io, () => identify(io));
  },
  identify,

  async read(io) {
    const words = await askWords(io, MEASURE, CONVERSION_TIME, 2);
    return {
      temperature: -45 + (175 * words.readUInt16BE(0)) / 65536,
      humidity: (100 * words.readUInt16BE(2)) / 65536,
    };
  },
});

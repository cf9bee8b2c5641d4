import { HardwareError } from '../../core/errors';
import { defineChip } from '../chip';
import { expectSample } from '../chip-errors';
import { standard } from '../quantities';

const CONVERSION_TIME = 50;
const FULL_SCALE = 2 ** 14 - 2;
const STALE = 1;
const FAULTS: Record<number, string> = { 2: 'is in command mode', 3: 'reports a fault' };

export const hih6130 = defineChip({
  name: 'hih6130',
  rare: true,
  aliases: ['hih6131'],
  title: 'Honeywell humidity and temperature sensor',
  buses: ['i2c'],
  addresses: [0x27],
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/hih6130.c', 'RIOT drivers/hih6130'],
  settings: {},
  quantities: standard('temperature', 'humidity'),
  resolution: () => ({ temperature: 165 / FULL_SCALE, humidity: 100 / FULL_SCALE }),

  // A result that has been read is marked as stale from then on.
  async resembles(io) {
    await io.read(4);
    const reply = await io.read(4);
    const repeats = reply.readUInt16BE(0) === reply.readUInt16BE(2);
    return repeats || reply.readUInt8() >> 6 === 0 ? 'no' : 'maybe';
  },

  async read(io) {
    // Any write starts a measurement. Not every adapter can make an empty one.
    await io.write(0);
    await io.sleep(CONVERSION_TIME);
    const fresh = async () => {
      const bytes = await io.read(4);
      return bytes.readUInt8() >> 6 !== STALE && bytes;
    };
    const reply = expectSample(await io.waitFor(fresh, 100, 10));
    const fault = FAULTS[reply.readUInt8() >> 6];
    if (fault)
      throw new HardwareError('CORRUPT', `it ${fault}. Switch it off and on`, 'chip fault');
    const scale = (counts: number, span: number, zero: number) =>
      counts > FULL_SCALE ? undefined : zero + (span * counts) / FULL_SCALE;
    return {
      temperature: scale(reply.readUInt16BE(2) >> 2, 165, -40),
      humidity: scale(reply.readUInt16BE(0), 100, 0),
    };
  },
});

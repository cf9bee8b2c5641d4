import { HardwareError } from '../../core/errors';
import { defineChip } from '../chip';
import { silentSpi } from '../chip-errors';
import { standard } from '../quantities';

const ALWAYS_LOW = 0x8002;
const OPEN_INPUT = 0x0004;
const FULL_SCALE = 4095;
const CONVERSION_TIME = 220;

export const max6675 = defineChip({
  name: 'max6675',
  title: 'Maxim type K thermocouple converter',
  buses: ['spi'],
  addresses: [],
  spi: { modes: [0], maxSpeed: 4_000_000 },
  evidence: 'kernel',
  sources: ['Linux drivers/iio/temperature/maxim_thermocouple.c', 'ESPHome max6675'],
  settings: {},
  quantities: standard('temperature'),
  resolution: () => ({ temperature: 0.25 }),

  async read(io) {
    // The end of a transfer starts a conversion; the one that it holds now may be of any age.
    await io.exchange([0, 0]);
    await io.sleep(CONVERSION_TIME);
    const reply = await io.exchange([0, 0]);
    const word = reply.readUInt16BE();
    if (word & ALWAYS_LOW) throw silentSpi(reply);
    if (word & OPEN_INPUT) {
      const message = 'the thermocouple is open. Check its leads, and that T− is grounded';
      throw new HardwareError('CORRUPT', message, 'open circuit');
    }
    const counts = word >> 3;
    if (counts === 0) throw silentSpi(reply, 'It also sends this at 0 °C and below');
    return { temperature: counts < FULL_SCALE ? counts / 4 : undefined };
  },
});

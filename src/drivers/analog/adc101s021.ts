import { decimal, flag } from '../../core/fields';
import { defineChip } from '../chip';
import { silentSpi } from '../chip-errors';
import { standard } from '../quantities';

/** In mode 0, four zeros come before the ten bits, and two after. */
const LEADING_ZEROS = 0xf000;

export const adc101s021 = defineChip({
  name: 'adc101s021',
  title: 'Texas Instruments 10-bit ADC',
  buses: ['spi'],
  addresses: [],
  spi: { modes: [0], maxSpeed: 4_000_000 },
  evidence: 'kernel',
  sources: ['Linux drivers/iio/adc/ad7476.c', 'RobTillaart/ADC081S'],
  settings: {
    vref: decimal('Supply', 3.3, { min: 0.001, unit: 'V', hint: 'It is also the full scale.' }),
    acceptZero: flag('Accept 0 V', true, {
      hint: 'A missing chip can read as 0 V too. Switch this off if the input is never at 0 V, or put a pull-up on MISO.',
    }),
  },
  quantities: standard('voltage'),
  resolution: ({ vref }) => ({ voltage: vref / 1024 }),

  async read(io, { vref, acceptZero }) {
    // The first conversion after a power-up or a shutdown is not valid, and neither can be seen.
    await io.exchange([0, 0]);
    const reply = await io.exchange([0, 0]);
    const word = reply.readUInt16BE();
    if (word & LEADING_ZEROS) throw silentSpi(reply);
    if (word === 0 && !acceptZero) {
      throw silentSpi(reply, 'If the input can be at 0 V, switch on acceptZero');
    }
    io.raw = { voltage: word >> 2 };
    return { voltage: (vref * (word >> 2)) / 1024 };
  },
});

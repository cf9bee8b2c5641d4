import { MULTIPLEXERS } from '../transports/i2c/multiplexers';
import { addressRange, defineChip } from './chip';

/** Listed so that a scan names it and leaves its channels off. `hw-i2c` is what drives it. */
export const tca9548a = defineChip({
  name: 'tca9548a',
  aliases: Object.keys(MULTIPLEXERS).filter((name) => name !== 'tca9548a'),
  title: 'I2C multiplexer: add an I2C bus for each of its channels',
  buses: ['i2c'],
  addresses: addressRange(0x70, 0x77),
  evidence: 'kernel',
  sources: ['Linux drivers/i2c/muxes/i2c-mux-pca954x.c', 'ESPHome components/tca9548a'],
  settings: {},
  quantities: {},
  takesAnyByte: true,
});

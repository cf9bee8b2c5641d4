import { decimal, integer, type FieldOptions } from '../../core/fields';

/** Which output of a PWM chip a node drives. */
export const channelFields = (options: FieldOptions = {}) => ({
  channel: integer('Channel', 0, {
    ...options,
    min: 0,
    max: 1023,
    hint: 'A PCA9685 has channels 0 to 15. On a Raspberry Pi, GPIO 18 and 19 are channels 0 and 1, or 2 and 3 on model 5. On an Arduino, it is the number of the pin, such as 3.',
  }),
  frequency: decimal('Frequency', undefined, {
    ...options,
    min: 0.1,
    max: 10e6,
    unit: 'Hz',
    advanced: true,
    placeholder: '1000, or 50 for a servo',
    hint: 'A four-wire computer fan wants 25000 Hz. For a PCA9685, set the frequency in its PWM chip node.',
  }),
});

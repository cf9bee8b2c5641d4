import { choice, connection, decimal, required } from '../../../core/fields';
import { FIRMATA_LABEL, firmataLink, simulatedBoard } from '../../firmata/firmata-fields';
import { appearanceOf } from '../../shared/appearance';
import { devicePath, i2cAddress } from '../../shared/bus-fields';

const onPca9685 = { when: { backend: ['pca9685'] } };

const form = {
  backend: choice('Backend', ['linux', 'pca9685', 'firmata', 'simulated'], 'linux', {
    labels: {
      linux: "This computer's own PWM pins (Linux)",
      pca9685: 'A PCA9685 board on I2C',
      firmata: FIRMATA_LABEL,
      simulated: 'Simulated, with no hardware',
    },
  }),
  path: devicePath('Chip', '/sys/class/pwm/pwmchip', '0', {
    when: { backend: ['linux'] },
    find: 'pwm-chips',
    hint: 'On a Raspberry Pi, first add dtoverlay=pwm-2chan to config.txt and restart.',
  }),
  link: firmataLink,
  bus: required(connection('I2C bus', 'hw-i2c', onPca9685)),
  address: i2cAddress({ ...onPca9685, perMessage: false, placeholder: '0x40' }),
  frequency: decimal('Frequency', 50, {
    ...onPca9685,
    min: 24,
    max: 1526,
    unit: 'Hz',
    hint: 'All 16 channels share it. Servos need 50 Hz. For LEDs and motors, choose about 1000 Hz.',
  }),
  oscillator: decimal('Oscillator', 25, {
    ...onPca9685,
    min: 20,
    max: 30,
    unit: 'MHz',
    advanced: true,
    hint: 'Real chips run at 23 to 27 MHz. If you have measured yours, servo pulses become exact.',
  }),
};

export default form;

export const appearance = appearanceOf(form, {
  group: 'config',
  title: 'PWM chip',
  manual: 'pwm.md',
  simulated: simulatedBoard,
  describe: ({ backend, path }) => (backend === 'linux' ? path?.split('/').at(-1) : backend),
});

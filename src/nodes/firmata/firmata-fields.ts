// What the I2C, GPIO and PWM config nodes share for their Firmata backend.
import { connection, required, type Raw } from '../../core/fields';
import { BAUD_RATE, TCP_PORT } from '../../transports/firmata/protocol';

export const FIRMATA_LABEL = 'An Arduino with Firmata, on USB or the network';

/** What a link that is added for a board starts with. */
export const FIRMATA_LINKS = {
  'hw-serial': {
    baudRate: BAUD_RATE,
    framing: 'none',
    suffix: '',
    encoding: 'buffer',
    farEnd: 'firmata',
  },
  'hw-tcp': { port: TCP_PORT, farEnd: 'firmata' },
};

export const firmataLink = required(
  connection('Board is on', ['hw-serial', 'hw-tcp'], {
    when: { backend: ['firmata'] },
    hint: `Upload StandardFirmata to the board, and choose its serial port, at ${BAUD_RATE} baud. Choose the same one for all that this board does.`,
    startsWith: () => FIRMATA_LINKS,
  }),
);

const SIMULATED_ARDUINO = { name: 'Simulated Arduino', needs: { farEnd: 'firmata' } };

/** For an appearance's `simulated`. */
export const simulatedBoard = ({ backend }: Raw) =>
  backend === 'firmata' ? SIMULATED_ARDUINO : undefined;

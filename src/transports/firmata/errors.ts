import { HardwareError } from '../../core/errors';
import type { Link } from '../link/link';
import { BAUD_RATE } from './protocol';

export const UPLOAD_FIRMATA =
  'upload StandardFirmata to it (in the Arduino IDE: File, Examples, Firmata)';

function isSerial({ connection, settings }: Link): boolean {
  return connection.transport.key?.startsWith('serial') || settings.protocol === 'rfc2217';
}

export function noFirmata(link: Link): HardwareError {
  const { baudRate } = link.settings;
  const start = `No Firmata board answers on ${link.connection.label}.`;
  if (isSerial(link) && baudRate !== BAUD_RATE) {
    const message = `${start} The port is set to ${baudRate} baud: set it to ${BAUD_RATE} for StandardFirmata, or 115200 for ConfigurableFirmata 3. If that does not help, check that it is the board's port, and ${UPLOAD_FIRMATA}`;
    return new HardwareError('NOT_FOUND', message, `no Firmata at ${baudRate} baud`);
  }
  const speed = isSerial(link)
    ? 'ConfigurableFirmata 3 needs 115200 baud'
    : `A serial adapter in between must be set to ${BAUD_RATE} baud`;
  const message = `${start} Check that the board is on and that this is its port, and ${UPLOAD_FIRMATA}. ${speed}`;
  return new HardwareError('NOT_FOUND', message, 'no Firmata');
}

export function boardSilent(label: string): HardwareError {
  const message = `${label} has stopped answering. Check its power and its cable. An I2C chip that holds SDA or SCL low also stops the firmware`;
  return new HardwareError('TIMEOUT', message, 'board silent');
}

export function boardRestarted(label: string): HardwareError {
  const message = `${label} has restarted, and is being set up again. If nobody reset it, check its power supply`;
  return new HardwareError('DISCONNECTED', message, 'board restarted');
}

export function pinHeld(name: string, holder: string): HardwareError {
  const message = `pin ${name} is held by ${holder}. Free it there, or choose another pin`;
  return new HardwareError('UNAVAILABLE', message, `held by ${holder}`);
}

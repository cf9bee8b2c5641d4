import { HardwareError, messageOf } from '../../core/errors';
import { thisPlace } from '../place';
import { toPermit, toProvide, type Access, type Steps } from '../remedies';

const PLUG_IN = 'Plug the device in';
const SERIAL_PORTS: Steps & Access = {
  subsystem: 'tty',
  group: 'dialout',
  onRaspberryPi: PLUG_IN,
  elsewhere: PLUG_IN,
};
const HEADER_PORT = /^\/dev\/(serial|ttyAMA|ttyS)\d+$/;
const FREE_HEADER_PORT =
  'Run "sudo raspi-config", and under Interface Options switch the serial port on and its login shell off';

export function toProvidePort(path: string): string {
  const onRaspberryPi = HEADER_PORT.test(path) ? FREE_HEADER_PORT : PLUG_IN;
  return toProvide(path, { ...SERIAL_PORTS, onRaspberryPi });
}

export function toPermitPort(path: string, code: string, place = thisPlace()): string {
  if (process.platform !== 'linux') return "Give Node-RED's user the right to read and write it";
  const remedy = toPermit(path, SERIAL_PORTS, code, place);
  // A login shell keeps its port for root.
  const mayBeConsole = place.kind === 'computer' && place.isRaspberryPi && HEADER_PORT.test(path);
  return mayBeConsole ? `${FREE_HEADER_PORT}. If that is done: ${remedy}` : remedy;
}

export function noPermission(path: string, code = 'EACCES'): HardwareError {
  const message = `No permission to open ${path}. ${toPermitPort(path, code)}`;
  return new HardwareError('PERMISSION', message);
}

export function portBusy(path: string): HardwareError {
  const message = `${path} is in use by another program or node. It opens as soon as that lets go; ModemManager and a serial console are common causes`;
  return new HardwareError('UNAVAILABLE', message, 'port busy');
}

/** The library's errors have no code, only the system's words. */
export function explainOpen(error: unknown, path: string): HardwareError {
  const reason = messageOf(error).replace(/^Error:? /, '');
  if (/Permission denied/i.test(reason)) return noPermission(path);
  if (/not permitted/i.test(reason)) return noPermission(path, 'EPERM');
  // Windows says "Access denied" of a port that is in use.
  if (/Cannot lock|busy|Access denied/i.test(reason)) return portBusy(path);
  if (/No such|not found|Input\/output|I\/O error/i.test(reason)) {
    return new HardwareError('NOT_FOUND', `No device answers at ${path} (${reason}). Plug it in`);
  }
  if (/baud|parity|bits|SetCommState/i.test(reason)) {
    const message = `${path} cannot use these line settings (${reason}). Mark and space parity and 1.5 stop bits need Windows`;
    return new HardwareError('INVALID', message, 'bad line settings');
  }
  return new HardwareError('UNAVAILABLE', `Cannot open ${path}: ${reason}`);
}

export function portGone(path: string): HardwareError {
  const message = `${path} has gone. Plug the device in again; the port then reopens by itself`;
  return new HardwareError('DISCONNECTED', message, 'unplugged');
}

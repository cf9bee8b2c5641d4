import { realpath, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { codeOf, HardwareError, invalid, show } from '../../core/errors';
import type { DeviceFile } from '../discovery/device-class';
import { isOfKind } from '../linux/device-file';
import { noPermission, toProvidePort } from './errors';
import { listSerialPorts, NO_PORT } from './list';

export interface PortChoice {
  path?: string;
  serialNumber?: string;
}

/** Ptys, and every device on macOS, have no entry in /sys and are known by their names. */
const TERMINALS = { subsystem: 'tty', pattern: /^(pts\/\d+$|tty|cu[.a]|rfcomm\d)/ };
const WINDOWS_PORT = /^(\\\\\.\\)?((COM|CNC[AB])\d+)$/i;

function whatExists(ports: DeviceFile[]): string {
  const names = ports.map(({ path, serialNumber }) =>
    serialNumber ? `${path} (serial number ${show(serialNumber)})` : path,
  );
  return `This computer has ${names.join(', ') || 'no serial port'}`;
}

const present = async () => whatExists(await listSerialPorts().catch(() => []));

export function pickBySerialNumber(ports: DeviceFile[], serialNumber: string): string {
  const wanted = serialNumber.toLowerCase();
  const matches = ports.filter((port) => port.serialNumber?.toLowerCase() === wanted);
  const [match, twin] = matches;
  if (!match) {
    const message = `No serial port has the serial number ${show(serialNumber)}. Plug the device in. ${whatExists(ports)}`;
    throw new HardwareError('NOT_FOUND', message, 'not plugged in');
  }
  if (!twin) return match.path;
  const paths = matches.map((port) => port.stablePath ?? port.path).join(', ');
  throw invalid(
    `${matches.length} serial ports have the serial number ${show(serialNumber)}: clear it, and set the path to one of ${paths}`,
  );
}

async function resolveTerminal(path: string): Promise<string | undefined> {
  if (process.platform === 'win32') return WINDOWS_PORT.exec(path)?.[2]?.toUpperCase();
  try {
    const real = await realpath(path);
    const { rdev } = await stat(real);
    // Major 5 holds /dev/tty, /dev/console and /dev/ptmx, under whatever name they were made.
    const system = process.platform === 'linux' && rdev >>> 8 === 5;
    const usable = !system && !NO_PORT.test(basename(real)) && (await isOfKind(real, TERMINALS));
    return usable ? real : undefined;
  } catch (error) {
    if (codeOf(error) === 'EACCES') throw noPermission(path);
    if (codeOf(error) !== 'ENOENT') return undefined;
    const message = `${path} does not exist. ${toProvidePort(path)}. ${await present()}`;
    throw new HardwareError('NOT_FOUND', message, 'not plugged in');
  }
}

/** The device to open now. Native code is never given anything but a serial port or a pty. */
export async function locatePort({ path = '', serialNumber }: PortChoice): Promise<string> {
  if (serialNumber) path = pickBySerialNumber(await listSerialPorts(), serialNumber);
  const device = await resolveTerminal(path);
  if (device) return device;
  const message = `${show(path)} is not a serial port. ${await present()}`;
  throw new HardwareError('INVALID', message, 'not a serial port');
}

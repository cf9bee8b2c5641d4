import { constants } from 'node:fs';
import { open, readdir, realpath, stat, type FileHandle } from 'node:fs/promises';
import { codeOf, HardwareError, invalid, messageOf } from '../../core/errors';
import { toPermit, toProvide, type Access, type Steps } from '../remedies';

/** A kind of character device, and what to tell someone who cannot open one. */
export interface DeviceKind extends Steps, Access {
  /** As in "is not an I2C bus". */
  noun: string;
  /** The names that such devices have in /dev. */
  pattern: RegExp;
  /** Ends the error for a device that does not exist. */
  lastResort?: string;
}

export async function listDevices(kind: DeviceKind): Promise<string[]> {
  const names = await readdir('/dev').catch(() => []);
  return names
    .filter((name) => kind.pattern.test(name))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((name) => `/dev/${name}`);
}

export function deviceNumbers(device: number): [major: number, minor: number] {
  return [(device >>> 8) & 0xfff, (device & 0xff) | ((device >>> 12) & 0xfff00)];
}

export async function isOfKind(
  path: string,
  kind: Pick<DeviceKind, 'pattern' | 'subsystem'>,
): Promise<boolean> {
  const info = await stat(path);
  if (!info.isCharacterDevice()) return false;
  const [major, minor] = deviceNumbers(info.rdev);
  const subsystem = await realpath(`/sys/dev/char/${major}:${minor}/subsystem`).catch(() => '');
  // A container may have no /sys; the name is then all that there is to go by.
  if (!subsystem) return kind.pattern.test((await realpath(path)).replace('/dev/', ''));
  return subsystem.endsWith(`/${kind.subsystem}`);
}

/** Checks the kind before opening, since opening alone sets some devices off, such as watchdogs. */
export async function openDevice(path: string, kind: DeviceKind): Promise<FileHandle> {
  if (process.platform !== 'linux') {
    const message = `${path} needs Linux. Choose the simulated backend on this computer`;
    throw new HardwareError('UNAVAILABLE', message, 'needs Linux');
  }
  try {
    if (await isOfKind(path, kind)) return await open(path, constants.O_RDWR);
  } catch (error) {
    throw await explain(error, path, kind);
  }
  throw invalid(`${path} is not ${kind.noun}. ${await whatExists(kind)}`);
}

async function whatExists(kind: DeviceKind): Promise<string> {
  const others = await listDevices(kind);
  return others.length ? `This computer has ${others.join(', ')}` : 'This computer has none';
}

async function explain(error: unknown, path: string, kind: DeviceKind): Promise<HardwareError> {
  const code = codeOf(error) ?? '';
  if (['EACCES', 'EPERM'].includes(code)) {
    const message = `No permission to open ${path}. ${toPermit(path, kind, code)}`;
    return new HardwareError('PERMISSION', message);
  }
  if (['ENOENT', 'ENODEV', 'ENXIO', 'ENOTDIR'].includes(code)) {
    const advice = [await whatExists(kind), toProvide(path, kind), kind.lastResort];
    const message = `${path} does not exist. ${advice.filter(Boolean).join('. ')}`;
    return new HardwareError('NOT_FOUND', message, `no ${path}`);
  }
  return new HardwareError('UNAVAILABLE', `Cannot open ${path}: ${messageOf(error)}`);
}

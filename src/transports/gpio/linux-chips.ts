// Which GPIO chips there are, and which one a name means.
import { HardwareError, invalid, show } from '../../core/errors';
import { listDevices, openDevice, type DeviceKind } from '../linux/device-file';
import { canonicalName } from '../linux/device-owners';
import { loadSyscalls } from '../linux/syscalls';
import { thisPlace } from '../place';
import { OR_SIMULATE, USE_FIRMATA } from '../remedies';
import { chipInfo } from './linux-calls';
import { explain } from './linux-lines';

export const GPIO_DEVICES: DeviceKind = {
  noun: 'a GPIO chip',
  pattern: /^gpiochip\d+$/,
  subsystem: 'gpio',
  group: 'gpio',
  onRaspberryPi: 'The header\'s chip is the one that "gpiodetect" lists as pinctrl-…',
  elsewhere: 'Most PCs have no pins of their own, but an Arduino or an expander chip adds some',
  insteadInAddOn: USE_FIRMATA,
  lastResort: OR_SIMULATE,
};

const DEFAULT_CHIP = '/dev/gpiochip0';
/** The chip behind the header of a Raspberry Pi 5, and of the earlier models. */
const HEADER_LABELS = [/^pinctrl-rp1/, /^pinctrl-bcm/];
/** The lines inside a Raspberry Pi 5, which switch its Wi-Fi and reach its boot flash. */
const INTERNAL_LABEL = /^gpio-brcmstb@/;

export interface FoundChip {
  path: string;
  label?: string;
  count?: number;
  error?: HardwareError;
}

async function describeChip(path: string) {
  const file = await openDevice(path, GPIO_DEVICES);
  try {
    await loadSyscalls('GPIO');
    return await chipInfo(file.fd);
  } finally {
    await file.close();
  }
}

export async function findChips(): Promise<FoundChip[]> {
  const describe = (path: string) =>
    describeChip(path).then(
      (info) => ({ path, ...info }),
      (error) => ({ path, error: explain(error) }),
    );
  return Promise.all((await listDevices(GPIO_DEVICES)).map(describe));
}

/** Why a chip is not among those found: it may be one that could not be opened. */
const firstError = (found: FoundChip[]) => found.find(({ error }) => error)?.error;

/** A chip's number may change when it is plugged in again or the kernel is updated; its label stays. */
function pathOfLabel(label: string, found: FoundChip[]): string {
  const [match, ...others] = found.filter(
    (chip) => chip.label?.toLowerCase() === label.toLowerCase(),
  );
  if (others.length) throw invalid(`Several GPIO chips are labelled ${show(label)}: give a path`);
  if (match) return match.path;
  const labels = found.map((chip) => chip.label).join(', ') || 'none';
  const message = `No GPIO chip is labelled ${show(label)}. This computer has ${labels}`;
  throw firstError(found) ?? new HardwareError('NOT_FOUND', message);
}

/** Flows store the default as a path, and on many Raspberry Pi 5 kernels that is an internal chip. */
function pathOfDefault(found: FoundChip[]): string {
  const [header] = HEADER_LABELS.flatMap((pattern) =>
    found.filter(({ label = '' }) => pattern.test(label)),
  );
  if (header) return header.path;
  const { label = '' } = found.find(({ path }) => path === DEFAULT_CHIP) ?? {};
  if (!INTERNAL_LABEL.test(label)) return DEFAULT_CHIP;
  const remedy =
    thisPlace().kind === 'container'
      ? 'Create the container with --device and the chip that "gpiodetect" on the host lists as pinctrl-rp1'
      : `To use it all the same, give its label, ${label}`;
  const message = `${DEFAULT_CHIP} has the computer's internal lines, and the header's chip is not here. ${remedy}`;
  throw firstError(found) ?? new HardwareError('NOT_FOUND', message, 'no header chip');
}

export function chipLocator(name: string): () => Promise<string> {
  return async () => {
    if (!name.startsWith('/')) return pathOfLabel(name, await findChips());
    return canonicalName(name) === DEFAULT_CHIP ? pathOfDefault(await findChips()) : name;
  };
}

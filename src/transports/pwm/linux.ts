// Linux's PWM class in sysfs. See Documentation/driver-api/pwm.rst.
import { constants } from 'node:fs';
import { access, readdir, readFile, realpath, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf, HardwareError, messageOf } from '../../core/errors';
import { poll } from '../../core/poller';
import { sleep } from '../../core/time';
import { thisPlace } from '../place';
import { notInAddOn, OR_SIMULATE, toEnable, toJoin, USE_FIRMATA } from '../remedies';
import { PwmChip } from './chip';
import type { PwmAdapter, PwmOutput } from './pwm';

const PWM_CLASS = '/sys/class/pwm';
/** A channel's files belong to root until udev has seen them. */
const UDEV_WAIT = { tries: 40, pause: 50 };
const PRESENCE_INTERVAL = 1000;

const read = async (path: string) => (await readFile(path, 'utf8')).trim();
const write = (path: string, value: number) =>
  writeFile(path, String(value), { flag: constants.O_WRONLY | constants.O_TRUNC });

export async function findPwmChips() {
  const names = await readdir(PWM_CLASS).catch(() => []);
  const describe = async (path: string) => ({
    path,
    channelCount: Number(await read(join(path, 'npwm')).catch(() => 0)),
    device: basename(await realpath(join(path, 'device')).catch(() => '')),
  });
  names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  return Promise.all(names.map((name) => describe(join(PWM_CLASS, name))));
}

const STEPS = {
  onRaspberryPi: 'Add dtoverlay=pwm-2chan to config.txt, and restart',
  elsewhere: "Add the board's PWM overlay to the device tree, or use a PCA9685",
};

export function toGetPwm(cause: 'missing' | 'denied', place = thisPlace()): string {
  if (place.kind === 'add-on') return notInAddOn(USE_FIRMATA);
  if (cause === 'missing') return toEnable(STEPS, place);
  const rule = "the udev rule from the manual's page on PWM";
  if (place.kind === 'container')
    return `Create the container with -v /sys:/sys, and with --group-add and the number of the host's gpio group. A host other than Raspberry Pi OS also needs ${rule}`;
  return place.isRaspberryPi ? toJoin('gpio') : `Add ${rule}. ${toJoin('gpio')}`;
}

async function explain(error: unknown, path: string): Promise<HardwareError> {
  const code = codeOf(error) ?? '';
  if (['ENOENT', 'ENODEV', 'ENOTDIR'].includes(code)) {
    const others = (await findPwmChips()).map((chip) => chip.path).join(', ') || 'no PWM chip';
    const message = `${path} does not exist. This computer has ${others}. ${toGetPwm('missing')}. ${OR_SIMULATE}`;
    return new HardwareError('NOT_FOUND', message, `no ${basename(path)}`);
  }
  if (['EROFS', 'EACCES', 'EPERM'].includes(code)) {
    const problem = code === 'EROFS' ? `${path} is read-only` : `No permission to use ${path}`;
    return new HardwareError('PERMISSION', `${problem}. ${toGetPwm('denied')}`);
  }
  const remedy =
    code === 'EBUSY'
      ? 'Another driver has the channel, or it shares its frequency with one that runs at another'
      : 'Check that the chip can make this frequency';
  const message = `The kernel's driver of ${path} refused (${messageOf(error)}). ${remedy}`;
  return new HardwareError('UNAVAILABLE', message, 'refused by the kernel');
}

function explained<T>(work: Promise<T>, path: string): Promise<T> {
  return work.catch(async (error) => Promise.reject(await explain(error, path)));
}

async function exportChannel(chip: string, channel: number): Promise<string> {
  const folder = join(chip, `pwm${channel}`);
  if (!(await stat(folder).catch(() => undefined))) await write(join(chip, 'export'), channel);
  const files = ['period', 'duty_cycle', 'enable'].map((name) => join(folder, name));
  for (let tries = UDEV_WAIT.tries; ; tries--) {
    try {
      await Promise.all(files.map((file) => access(file, constants.W_OK)));
      return folder;
    } catch (error) {
      if (tries === 0 || codeOf(error) !== 'EACCES') throw error;
      await sleep(UDEV_WAIT.pause);
    }
  }
}

async function openChannel(chip: string, channel: number, frequency: number): Promise<PwmOutput> {
  const folder = await exportChannel(chip, channel);
  const file = (name: string) => join(folder, name);
  const period = Math.round(1e9 / frequency);
  // Not every chip can change its polarity, and some start inverted.
  const isInverted = (await read(file('polarity')).catch(() => '')) === 'inversed';
  let isRunning = false;

  async function apply(duty: number): Promise<void> {
    const active = Math.round(period * (isInverted ? 1 - duty : duty));
    if (!isRunning && Number(await read(file('period'))) !== period) {
      // The kernel refuses any step that leaves the duty cycle above the period.
      if (Number(await read(file('duty_cycle'))) > active) await write(file('duty_cycle'), active);
      await write(file('period'), period);
    }
    await write(file('duty_cycle'), active);
    // It stays enabled at 0 too, since the level of a disabled output is not defined.
    if (!isRunning) await write(file('enable'), 1);
    isRunning = true;
  }
  return { period: period / 1000, write: (duty) => explained(apply(duty), folder) };
}

async function openAdapter(path: string, lost: (error: HardwareError) => void) {
  const channelCount = Number(await explained(read(join(path, 'npwm')), path));
  const { ino } = await explained(stat(path), path);
  const stop = poll(PRESENCE_INTERVAL, async () => {
    if ((await stat(path).catch(() => undefined))?.ino === ino) return;
    lost(new HardwareError('DISCONNECTED', `${path} has gone. Plug its chip in again`));
  });
  return {
    channelCount,
    open: (channel, frequency) => explained(openChannel(path, channel, frequency), path),
    close: () => Promise.resolve(stop()),
  } satisfies PwmAdapter;
}

const chips = new Map<string, PwmChip>();

/** Takes a chip's folder, or its name in /sys/class/pwm. Every config node for one gets the same owner. */
export function linuxPwm(name: string): PwmChip {
  const path = dirname(name) === '.' ? join(PWM_CLASS, name) : name;
  const chip =
    chips.get(path) ??
    new PwmChip({ label: path, simulated: false, open: (lost) => openAdapter(path, lost) });
  chips.set(path, chip);
  return chip;
}

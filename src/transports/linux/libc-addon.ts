// koffi has no binary for ARMv6, and cannot be built there or on 32-bit Debian 11. Those systems
// have gcc, which makes libc-addon.c into a module in a moment.
import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { codeOf, messageOf } from '../../core/errors';
import type { Libc } from './libc';

const SOURCE = join(__dirname, 'libc-addon.c');
const FLAGS = ['-O1', '-shared', '-fPIC', '-nostdlib', '-fno-stack-protector'];
const COMPILE_DEADLINE = 60_000;

let building: Promise<Libc> | undefined;

async function build(): Promise<Libc> {
  const folder = await mkdtemp(join(tmpdir(), 'hwflow-'));
  try {
    const file = join(folder, 'libc.node');
    await promisify(execFile)('gcc', [...FLAGS, '-o', file, SOURCE], {
      timeout: COMPILE_DEADLINE,
    });
    const addon = { exports: {} as Libc };
    process.dlopen(addon, file);
    return addon.exports;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The message of a failure completes "A C compiler can take its place, but". */
export function loadAddon(): Promise<Libc> {
  return (building ??= build().catch((error: NodeJS.ErrnoException) => {
    if (codeOf(error) !== 'ENOENT' || !error.syscall?.startsWith('spawn'))
      throw new Error(`that failed (${messageOf(error).trim().split('\n').at(-1)})`);
    // Looking again costs little, and finds a compiler that has been installed since.
    building = undefined;
    throw new Error('gcc is not installed');
  }));
}

import { constants } from 'node:os';
import { messageOf } from '../../core/errors';
import { packageUnusable, toInstall } from '../optional-module';
import { thisPlace } from '../place';
import { loadAddon } from './libc-addon';
import { loadKoffi } from './libc-koffi';
import type { Libc, LibcArgument, LibcFunction } from './libc';

export const POINTER_SIZE = ['arm', 'ia32', 'mips', 'mipsel', 'ppc', 's390'].includes(process.arch)
  ? 4
  : 8;

// Node.js has no name for this one, which many I2C adapters give for a missing acknowledge.
const EREMOTEIO = 121;

const GET_COMPILER = {
  computer: 'Install gcc, as with "sudo apt install gcc"',
  container: 'Use an image that has gcc, as the official ones do unless they are "minimal"',
  'add-on': "Add gcc to system_packages in the add-on's configuration, then restart the add-on",
};

let libc: Libc | undefined;

async function loadLibc(purpose: string): Promise<Libc> {
  const koffi = await loadKoffi();
  if ('exports' in koffi) return koffi.exports;
  try {
    return await loadAddon();
  } catch (error) {
    const { kind } = thisPlace();
    // The add-on's package list would leave out koffi's binary, and then fail to compile one.
    const canInstall = koffi.isAbsent && kind !== 'add-on';
    const remedy =
      `A C compiler can take its place, but ${messageOf(error)}. ${GET_COMPILER[kind]}` +
      (canInstall ? `. On a 64-bit system, this also works: ${toInstall('koffi')}` : '');
    throw packageUnusable('koffi', purpose, koffi.problem, remedy);
  }
}

/** Comes before any other call here. Fails with UNAVAILABLE, in a text that `purpose` starts. */
export async function loadSyscalls(purpose: string): Promise<void> {
  libc ??= await loadLibc(purpose);
}

function loaded(): Libc {
  if (libc) return libc;
  throw new Error('A system call was made before loadSyscalls');
}

function systemError(errno: number): Error {
  const named = Object.entries({ ...constants.errno, EREMOTEIO }).findLast(([, n]) => n === errno);
  const code = named?.[0] ?? `errno ${errno}`;
  return Object.assign(new Error(code), { code });
}

/** Runs on the thread pool. Fails with the errno's name in `code`. */
export function ioctl(fd: number, request: number, argument: Buffer | number): Promise<number> {
  return new Promise((resolve, reject) => {
    loaded().ioctlLater(fd, request, argument, (result) =>
      result < 0 ? reject(systemError(-result)) : resolve(result),
    );
  });
}

/** Runs on this thread, for calls that never wait. */
export function callLibcNow(name: LibcFunction, ...args: LibcArgument[]): number {
  const result = loaded()[name](...args);
  if (result < 0) throw systemError(-result);
  return result;
}

/**
 * Memory that the kernel may point into, and its address. Keep a request's structs and data in
 * one block, and pass that block to `ioctl`, so that all of it lives as long as the call.
 */
export function kernelMemory(size: number): { memory: Buffer; address: bigint } {
  // Its own ArrayBuffer lies outside the JavaScript heap, where nothing moves it.
  const memory = Buffer.from(new ArrayBuffer(size));
  return { memory, address: loaded().address(memory) };
}

/** A copy of bytes that the next request will overwrite. */
export function copyOut(memory: Buffer, at: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  // For a few bytes, a loop is quicker than a call into Node.js.
  for (let index = 0; index < length; index++) bytes[index] = memory[at + index]!;
  return bytes;
}

export function writePointer(memory: Buffer, offset: number, pointer: bigint, size: number): void {
  if (size === 8) memory.writeBigUInt64LE(pointer, offset);
  else memory.writeUInt32LE(Number(pointer), offset);
}

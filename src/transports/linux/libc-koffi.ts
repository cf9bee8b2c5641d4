import { constants } from 'node:os';
import { tryNative } from '../native-module';
import type { Loaded } from '../optional-module';
import type { Libc } from './libc';

/** The part of koffi in use, declared here so that the package builds without it. */
interface Koffi {
  load(library: null): { func(prototype: string): NativeFunction };
  address(memory: Buffer): bigint;
  errno(): number;
}

interface NativeFunction {
  (...args: unknown[]): number;
  async(...args: unknown[]): void;
}

const TRIAL = `const ioctl = native.load(null).func('int ioctl(int, unsigned long, void *)');
  const memory = Buffer.from(new ArrayBuffer(8));
  native.address(memory);
  ioctl(-1, 0, memory);
  await new Promise((resolve) => ioctl.async(-1, 0, memory, () => resolve(native.errno())));`;

function libcOf(koffi: Koffi): Libc {
  // The running process already holds libc, whatever its name is under glibc or musl.
  const library = koffi.load(null);
  const withErrno = (result: number) => (result < 0 ? -koffi.errno() : result);
  const now =
    (native: NativeFunction) =>
    (...args: unknown[]) =>
      withErrno(native(...args));
  const ioctlOfNumber = library.func('int ioctl(int, unsigned long, unsigned long)');
  const ioctlOfMemory = library.func('int ioctl(int, unsigned long, void *)');
  return {
    ioctl: now(ioctlOfNumber),
    fcntl: now(library.func('int fcntl(int, int, long)')),
    pipe2: now(library.func('int pipe2(void *, int)')),
    dup3: now(library.func('int dup3(int, int, int)')),
    address: (memory) => koffi.address(memory),
    ioctlLater(fd, request, argument, done) {
      const native = typeof argument === 'number' ? ioctlOfNumber : ioctlOfMemory;
      const args = [fd, request, argument];
      native.async(...args, (error: Error | null, result: number) => {
        // Holding the arguments here keeps their memory alive while the kernel uses it.
        args.length = 0;
        done(error ? -constants.errno.EFAULT : withErrno(result));
      });
    },
  };
}

export async function loadKoffi(): Promise<Loaded<Libc>> {
  const loaded = await tryNative<Koffi>('koffi', TRIAL);
  return 'exports' in loaded ? { exports: libcOf(loaded.exports) } : loaded;
}

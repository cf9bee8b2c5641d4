export type LibcFunction = 'ioctl' | 'fcntl' | 'pipe2' | 'dup3';
export type LibcArgument = number | Int32Array;

/** The few functions of the C library that Node.js lacks. A negative result is minus the errno. */
export interface Libc extends Record<LibcFunction, (...args: LibcArgument[]) => number> {
  /** Runs on the thread pool, and keeps `argument` alive until it is done. */
  ioctlLater(
    fd: number,
    request: number,
    argument: Buffer | number,
    done: (result: number) => void,
  ): void;
  address(memory: Buffer): bigint;
}

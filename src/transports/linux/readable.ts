import { closeSync, constants } from 'node:fs';
import { Socket } from 'node:net';
import { callLibcNow } from './syscalls';

const O_CLOEXEC = 0o2000000;
const F_SETFL = 4;

/**
 * Reads a device on the event loop: no thread waits, and destroying the stream lets go at once.
 * Node.js streams only descriptors that it takes for pipes. So the stream is made on a pipe, and
 * the device takes over that number before the loop first looks at it. `fd` stays the caller's.
 */
export function readableOf(fd: number): Socket {
  callLibcNow('fcntl', fd, F_SETFL, constants.O_NONBLOCK);
  const ends = new Int32Array(2);
  callLibcNow('pipe2', ends, O_CLOEXEC);
  const [readEnd = -1, writeEnd = -1] = ends;
  closeSync(writeEnd);
  const stream = new Socket({ fd: readEnd, readable: true, writable: false });
  try {
    callLibcNow('dup3', fd, readEnd, O_CLOEXEC);
  } catch (error) {
    stream.destroy();
    throw error;
  }
  return stream;
}

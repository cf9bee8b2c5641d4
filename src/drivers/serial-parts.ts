// What the drivers of parts on a serial line share.
import { duration, flag } from '../core/fields';
import type { FrameLength } from '../transports/framing/measured';
import type { SerialProtocol } from '../transports/part-link';
import { warmingUp } from './chip-errors';
import type { ChipIo } from './chip-io';

export const sumOf = (bytes: Iterable<number>) => [...bytes].reduce((sum, byte) => sum + byte, 0);

/**
 * Frames that begin with `start` and pass `isValid`. Their `length` is fixed, or is worked out from
 * the first bytes as a `FrameLength` does.
 */
export function framesOf(
  start: readonly number[],
  length: number | FrameLength,
  isValid: (frame: Buffer) => boolean,
): FrameLength {
  return (bytes) => {
    if (start.some((byte, at) => at < bytes.length && bytes[at] !== byte)) return 0;
    const size = typeof length === 'number' ? length : length(bytes);
    if (!size || bytes.length < size) return size;
    return isValid(bytes.subarray(0, size)) ? size : 0;
  };
}

export function request(
  io: ChipIo,
  protocol: SerialProtocol,
  bytes: ArrayLike<number>,
  timeout: number,
) {
  return io.buses.link!.request(protocol, bytes, { timeout, signal: io.signal });
}

export const warmUpTime = (fallback: number) =>
  duration('Warm-up', fallback, {
    max: 600_000,
    hint: 'No reading is sent until the sensor has been heard for this long, as its first values are wrong.',
  });

export function checkWarm(io: ChipIo, warmUp: number): void {
  const left = warmUp - io.buses.link!.uptime();
  if (left > 0) throw warmingUp(left);
}

/** For a part whose frame shows that it has only just been switched on. */
export function restarted(io: ChipIo): Error {
  io.buses.link!.resetUptime();
  return warmingUp('It has only just started');
}

export const FAN_SETTINGS = {
  warmUp: warmUpTime(30_000),
  sleep: flag('Stop the fan and the laser between readings', false, {
    hint: 'This spares the sensor. Each reading then takes the warm-up time, so read every few minutes.',
  }),
};

/** Takes a frame from a dust sensor once its fan has run for long enough. */
export async function withFanRunning(
  io: ChipIo,
  { warmUp, sleep }: { warmUp: number; sleep: boolean },
  commands: { wake: number[]; sleep: number[] },
  nextFrame: () => Promise<Buffer>,
): Promise<Buffer> {
  const link = io.buses.link!;
  if (!sleep) {
    const frame = await nextFrame();
    checkWarm(io, warmUp);
    return frame;
  }
  try {
    await link.send(commands.wake);
    await io.sleep(warmUp);
    return await nextFrame();
  } finally {
    link.resetUptime();
    await link.send(commands.sleep);
  }
}

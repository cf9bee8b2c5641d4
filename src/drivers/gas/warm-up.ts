import { warmingUp } from '../chip-errors';
import type { ChipIo } from '../chip-io';

export const SAMPLE_PERIOD = 1000;
/** After a longer pause, what the samples so far have taught no longer holds. */
const LONGEST_PAUSE = 10_000;

export const PACE_NOTE =
  'It must be measured once a second, which a deployed node does whatever its interval. A program that uses the library must read it in a loop.';

/** Kept in the notes, so that it outlasts a change of settings or a garbled reply. */
export function beginWarmUp(io: ChipIo): void {
  io.notes.startedAt = performance.now();
}

/** A chip that was found running has none left. */
export function warmUpLeft(io: ChipIo, duration: number): number {
  return Number(io.notes.startedAt ?? -Infinity) + duration - performance.now();
}

interface Run<S> {
  state: S;
  samples: number;
  dueAt: number;
}

/** Waits until the next sample is due. `begin` starts an unbroken run of them, and gives its state. */
export async function whenDue<S>(io: ChipIo, begin: () => Promise<S>): Promise<Run<S>> {
  let run = io.notes.run as Run<S> | undefined;
  if (!run || performance.now() > run.dueAt + LONGEST_PAUSE) {
    io.notes.run = run = { state: await begin(), samples: 0, dueAt: 0 };
  }
  const dueAt = Math.max(run.dueAt, performance.now());
  await io.sleep(dueAt - performance.now());
  run.dueAt = dueAt + SAMPLE_PERIOD;
  run.samples++;
  return run;
}

export function endRun(io: ChipIo): void {
  io.notes.run = undefined;
}

export function requireSamples({ samples }: Run<unknown>, needed: number): void {
  if (samples >= needed) return;
  throw warmingUp(
    `Readings begin once a deployed node has measured for ${needed - samples} s more`,
  );
}

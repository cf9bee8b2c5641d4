import { sleep } from '../core/time';

/** Waits as long as a real controller does before it gives up on a transfer that is stuck. */
export function stall(): Promise<void> {
  return sleep(500);
}

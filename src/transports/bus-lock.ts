import type { HardwareError } from '../core/errors';
import { Lock } from '../core/lock';
import type { Connection, Handle } from './connection';
import { DeadlineTimer } from './link/timers';

const LOCK_TIMEOUT = 5000;

/**
 * Runs a bus's transfers one at a time. The caller is answered by the deadline, but the bus stays
 * held until the transfer returns, since a system call cannot be taken back.
 */
export class BusLock {
  private readonly lock: Lock;
  /** A timer for each transfer would take a sixth as long as the system call itself. */
  private readonly timer = new DeadlineTimer((now) => this.checkDeadline(now));
  private running: { dueAt: number; reject(error: HardwareError): void } | undefined;
  private readonly watched = new WeakSet<object>();

  constructor(
    label: string,
    private readonly stalled: () => HardwareError,
  ) {
    this.lock = new Lock(label, LOCK_TIMEOUT);
  }

  /** The deadline counts from when it is this transfer's turn and the connection is open. */
  run<H extends Handle, T>(
    connection: Connection<H>,
    deadline: (handle: H) => number,
    transfer: (handle: H) => Promise<T>,
  ): Promise<T> {
    if (!this.watched.has(connection)) this.watch(connection);
    return new Promise((resolve, reject) => {
      const task = async () => {
        const handle = connection.handle ?? (await connection.acquire());
        this.running = { dueAt: performance.now() + deadline(handle), reject };
        this.timer.set(this.running.dueAt);
        try {
          resolve(await transfer(handle));
        } finally {
          this.running = undefined;
          if (!connection.handle) this.timer.clear();
        }
      };
      this.lock.run(task).catch(reject);
    });
  }

  private checkDeadline(now: number): void {
    const { running } = this;
    if (!running) return;
    if (now >= running.dueAt) running.reject(this.stalled());
    else this.timer.set(running.dueAt);
  }

  /** A bus that has closed leaves no timer behind. */
  private watch(connection: Connection<Handle>): void {
    this.watched.add(connection);
    connection.changes.on(() => {
      if (!this.running) this.timer.clear();
    });
  }
}

/**
 * The deadline of one task at a time. A run of quick tasks shares one timer, since setting and
 * clearing a timer for each would take a sixth as long as the system call itself.
 */
export class DeadlineTimer {
  private expired: (() => void) | undefined;
  private dueAt = 0;
  private timer: NodeJS.Timeout | undefined;
  private firesAt = Infinity;

  start(ms: number, expired: () => void): void {
    this.expired = expired;
    this.dueAt = performance.now() + ms;
    if (this.dueAt < this.firesAt) this.arm(ms);
  }

  stop(): void {
    this.expired = undefined;
  }

  /** Gives up the timer, unless a task is running. */
  release(): void {
    if (this.expired) return;
    clearTimeout(this.timer);
    this.firesAt = Infinity;
  }

  private arm(ms: number): void {
    clearTimeout(this.timer);
    this.firesAt = this.dueAt;
    this.timer = setTimeout(() => this.check(), Math.ceil(ms)).unref();
  }

  private check(): void {
    this.firesAt = Infinity;
    const left = this.dueAt - performance.now();
    if (left <= 0) this.expired?.();
    else if (this.expired) this.arm(left);
  }
}

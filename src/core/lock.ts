import { closed, HardwareError } from './errors';

const WAITER_LIMIT = 1000;

interface Waiter {
  admit(): void;
}

/** Runs tasks one at a time, in order. At most 1000 wait, each for at most `timeout` ms. */
export class Lock {
  private held = false;
  private readonly waiters = new Set<Waiter>();

  constructor(
    private readonly label: string,
    private readonly timeout: number,
  ) {}

  /** A task whose signal is aborted before its turn never starts. */
  async run<T>(task: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (this.held) await this.turn();
    this.held = true;
    try {
      if (signal?.aborted) throw closed(`A request to ${this.label}`);
      return await task();
    } finally {
      const [next] = this.waiters;
      if (next) next.admit();
      else this.held = false;
    }
  }

  private turn(): Promise<void> {
    if (this.waiters.size >= WAITER_LIMIT) {
      const message = `${this.label} has ${WAITER_LIMIT} requests waiting: send them more slowly`;
      throw new HardwareError('QUEUE_FULL', message);
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.waiters.delete(waiter);
        const message = `${this.label} stayed busy for ${this.timeout} ms: send requests more slowly, or look for a device that hangs`;
        reject(new HardwareError('TIMEOUT', message, 'busy'));
      }, this.timeout);
      const waiter: Waiter = {
        admit: () => {
          this.waiters.delete(waiter);
          clearTimeout(timer);
          resolve();
        },
      };
      this.waiters.add(waiter);
    });
  }
}

import { Backoff } from '../core/backoff';
import { Emitter } from '../core/emitter';
import { closed, HardwareError, toHardwareError } from '../core/errors';
import { settleWithin, withDeadline } from '../core/time';

export interface ConnectionState {
  status: 'idle' | 'connecting' | 'connected' | 'disconnected';
  /** Why it is disconnected. */
  error?: HardwareError;
}

/** One exchange with a device. The bytes are valid only during the event: copy to keep them. */
export interface Traffic {
  /** A chip's address, a line, a characteristic or a peer. */
  address?: number | string;
  written?: Uint8Array;
  read?: Uint8Array;
  duration?: number;
  error?: HardwareError;
}

export type Release = () => Promise<void>;

/** What the users of a connection see of it. */
export interface ConnectionView {
  readonly label: string;
  readonly simulated: boolean;
  readonly state: ConnectionState;
  readonly changes: Emitter<ConnectionState>;
  readonly traffic: Emitter<Traffic>;
  /** Keeps it open until the returned function is called. */
  retain(): Release;
}

export interface Handle {
  close(): Promise<void>;
}

export interface Opener<H extends Handle> {
  label: string;
  simulated: boolean;
  /** The deadline of `open`; 5 s unless given. */
  timeout?: number;
  /** Keeps what it runs on open while it has users, and so also between attempts. */
  retain?(): Release;
  /** `lost` reports that this handle has died. `signal` says that it is no longer wanted. */
  open(lost: (error: HardwareError) => void, signal: AbortSignal): Promise<H>;
}

const CLOSE_DEADLINE = 800;
/** A peer that accepts and hangs up at once must not be redialled at full speed. */
const STABLE_AFTER = 500;

/** Owns one device handle: opens it for the first user, reopens it, closes it after the last. */
export class Connection<H extends Handle> implements ConnectionView {
  readonly changes = new Emitter<ConnectionState>();
  readonly traffic = new Emitter<Traffic>();
  state: ConnectionState = { status: 'idle' };
  handle: H | undefined;

  private users = 0;
  private readonly backoff = new Backoff();
  private retryTimer: NodeJS.Timeout | undefined;
  private attempt: AbortController | undefined;
  private opening: Promise<H> | undefined;
  private closing: Promise<unknown> = Promise.resolve();
  private openedAt = 0;

  constructor(private readonly opener: Opener<H>) {}

  get label(): string {
    return this.opener.label;
  }

  get simulated(): boolean {
    return this.opener.simulated;
  }

  retain(): Release {
    const releaseCarrier = this.opener.retain?.();
    if (this.users++ === 0) {
      this.backoff.reset();
      this.connect();
      this.enter({ status: 'connecting' });
    }
    let released = false;
    return async () => {
      if (released) return;
      released = true;
      if (--this.users === 0) {
        this.abandon();
        this.enter({ status: 'idle' });
        await this.closing;
      }
      if (releaseCarrier) await releaseCarrier();
    };
  }

  /** The open handle. While there is none, tries once now and fails with the reason. */
  acquire(): Promise<H> {
    if (this.handle) return Promise.resolve(this.handle);
    if (this.users === 0) return Promise.reject(closed(this.label));
    return (this.opening ??= this.open());
  }

  /** The present handle has done its job, so its loss is no reason to back off. */
  markUseful(): void {
    this.openedAt = -Infinity;
  }

  /** Gives up the present handle and opens a new one soon. */
  drop(error: HardwareError): void {
    if (this.users === 0) return;
    if (this.handle && performance.now() - this.openedAt > STABLE_AFTER) this.backoff.reset();
    this.abandon();
    this.retryTimer = setTimeout(() => this.connect(), this.backoff.next());
    if (this.state.error?.message !== error.message) this.enter({ status: 'disconnected', error });
  }

  private connect(): void {
    // A failure reaches users through the state.
    this.acquire().catch(() => undefined);
  }

  private async open(): Promise<H> {
    clearTimeout(this.retryTimer);
    const { signal } = (this.attempt = new AbortController());
    let loss: HardwareError | undefined;
    const lost = (error: HardwareError) => {
      if (signal.aborted) return;
      loss = error;
      this.drop(error);
    };
    const opened = this.closing.then(async () => {
      if (signal.aborted) throw closed(this.label);
      const handle = await this.opener.open(lost, signal);
      if (!signal.aborted) return (this.handle = handle);
      await handle.close();
      throw loss ?? closed(this.label);
    });
    // Whoever opens next waits until an abandoned attempt has let go of the device.
    signal.addEventListener('abort', () => this.awaitClosing(opened));
    const { timeout = 5000 } = this.opener;
    try {
      const handle = await withDeadline(opened, timeout, () => this.tooSlow(timeout));
      if (signal.aborted) throw loss ?? closed(this.label);
      this.opening = undefined;
      this.openedAt = performance.now();
      this.enter({ status: 'connected' });
      return handle;
    } catch (failure) {
      const error = toHardwareError(failure, 'DISCONNECTED');
      lost(error);
      throw error;
    }
  }

  private tooSlow(timeout: number): HardwareError {
    const message = `${this.label} did not open within ${timeout} ms: check that it is on and in reach`;
    return new HardwareError('TIMEOUT', message);
  }

  private abandon(): void {
    clearTimeout(this.retryTimer);
    const { handle, attempt } = this;
    this.handle = this.opening = this.attempt = undefined;
    attempt?.abort();
    if (handle) this.awaitClosing(Promise.resolve().then(() => handle.close()));
  }

  private awaitClosing(work: Promise<unknown>): void {
    const waits = [this.closing, settleWithin(work, CLOSE_DEADLINE)];
    this.closing = Promise.all(waits).then(() => undefined);
  }

  private enter(state: ConnectionState): void {
    this.state = state;
    this.changes.emit(state);
  }
}

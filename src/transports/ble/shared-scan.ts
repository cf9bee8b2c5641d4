import { Backoff } from '../../core/backoff';
import { Emitter, type Unsubscribe } from '../../core/emitter';
import { HardwareError, toHardwareError } from '../../core/errors';
import type { Lock } from '../../core/lock';
import { withDeadline } from '../../core/time';
import type { Connection } from '../connection';
import type { Advertisement, Radio } from './ble';

const DEADLINE = 5000;
/** A scan that is refused this many times in a row is a fault. */
const ATTEMPTS = 5;
const REFUSED_TURN_PAUSE = 100;
const CHECK_INTERVAL = 5000;
/** Controllers stop scanning without a word, so a scan that is silent this long starts afresh. */
const CHECKS_OF_SILENCE = 6;
/** Where this many packets came between two checks, the next that finds none is enough. */
const BUSY = 10;

/** An adapter's one scan: it runs while anyone listens, and is restarted when it dies. */
export class SharedScan {
  readonly heard = new Emitter<Advertisement>();
  /** Emits when `fault` or `refusesPassive` changes. */
  readonly changes = new Emitter<void>();
  /** Why it cannot start, while the adapter's connections work. */
  fault: HardwareError | undefined;
  /** The backend cannot scan passively, so the scan is active though nobody needs that. */
  refusesPassive = false;
  private running: { radio: Radio; passive: boolean; since: number } | undefined;
  private listened = 0;
  private activeListeners = 0;
  private changeWaits = false;
  private restartWanted = false;
  private failures = 0;
  private packets = 0;
  private readonly backoff = new Backoff();
  private timer: NodeJS.Timeout | undefined;

  /** Changes wait for their turn in `turns`. `inUse` says whether any device is connected. */
  constructor(
    private readonly connection: Connection<Radio>,
    private readonly turns: Lock,
    private readonly inUse: () => boolean,
  ) {
    connection.changes.on(({ status }) => {
      if (status === 'connected') return this.update();
      this.noteStopped();
      this.fault = undefined;
    });
  }

  /** The scan is passive while all its listeners are. */
  listen(listener: (advertisement: Advertisement) => void, passive: boolean): Unsubscribe {
    const unsubscribe = this.heard.on(listener);
    let share = passive ? 0 : 1;
    this.activeListeners += share;
    // Some systems report an unchanged device only once a scan.
    this.update(true);
    return () => {
      unsubscribe();
      this.activeListeners -= share;
      share = 0;
      this.update();
    };
  }

  hear(advertisement: Advertisement): void {
    this.packets++;
    this.heard.emit(advertisement);
  }

  /** Milliseconds on a clock that runs only while the adapter scans. */
  readonly listeningTime = (now = performance.now()): number =>
    this.listened + (this.running ? now - this.running.since : 0);

  /** The backend has seen the scan end by itself. */
  revive(): void {
    if (!this.running) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.update(true), this.backoff.next());
  }

  /** However often it is called, at most one change waits for its turn. */
  update(restart = false): void {
    this.restartWanted ||= restart;
    if (this.changeWaits) return;
    this.changeWaits = true;
    const change = async () => {
      const { restartWanted } = this;
      this.changeWaits = this.restartWanted = false;
      const passive = this.activeListeners === 0;
      if (restartWanted || !this.heard.active || this.running?.passive !== passive)
        await this.stop();
      await this.start();
    };
    const askAgain = () => {
      this.changeWaits = false;
      this.update();
    };
    // A full queue refuses at once, so asking again without a pause would block the event loop.
    this.turns.run(change).catch(() => setTimeout(askAgain, REFUSED_TURN_PAUSE).unref());
  }

  /** For whoever has the turn. It does nothing while nobody listens. */
  async start(): Promise<void> {
    const radio = this.connection.handle;
    if (!radio || this.running || !this.heard.active) return;
    const passive = this.activeListeners === 0;
    let { refusesPassive } = this;
    const started = await this.command(radio, async () => {
      if (passive) refusesPassive = !(await radio.startPassiveScan?.());
      if (!passive || refusesPassive) await radio.startScan();
    });
    if (!started) return;
    this.running = { radio, passive, since: performance.now() };
    this.failures = 0;
    this.watch();
    if (!this.fault && refusesPassive === this.refusesPassive) return;
    this.fault = undefined;
    this.refusesPassive = refusesPassive;
    this.changes.emit();
  }

  /** For whoever has the turn. */
  async stop(): Promise<void> {
    const radio = this.running?.radio;
    this.noteStopped();
    if (radio) await this.command(radio, () => radio.stopScan());
  }

  /** False when it failed, or when the adapter has gone meanwhile. */
  private async command(radio: Radio, call: () => Promise<void>): Promise<boolean> {
    try {
      await withDeadline(call(), DEADLINE, () => {
        const message = `${this.connection.label} does not answer: replug it, or restart Bluetooth`;
        return new HardwareError('TIMEOUT', message);
      });
      return radio === this.connection.handle;
    } catch (failure) {
      if (radio === this.connection.handle) this.retry(toHardwareError(failure, 'UNAVAILABLE'));
      return false;
    }
  }

  /** Opening the adapter again would end its connections, so a refused scan is retried alone. */
  private retry(error: HardwareError): void {
    const lasting = ++this.failures >= ATTEMPTS;
    if (error.code === 'TIMEOUT' || (lasting && !this.inUse())) return this.connection.drop(error);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.update(), this.backoff.next());
    if (!lasting || this.fault) return;
    this.fault = error;
    this.changes.emit();
  }

  private noteStopped(): void {
    this.listened = this.listeningTime();
    this.running = undefined;
    clearTimeout(this.timer);
  }

  private watch(): void {
    let [checks, before, sinceLongCheck] = [0, 0, 0];
    this.packets = 0;
    clearTimeout(this.timer);
    this.timer = setInterval(() => {
      const { packets } = this;
      this.backoff.reset();
      sinceLongCheck += packets;
      const long = ++checks % CHECKS_OF_SILENCE === 0;
      if ((long && sinceLongCheck === 0) || (packets === 0 && before >= BUSY)) this.update(true);
      if (long) sinceLongCheck = 0;
      before = packets;
      this.packets = 0;
    }, CHECK_INTERVAL);
  }
}

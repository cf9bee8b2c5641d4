import { Emitter } from '../../core/emitter';
import { closed, HardwareError, invalid, toHardwareError } from '../../core/errors';
import { Lock } from '../../core/lock';
import { withDeadline } from '../../core/time';
import { Connection, type Handle } from '../connection';
import { lineBusy, offsetOf, type GpioAdapter, type HeldLines, type Hold } from './adapter';
import {
  allOf,
  bitAt,
  withBits,
  type Edge,
  type Level,
  type LineRequest,
  type Lines,
  type LineSettings,
} from './gpio';

/** Who in this process holds each line of a chip, by offset. */
export type Holders = Map<number, Hold>;

/** Above the time that an expander's bus takes to give its own verdict. */
const DEADLINE = 8000;
const OPPOSITE = { rising: 'falling', falling: 'rising', both: 'both' } as const;

function tooSlow(): HardwareError {
  return new HardwareError('TIMEOUT', `no answer within ${DEADLINE} ms. Check the chip's wiring`);
}

/** Keeps lines held: takes them again when their chip is back or their holder has let go. */
export class LineGroup {
  private readonly connection: Connection<Handle & { held: HeldLines }>;
  private readonly edges = new Emitter<Edge>();
  private readonly lock: Lock;
  private readonly all: number;
  private readonly inverted: number;
  private readonly place: string;
  /** Its `initial` follows each write, so that lines that are taken again go on as they were. */
  private settings: LineSettings;
  private users = 0;

  constructor(
    private readonly chip: Connection<GpioAdapter>,
    private readonly holders: Holders,
    private readonly request: LineRequest,
    /** Settles once an earlier holder has let go. */
    private readonly free?: Promise<unknown>,
  ) {
    const { lines, activeLow } = request;
    this.place = `${lines.length > 1 ? 'lines' : 'line'} ${lines.join(', ')}`;
    const label = `GPIO ${this.place} on ${chip.label}`;
    this.all = allOf(lines.length);
    this.inverted = activeLow ? this.all : 0;
    this.settings = { ...request };
    this.lock = new Lock(label, DEADLINE);
    this.connection = new Connection({
      label,
      simulated: chip.simulated,
      timeout: DEADLINE,
      open: (lost, signal) =>
        this.take(lost, signal).catch((error) => Promise.reject(this.located(error))),
    });
  }

  /** One user's view. `onEmpty` runs when the last user has let go. */
  join(onEmpty: () => void): Lines {
    const releases = [this.chip.retain(), this.connection.retain()].reverse();
    // All take their lines together: a PCF8574 lets go of the low pins of a holder that comes late.
    const unfollow = this.chip.changes.on(({ status }) => {
      if (status === 'connected') this.connection.acquire().catch(() => undefined);
    });
    let releasing: Promise<void> | undefined;
    this.users++;
    const leave = async () => {
      unfollow();
      if (--this.users === 0) onEmpty();
      for (const release of releases) await release();
    };
    return {
      connection: this.connection,
      edges: this.edges,
      read: () => this.read(),
      write: (levels, mask = this.all) => this.write(levels, mask, false),
      insist: (levels, mask = this.all) => this.write(levels, mask, true),
      configure: (settings) => this.run((held) => this.apply(held, settings)),
      release: () => (releasing ??= leave()),
    };
  }

  private read(): Promise<number> {
    return this.run(async (held) => {
      const levels = await held.read();
      this.tap('read', levels);
      return this.invert(levels);
    });
  }

  private async write(levels: number, mask: number, insist: boolean): Promise<number> {
    const note = () => (this.settings.initial = withBits(this.settings.initial ?? 0, levels, mask));
    const write = async (held: HeldLines) => {
      if (this.settings.direction !== 'output') throw invalid('an input cannot be written');
      if (mask & this.all) await held.write(this.invert(levels), (mask & this.all) >>> 0);
      const now = (note() & this.all) >>> 0;
      if (mask) this.tap('written', this.invert(now));
      return now;
    };
    return this.run(write, (error) => {
      if (!insist) return;
      note();
      if (this.connection.handle) this.connection.drop(error);
    });
  }

  /** The caller is answered by the deadline, but the next call waits until the backend returns. */
  private run<T>(use: (held: HeldLines) => Promise<T>, failed?: (error: HardwareError) => void) {
    return new Promise<T>((resolve, reject) => {
      const fail = (error: HardwareError) => {
        failed?.(error);
        this.chip.traffic.emit({ address: this.place, error });
        reject(error);
      };
      const task = async () => {
        const { held } = this.connection.handle ?? (await this.connection.acquire());
        const work = use(held);
        await withDeadline(work, DEADLINE, tooSlow).then(resolve, (e) => fail(this.located(e)));
        await work.catch(() => undefined);
      };
      this.lock.run(task).catch(fail);
    });
  }

  private async take(lost: (error: HardwareError) => void, signal: AbortSignal) {
    await this.free;
    const adapter = await this.chip.acquire();
    if (signal.aborted) throw closed('The request');
    const offsets = this.request.lines.map((line) => offsetOf(adapter.names, line));
    if (new Set(offsets).size < offsets.length) throw invalid('one line is named twice');
    for (const offset of offsets) {
      const other = this.holders.get(offset);
      if (other) throw lineBusy(offset, other.holder);
    }
    const keepsLevels = this.settings.direction === 'output' && this.settings.initial === undefined;
    const hold: Hold = {
      offsets,
      holder: this.request.holder,
      settings: keepsLevels ? undefined : this.onPins(this.settings),
      onEdge: (edge) => this.announce(edge),
      onLost: (error) => lost(this.located(error)),
    };
    for (const offset of offsets) this.holders.set(offset, hold);
    const unfollow = this.chip.changes.on(({ error }) => error && hold.onLost(error));
    let held: HeldLines | undefined;
    const close = async () => {
      unfollow();
      try {
        await held?.close();
      } finally {
        for (const offset of offsets) this.holders.delete(offset);
      }
    };
    try {
      held = await adapter.hold(hold);
      if (keepsLevels) await this.apply(held, this.settings);
      return { held, close };
    } catch (error) {
      await close();
      throw error;
    }
  }

  private async apply(held: HeldLines, settings: LineSettings): Promise<void> {
    const next = { ...settings };
    if (next.direction === 'output') next.initial ??= this.invert(await held.read());
    await held.configure(this.onPins(next));
    this.settings = next;
  }

  private announce(edge: Edge): void {
    const { traffic } = this.chip;
    if (traffic.active) {
      const address = `line ${this.request.lines[edge.index]}`;
      traffic.emit({ address, read: Uint8Array.of(edge.level) });
    }
    this.edges.emit(this.inverted ? { ...edge, level: (edge.level ^ 1) as Level } : edge);
  }

  private onPins(settings: LineSettings): LineSettings {
    const { initial = 0, edges } = settings;
    const onPin = edges && this.inverted ? OPPOSITE[edges] : edges;
    return { ...settings, initial: this.invert(initial), edges: onPin };
  }

  private invert(levels: number): number {
    return ((levels ^ this.inverted) & this.all) >>> 0;
  }

  /** Traffic shows one byte a line. */
  private tap(way: 'read' | 'written', levels: number): void {
    if (!this.chip.traffic.active) return;
    const bytes = Uint8Array.from(this.request.lines, (_, index) => bitAt(levels, index));
    this.chip.traffic.emit({ address: this.place, [way]: bytes });
  }

  private located(failure: unknown): HardwareError {
    const error = toHardwareError(failure, 'DISCONNECTED');
    const { label } = this.connection;
    const { message } = error;
    if (message.startsWith(label)) return error;
    const named = message.startsWith(`${this.chip.label}: `);
    return error.reworded(
      `${label}: ${named ? message.slice(this.chip.label.length + 2) : message}`,
    );
  }
}

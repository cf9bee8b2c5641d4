import { encodeRoughly, isCodePage } from '../core/code-pages';
import { invalid } from '../core/errors';
import { parseChoice, type Raw } from '../core/fields';
import { isBlank } from '../core/numbers';
import type { Stream, StreamEvents, Transport } from '../transports/link/transport';
import { absence } from './absence';
import type { Simulation } from './bench';
import { Instrument } from './instrument';
import { ReceiptPrinter } from './receipt-printer';

export interface ScriptedReply {
  /** Bytes that must have been written. With none, every write is answered. */
  when?: Uint8Array;
  reply: Uint8Array;
  delay: number;
}

export interface FarEndSettings {
  encoding?: string;
  farEnd: 'instrument' | 'printer' | 'echo' | 'script' | 'silent';
  replies: readonly ScriptedReply[];
  unsolicited: Uint8Array | undefined;
  unsolicitedInterval: number;
}

const FAULTS = ['absent', 'stall', 'none'] as const;
/** How much of what was written is kept, for a command that comes in pieces. */
const MEMORY = 4096;
/** With this many answers still to give, it takes no more, like a device with a full buffer. */
const ANSWER_LIMIT = 10_000;

class FarEndStream implements Stream {
  private readonly timers = new Set<NodeJS.Timeout>();
  private readonly printer = new ReceiptPrinter();
  private heard = Buffer.alloc(0);
  private stuck: (() => void) | undefined;

  constructor(
    private readonly device: FarEnd,
    readonly events: StreamEvents,
  ) {
    const { unsolicited, unsolicitedInterval } = device.script;
    if (unsolicited) this.timers.add(setInterval(() => this.say(unsolicited), unsolicitedInterval));
  }

  write(bytes: Buffer): Promise<void> | undefined {
    if (!this.blocked) return void this.hear(bytes);
    return new Promise((resolve) => {
      this.stuck = () => resolve(this.hear(bytes));
    });
  }

  /** Takes the write that had to wait, if it now can. */
  proceed(): void {
    const { stuck } = this;
    if (this.blocked) return;
    this.stuck = undefined;
    stuck?.();
  }

  close(): Promise<void> {
    for (const timer of this.timers) clearTimeout(timer);
    this.device.streams.delete(this);
    return Promise.resolve();
  }

  private get blocked(): boolean {
    return this.device.fault === 'stall' || this.timers.size > ANSWER_LIMIT;
  }

  private hear(bytes: Buffer): void {
    const { farEnd, replies } = this.device.script;
    if (farEnd === 'echo') this.answer(bytes, 0);
    if (farEnd === 'instrument') {
      for (const line of this.device.instrument.hear(bytes)) this.answer(Buffer.from(line), 0);
    }
    if (farEnd === 'printer') this.showPaper(this.printer.hear(bytes));
    if (farEnd !== 'script') return;
    const heard = Buffer.concat([this.heard, bytes]);
    const line = replies.find(({ when }) => !when || heard.includes(Buffer.from(when)));
    this.heard = heard.subarray(line ? heard.length : -MEMORY);
    if (line) this.answer(line.reply, line.delay);
  }

  private showPaper(text: string): void {
    const { encoding = 'utf8' } = this.device.script;
    const isOneByte = encoding === 'latin1' || isCodePage(encoding);
    if (text) this.answer(isOneByte ? encodeRoughly(text, encoding) : Buffer.from(text), 0);
  }

  private answer(bytes: Uint8Array, delay: number): void {
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      this.say(bytes);
      this.proceed();
    }, delay);
    this.timers.add(timer);
  }

  private say(bytes: Uint8Array): void {
    if (this.device.fault === 'none') this.events.data(Buffer.from(bytes));
  }
}

/** A device at the other end of a simulated link. */
export class FarEnd implements Transport, Simulation {
  readonly simulated = true;
  readonly streams = new Set<FarEndStream>();
  readonly instrument = new Instrument();
  fault: (typeof FAULTS)[number] = 'none';

  constructor(
    readonly label: string,
    readonly script: FarEndSettings,
  ) {}

  open(events: StreamEvents): Promise<Stream> {
    if (this.fault === 'absent') return Promise.reject(absence(this.label, 'NOT_FOUND'));
    const stream = new FarEndStream(this, events);
    this.streams.add(stream);
    return Promise.resolve(stream);
  }

  apply({ fault }: Raw): void {
    if (isBlank(fault)) throw invalid(`A simulated link takes a fault: ${FAULTS.join(', ')}`);
    this.fault = parseChoice(fault, 'fault', FAULTS);
    for (const stream of this.streams) {
      if (this.fault === 'absent') stream.events.lost(absence(this.label, 'DISCONNECTED'));
      else stream.proceed();
    }
  }
}

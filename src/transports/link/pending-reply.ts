import { HardwareError } from '../../core/errors';
import type { FramingSettings } from '../framing';
import { droppedData, type Frame, type Reader } from './reader';

/** How to know a request's reply. What a test throws fails the request. */
export interface Expectation {
  reader: Reader;
  channel: string | undefined;
  /** Picks the reply's frames from among others. */
  match: ((frame: Buffer) => boolean) | undefined;
  /** Finds the last frame of a reply that has several. */
  until: ((frame: Buffer) => boolean) | undefined;
  /** Cuts the reply, in place of the reader's framing. */
  shape: FramingSettings | undefined;
  /** How long it is still expected after a timeout, in place of the link's time. */
  lateWait?: number;
  /** The least time between the last reply and this request. */
  gap?: number;
}

export interface Reply extends Frame {
  /** With `until`: every frame, of which `bytes` is the last. */
  frames?: Buffer[];
}

/** What holding a frame costs beyond its bytes, so that empty frames count towards the limit. */
const FRAME_COST = 16;

/** The reply to one request, as far as it has come. */
export class PendingReply {
  /** When the request's timeout ends. */
  due = Infinity;
  /** The first byte of the request has gone out, or it has none. */
  hasBegun = false;
  /** Why bytes were dropped that may have been the reply. */
  damage: string | undefined;
  /** A whole frame was damaged, so the reply has most likely come and gone. */
  isLikelyLost = false;
  /** What a test threw. It is not run again. */
  failure: unknown;
  frames: Buffer[] = [];
  size = 0;

  constructor(
    readonly expected: Expectation,
    readonly timeout: number,
  ) {}

  /** What the frame is to this reply: no part of it, a part, or its last part. */
  judge(frame: Buffer): 'other' | 'part' | 'last' {
    const { match, until } = this.expected;
    if (this.failure) return 'other';
    try {
      if (until?.(frame)) return 'last';
      if (match && !match(frame)) return 'other';
      return until ? 'part' : 'last';
    } catch (error) {
      this.failure = error;
      return 'other';
    }
  }

  /** Why there is no reply in time. `waiting` bytes have come without the end of a frame. */
  timedOut(label: string, waiting: number): HardwareError {
    if (this.damage) return droppedData(label, this.damage);
    const { length } = this.frames;
    let remedy = 'check the command and its line ending, or raise the timeout';
    if (waiting)
      remedy = `${waiting} byte(s) came without the end of a frame, so check the framing`;
    if (length) remedy = `${length} frame(s) came, but none matched "until"`;
    const message = `${label} did not reply within ${this.timeout} ms: ${remedy}`;
    return new HardwareError('TIMEOUT', message, 'no reply');
  }

  gather(frame: Buffer): void {
    this.frames.push(Buffer.from(frame));
    this.size += frame.length + FRAME_COST;
  }
}

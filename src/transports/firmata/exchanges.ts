import { Emitter } from '../../core/emitter';
import { toHardwareError, type HardwareError } from '../../core/errors';
import type { Link } from '../link/link';
import { messageLength } from './protocol';

/** Long enough for the capabilities of 127 pins. */
const MAX_MESSAGE = 4096;
/** More than this in one exchange can only be reports, of which the newest count. */
const MESSAGE_LIMIT = 256;

export interface Answer {
  /** All that the board sent until the last message, reports included. */
  messages: Buffer[];
  /** Bytes that belong to no message came too, so one may be missing. */
  isDamaged: boolean;
}

interface Pending extends Answer {
  isLast(message: Buffer): boolean;
  settle(outcome: Answer | HardwareError | undefined): void;
}

/** Cuts a link's bytes into Firmata messages, and gathers the answer to one request at a time. */
export class Exchanges {
  /** Each message, before the exchange that is under way gets it. */
  readonly messages = new Emitter<Buffer>();
  private pending: Pending | undefined;
  private failure: HardwareError | undefined;
  private readonly closeReader: () => void;

  constructor(private readonly link: Link) {
    const framing = (bytes: Buffer) => {
      const length = messageLength(bytes);
      if (length === 0 && this.pending) this.pending.isDamaged = true;
      return length;
    };
    const { reader, close } = link.openReader({ framing, maxFrame: MAX_MESSAGE });
    reader.frames.on(({ bytes }) => this.receive(Buffer.from(bytes)));
    this.closeReader = close;
  }

  /** Gives undefined if the last message has not come in time. */
  run(bytes: readonly number[], isLast: Pending['isLast'], timeout: number) {
    return new Promise<Answer | undefined>((resolve, reject) => {
      if (this.failure) throw this.failure;
      // After a busy spell, bytes that have been waiting get a moment to arrive.
      let timer = setTimeout(() => (timer = setTimeout(settle, 20, undefined)), timeout);
      const settle: Pending['settle'] = (outcome) => {
        if (this.pending !== pending) return;
        this.pending = undefined;
        clearTimeout(timer);
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      const pending = (this.pending = { messages: [], isDamaged: false, isLast, settle });
      this.link
        .send(Uint8Array.from(bytes), { owner: this })
        .catch((error) => settle(toHardwareError(error, 'DISCONNECTED')));
    });
  }

  /** What has not been sent yet never will be, since the board may be another by then. */
  close(reason: HardwareError): void {
    if (this.failure) return;
    this.failure = reason;
    this.closeReader();
    this.pending?.settle(reason);
    this.link.cancel(reason, this);
  }

  private receive(message: Buffer): void {
    this.messages.emit(message);
    const { pending } = this;
    if (!pending) return;
    if (pending.messages.push(message) > MESSAGE_LIMIT) {
      pending.messages.shift();
      pending.isDamaged = true;
    }
    if (pending.isLast(message)) pending.settle(pending);
  }
}

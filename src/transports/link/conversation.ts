// Decides what is a reply. It does no I/O and keeps no timer: each input brings the time, and
// `deadline` says when to call `expire`.
//
//   State     Means                                     Goes to
//   opening   There is no connection yet                greeting or idle, on `open`
//   greeting  The onConnect steps run                   idle, or opening if one fails
//   idle      Any message may start                     asking, on `ask`
//   asking    A request waits for its reply             idle on the reply; late on a timeout
//   late      The reply to a failed request may come    idle once it has passed; else overdue
//   overdue   That reply is no longer waited for        idle once it has passed, or on `writeOff`
//
// `close` leads from each of them to opening.
import { HardwareError, toHardwareError } from '../../core/errors';
import type { FramingSettings } from '../framing';
import type { Loss } from '../framing/framer';
import { EchoFilter } from './echo-filter';
import { FrameStream } from './frame-stream';
import { FrameStreams } from './frame-streams';
import { Greeting, type SendStep, type Step } from './greeting';
import { PendingReply, type Expectation, type Reply } from './pending-reply';
import { droppedData, type Reader } from './reader';
import { WritePacing } from './write-pacing';

export type State = 'opening' | 'greeting' | 'idle' | 'asking' | 'late' | 'overdue';

export interface ConversationSettings {
  onConnect: readonly Step[];
  echo: boolean;
  gap: number;
  /** The device may be one that hangs up after each reply. */
  mayHangUp: boolean;
  /** How long a reply is still expected after its request has timed out. */
  lateWait(timeout: number): number;
}

export interface ConversationHost {
  label(): string;
  /** Each gets every frame, cut in its own way, that is no reply. */
  readonly readers: ReadonlySet<Reader>;
  framingOf(reader: Reader, channel: string | undefined): FramingSettings;
  /** What the device sent after the greeting, less the echo. */
  heard(chunk: Buffer, channel: string | undefined): void;
  /** The greeting is over, or has failed. */
  greeted(error?: HardwareError): void;
  /** The request has ended. The reply's bytes are valid only during the call. */
  settled(error: HardwareError | undefined, reply?: Reply): void;
}

/** A reply that may still come when its connection ends. */
export interface OwedReply extends Omit<Expectation, 'reader'> {
  expiresAt: number;
  /** Writes that the line may still return before it. */
  echoes: Buffer[];
}

/** After a damaged frame, this much silence shows that it was the reply and not noise before it. */
const AFTER_DAMAGE = 250;
/** A request waits at most this long for data that keeps flowing to reach the end of a frame. */
const LONGEST_CLEARING = 500;

/** An unfinished frame that is this old when the greeting ends is a prompt. */
const PROMPT_QUIET = 40;

/** Everything that passes between a link and one peer. */
export class Conversation {
  state: State = 'opening';
  readonly streams = new FrameStreams((reader, channel) => this.createStream(reader, channel));
  private readonly pacing: WritePacing;
  private readonly echo: EchoFilter | undefined;
  private greeting: Greeting | undefined;
  private pending: PendingReply | undefined;
  /** When `asking` or `late` ends. */
  private due = Infinity;
  /** How many replies are still to pass in `late`. */
  private owed = 0;
  private clearingSince: number | undefined;
  private lastChannel: string | undefined;
  private now = 0;

  constructor(
    private readonly settings: ConversationSettings,
    private readonly host: ConversationHost,
  ) {
    this.pacing = new WritePacing(settings.gap, settings.mayHangUp);
    this.echo = settings.echo ? new EchoFilter() : undefined;
    this.prepareGreeting();
  }

  /** The peer is expected to send something, so no request may start. */
  get isBusy(): boolean {
    const { state } = this;
    return state === 'asking' || state === 'late' || state === 'greeting' || !!this.echo?.isWaiting;
  }

  get deadline(): number {
    const { due, greeting, echoDeadline, streams } = this;
    return Math.min(due, greeting?.deadline ?? Infinity, echoDeadline, streams.deadline);
  }

  /** `greet` is false on a connection whose steps another link has run. */
  open(now: number, greet = true): void {
    this.now = now;
    if (!greet) this.greeting = undefined;
    this.state = 'greeting';
    this.advanceGreeting();
  }

  /** What the greeting wants written next. Call `beginStep` and `endStep` around the write. */
  get stepToSend(): SendStep | undefined {
    return this.state === 'greeting' ? this.greeting?.toSend : undefined;
  }

  beginStep(): void {
    // The prompt that it answers would otherwise start the next frame.
    this.streams.discard();
    this.greeting?.beginSend();
  }

  endStep(now: number): void {
    this.now = now;
    this.greeting?.endSend();
    this.advanceGreeting();
  }

  /** When a write may start. Infinity means not in this state. */
  writeAt(now: number): number {
    // On a line that needs a gap, a write would run into the reply.
    return this.state === 'asking' && this.settings.gap ? Infinity : this.pacing.writeAt(now);
  }

  /** When a request may start. One that sends nothing takes any frame, and need not wait. */
  askAt({ reader, channel, shape, gap = 0 }: Expectation, sends: boolean, now: number): number {
    if (this.isBusy) return Infinity;
    const writeAt = Math.max(this.pacing.writeAt(now), this.pacing.afterReply(gap));
    const stream = this.streams.find(reader, channel);
    if (!stream || !sends) return writeAt;
    if (this.clearingSince === undefined) stream.startWaiting();
    const limit = (this.clearingSince ?? now) + stream.ownPause + LONGEST_CLEARING;
    const at = Math.max(writeAt, Math.min(stream.clearAt(shape !== undefined), limit));
    this.clearingSince = at > now ? (this.clearingSince ?? now) : undefined;
    return at;
  }

  /** Follow it with `wrote` for each piece of the request, and then `sent`. */
  ask(expected: Expectation, timeout: number, sends: boolean, now: number): void {
    this.writeOff();
    this.state = 'asking';
    this.pending = new PendingReply(expected, timeout);
    if (sends) return;
    if (expected.shape) this.beginReply(this.pending, now);
    else this.pending.hasBegun = true;
  }

  /** Bytes are going out, of whatever message. */
  wrote(bytes: Buffer, now: number): void {
    this.echo?.expect(bytes, now);
    if (this.pending?.hasBegun === false) this.beginReply(this.pending, now);
  }

  /** The request is written, or could not be. */
  sent(now: number, error?: HardwareError): void {
    if (this.state !== 'asking') return;
    if (error) this.settle(error);
    else this.due = this.pending!.due = now + this.pending!.timeout;
  }

  /** Expects a reply that no request waits for, so that none is given it. */
  owe(expected: Expectation, until: number, now: number): void {
    if (this.state === 'late') this.owed++;
    else if (this.state === 'idle' || this.state === 'overdue') {
      this.ask(expected, 0, false, now);
      [this.state, this.owed] = ['late', 1];
    } else return;
    this.due = until;
  }

  /** The request under way is no longer wanted, but its reply may still come. */
  abandon(now: number): void {
    if (this.state === 'asking') this.giveUp(undefined, now + this.lateWait);
  }

  /** Stops expecting an overdue reply. */
  writeOff(): void {
    if (this.state === 'overdue') this.enterIdle();
  }

  receive(data: Buffer, channel: string | undefined, now: number): void {
    this.now = now;
    this.pacing.heard(now);
    this.lastChannel = channel;
    const chunk = this.echo?.isWaiting ? this.echo.filter(data, now) : data;
    if (chunk.length > 0) this.take(chunk, channel);
  }

  /** With `unread`, more has arrived than was passed to `receive`, so the line has not paused. */
  expire(now: number, unread = false): void {
    this.now = now;
    if (now >= this.echoDeadline) this.stopExpectingEcho();
    if (!unread) for (const stream of this.streams.all) if (now >= stream.deadline) stream.end();
    if (this.state === 'greeting') this.advanceGreeting();
    if (now < this.due) return;
    if (this.state === 'asking') this.timeOut(this.pending!);
    else this.stopWaiting();
  }

  /** The peer has said that it sends no more, which completes a frame that has no end mark. */
  finish(now: number, why: string): void {
    this.endInput(now, false, why);
    this.pacing.hungUp(now);
  }

  /** The connection has gone. Gives the reply that the device may still send. */
  close(now: number, error: HardwareError): OwedReply | undefined {
    const echoes = this.echo?.unreturned ?? [];
    if (error.code === 'CLOSED') this.streams.discard();
    if (error.code === 'CLOSED' && this.state === 'asking') this.giveUp(error, this.lastHope);
    this.endInput(now, true, error.message);
    const owed =
      this.state === 'late'
        ? { ...this.pending!.expected, expiresAt: this.due, echoes }
        : undefined;
    this.enterIdle();
    this.state = 'opening';
    this.pacing.closed();
    this.prepareGreeting();
    return owed;
  }

  private get lateWait(): number {
    const { expected, timeout } = this.pending!;
    return expected.lateWait ?? this.settings.lateWait(timeout);
  }

  /** The latest time at which the reply to the request under way could come. */
  private get lastHope(): number {
    return Math.min(this.pending!.due, this.now + this.pending!.timeout) + this.lateWait;
  }

  /** A request's echo is expected for as long as its reply is. */
  private get echoDeadline(): number {
    return this.echo && this.state !== 'asking' ? this.echo.deadline : Infinity;
  }

  private get replyStream(): FrameStream | undefined {
    const expected = this.pending?.expected;
    return expected && this.streams.find(expected.reader, expected.channel);
  }

  private createStream(reader: Reader, channel: string | undefined): FrameStream {
    return new FrameStream(this.host.framingOf(reader, channel), {
      frame: (bytes, early) => this.takeFrame(reader, channel, bytes, early),
      dropped: (reason, loss, early) => {
        reader.drop(reason);
        if (!early || loss === 'damaged') this.takeLoss(reader, channel, reason, loss);
      },
    });
  }

  private take(chunk: Buffer, channel: string | undefined): void {
    const { greeting, now } = this;
    if (greeting) greeting.hear(chunk);
    else this.host.heard(chunk, channel);
    if (this.state === 'asking' && this.pending!.isLikelyLost) this.expectNoMore(this.pending!);
    if (!greeting?.hasSentSecret) {
      for (const reader of this.host.readers) this.streams.of(reader, channel).push(chunk, now);
    }
    if (this.state === 'greeting') this.advanceGreeting();
  }

  /** The reply that frames of this reader and channel could belong to. */
  private pendingOn(reader: Reader, channel: string | undefined): PendingReply | undefined {
    const { pending } = this;
    if (!pending?.hasBegun) return undefined;
    return pending.expected.reader === reader && pending.expected.channel === channel
      ? pending
      : undefined;
  }

  private takeFrame(reader: Reader, channel: string | undefined, bytes: Buffer, early: boolean) {
    const pending = early ? undefined : this.pendingOn(reader, channel);
    const role = pending?.judge(bytes) ?? 'other';
    if (pending && this.state === 'asking') {
      if (role !== 'other') return this.takeReplyFrame(pending, bytes, role === 'last');
      // The reply may still come, and the pattern is of no use in telling it.
      if (pending.failure) this.giveUp(toHardwareError(pending.failure), this.now + this.lateWait);
    } else if (role === 'last') {
      this.pacing.replied(this.now);
      if (--this.owed <= 0) this.enterIdle();
    }
    reader.deliver(bytes, channel);
  }

  private takeReplyFrame(pending: PendingReply, bytes: Buffer, isLast: boolean): void {
    const { until, channel, reader } = pending.expected;
    if (until) pending.gather(bytes);
    if (isLast) {
      this.pacing.replied(this.now);
      if (!until || !pending.isLikelyLost) {
        return this.settle(undefined, { bytes, channel, frames: until && pending.frames });
      }
      this.passOnFrames(pending);
      this.settle(droppedData(this.host.label(), pending.damage!));
    } else if (pending.size > reader.settings.maxFrame) {
      const reason = 'a reply grew past maxFrame before its last frame came: check "until"';
      this.giveUp(droppedData(this.host.label(), reason), this.lastHope);
    }
  }

  private takeLoss(reader: Reader, channel: string | undefined, reason: string, loss: Loss): void {
    const pending = this.state === 'asking' && this.pendingOn(reader, channel);
    if (!pending) return;
    const { match, until } = pending.expected;
    // Among frames of other kinds, a dropped one need not have been the reply.
    if (match && loss !== 'damaged') return;
    if (!pending.isLikelyLost) pending.damage = reason;
    if (match || loss === 'fragment') return;
    pending.isLikelyLost = true;
    if (loss === 'oversize' && !until) this.settle(droppedData(this.host.label(), reason));
    else this.expectNoMore(pending);
  }

  private expectNoMore({ due, expected }: PendingReply): void {
    if (!expected.until) this.due = Math.min(due, this.now + AFTER_DAMAGE);
  }

  private beginReply(pending: PendingReply, now: number): void {
    const { reader, channel, shape } = pending.expected;
    const fits = (frame: Buffer) => pending.judge(frame) !== 'other';
    this.streams.of(reader, channel).beginReply(now, shape, fits);
    pending.hasBegun = true;
  }

  private timeOut(pending: PendingReply): void {
    const waiting = this.replyStream?.waiting ?? 0;
    this.stopExpectingEcho();
    this.replyStream?.lookAgain(this.now);
    if (this.state !== 'asking') return;
    const { now } = this;
    // A damaged frame may have been noise, so its request keeps the line for its whole time.
    const until =
      now < pending.due ? Math.min(pending.due, now + this.lateWait) : now + this.lateWait;
    this.giveUp(pending.timedOut(this.host.label(), waiting), until);
  }

  private stopWaiting(): void {
    const stream = this.replyStream;
    stream?.lookAgain(this.now);
    if (this.state !== 'late') return;
    stream?.endReply();
    stream?.dropStalled(this.now);
    [this.state, this.due] = ['overdue', Infinity];
  }

  private endInput(now: number, broken: boolean, why: string): void {
    this.now = now;
    this.stopExpectingEcho();
    for (const stream of this.streams.all) stream.end(broken);
    this.streams.discard();
    if (this.state !== 'asking') return;
    const { damage } = this.pending!;
    const noReply = new HardwareError('DISCONNECTED', `A request got no reply: ${why}`);
    this.giveUp(damage ? droppedData(this.host.label(), damage) : noReply, this.lastHope);
  }

  private stopExpectingEcho(): void {
    const held = this.echo?.giveUp();
    if (held?.length) this.take(held, this.lastChannel);
  }

  private settle(error: HardwareError | undefined, reply?: Reply): void {
    this.enterIdle();
    this.host.settled(error, reply);
  }

  private giveUp(error: HardwareError | undefined, until: number): void {
    [this.state, this.due, this.owed] = ['late', until, 1];
    this.passOnFrames(this.pending!);
    this.host.settled(error);
  }

  private passOnFrames({ frames, expected }: PendingReply): void {
    for (const frame of frames.splice(0)) expected.reader.deliver(frame, expected.channel);
  }

  private enterIdle(): void {
    this.replyStream?.endReply();
    this.state = 'idle';
    this.due = Infinity;
    this.pending = this.clearingSince = undefined;
  }

  /** A device can speak before its connection is reported open, so the greeting listens early. */
  private prepareGreeting(): void {
    const { onConnect } = this.settings;
    this.greeting = onConnect.length > 0 ? new Greeting(onConnect) : undefined;
  }

  private advanceGreeting(): void {
    if (this.state !== 'greeting') return;
    const { greeting } = this;
    try {
      greeting?.advance(this.now, this.host.label());
    } catch (error) {
      this.state = 'opening';
      this.prepareGreeting();
      return this.host.greeted(toHardwareError(error));
    }
    if (greeting && !greeting.isDone) return;
    // What is left is a prompt, unless it is still arriving.
    if (greeting && this.pacing.quietFor(this.now) >= PROMPT_QUIET) this.streams.discard();
    this.greeting = undefined;
    this.state = 'idle';
    this.host.greeted();
  }
}

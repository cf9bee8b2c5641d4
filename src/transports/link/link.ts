import { Emitter, type Unsubscribe } from '../../core/emitter';
import { closed, HardwareError, toHardwareError } from '../../core/errors';
import { withDeadline } from '../../core/time';
import type { FramingSettings } from '../framing';
import { NO_BYTES } from '../framing/framer';
import type { FrameLength } from '../framing/measured';
import { Intake } from './intake';
import type { Done, Job, JobQueue } from './job-queue';
import { LinkConnection } from './link-connection';
import type { LinkParts, Outbox } from './outbox';
import { queueFull } from './errors';
import type { Outgoing } from './payload';
import { PeerOutbox } from './peer-outbox';
import { Reader } from './reader';
import { ServerOutbox } from './server-outbox';
import type { LinkSettings } from './settings';
import { TargetPool, type Targeting } from './target-pool';
import { TrafficLog } from './traffic-log';
import type { Route, Stream, Transport } from './transport';

export interface SendOptions {
  route?: Route;
  /** In place of the link's own. */
  timeout?: number;
  /** Whose message it is, for `cancel`. */
  owner?: unknown;
}

export interface RequestOptions extends SendOptions {
  /** Picks the reply; other frames go to the readers. */
  match?: (frame: Buffer) => boolean;
  /** Finds the last frame of a reply that has several. */
  until?: (frame: Buffer) => boolean;
  replyChannel?: string;
  /** One from `openReader`, for a framing other than the link's. */
  reader?: Reader;
  /** Cuts the reply from the bytes that follow the request, whatever the link's framing. */
  shape?: FramingSettings;
  /** The same, for a protocol that works out the length of its frames. */
  frameLength?: FrameLength;
  /** In place of the link's `lateReplyWait`, for a protocol that can tell a late reply itself. */
  lateWait?: number;
  /** The least time since the last reply, for a protocol that parts its frames by silence. */
  gap?: number;
}

export interface ExchangeOptions extends RequestOptions {
  frameLength: FrameLength;
}

/** A link that one task has to itself. Its calls fail once the connection is lost. */
export interface HeldLink<S extends Stream = Stream> {
  readonly stream: S;
  write(this: void, bytes: Buffer, options?: SendOptions): Promise<void>;
  request(this: void, bytes: Buffer, options?: RequestOptions): Promise<Buffer>;
}

interface Subscription {
  channel: string;
  failed(this: void, error: HardwareError): void;
}

const LONGEST_HOLD = 60_000;

/** Gives a copy of the reply, or no bytes for a write. */
function replyOf(start: (done: Done) => void): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    start((error, reply) =>
      error ? reject(error) : resolve(Buffer.from(reply?.bytes ?? NO_BYTES)),
    ),
  );
}

/** A byte stream that heals itself. Bytes go out as given: `encodePayload` adds the suffix. */
export class Link<S extends Stream = Stream> {
  readonly connection: LinkConnection;
  /** Frames as the link's settings cut them. */
  readonly reader: Reader;
  readonly peers = new Emitter<{ channel: string; present: boolean }>();
  /** What the device sends, before any framing. Valid only during the event: copy to keep. */
  readonly received = new Emitter<Buffer>();
  /** True when a connection is ready for messages, and false when it has ended. */
  readonly readiness = new Emitter<boolean>();
  /** Present if each message names its own device. */
  readonly targets: TargetPool<Link> | undefined;
  /** How many nodes could answer what a server's client has sent. */
  writers = 0;
  private readonly readers = new Set<Reader>();
  private readonly subscriptions = new Set<Subscription>();
  private readonly intake: Intake;
  private readonly log: TrafficLog;
  private readonly outbox: Outbox;
  private lastLoss: HardwareError | undefined;
  private full: HardwareError | undefined;

  constructor(
    transport: Transport,
    readonly settings: LinkSettings,
    targeting?: Targeting,
  ) {
    this.connection = this.createConnection(transport);
    this.log = new TrafficLog(this.connection.traffic);
    this.intake = this.createIntake();
    this.reader = this.openReader(settings).reader;
    const { connection, intake, log, reader, readers } = this;
    const parts: LinkParts = {
      ...{ settings, connection, intake, log, reader, readers },
      heard: (chunk, channel) => channel === undefined && this.received.emit(chunk),
      ready: () => {
        connection.becomeReady();
        this.readiness.emit(true);
      },
    };
    this.outbox = transport.hasPeers ? new ServerOutbox(parts) : new PeerOutbox(parts);
    const linkOn = (own: Transport) => new Link(own, { ...settings, connect: 'demand' });
    this.targets = targeting && new TargetPool<Link>(this, targeting, linkOn);
  }

  /** The open stream, if there is one. */
  get stream(): S | undefined {
    return this.connection.stream as S | undefined;
  }

  get ready(): boolean {
    return this.connection.isReady;
  }

  /** This link, and those of its targets. */
  get withTargets(): Link[] {
    return [this, ...(this.targets?.links ?? [])];
  }

  get queued(): number {
    return this.withTargets.reduce((count, { outbox }) => count + outbox.queued, 0);
  }

  /** No message waits or is under way. */
  get isAtRest(): boolean {
    return this.outbox.queued === 0 && !this.outbox.active;
  }

  /** The error that a message of this size would get now. Asking first saves encoding it. */
  refusal(size = 0): HardwareError | undefined {
    if (this.outbox.hasRoom(size)) return undefined;
    return (this.full ??= queueFull(this.connection.label, this.settings));
  }

  /** The link keeps `data` until `done`, so it must not change. */
  write(data: Outgoing, options: SendOptions, done: Done): void {
    this.submit(this.job(data, options, done));
  }

  request(data: Outgoing, options: RequestOptions, done: Done): void {
    this.submit(this.requestJob(data, options, done));
  }

  /** Writes the bytes as they are. */
  async send(bytes: Uint8Array, options: SendOptions = {}): Promise<void> {
    await replyOf((done) => this.write(Buffer.from(bytes), options, done));
  }

  /** Writes the bytes as they are, and gives the reply, for a protocol that frames by itself. */
  exchange(bytes: Uint8Array, options: ExchangeOptions): Promise<Buffer> {
    return replyOf((done) => this.request(Buffer.from(bytes), options, done));
  }

  /**
   * Waits its turn like a message, then gives the task the link for several exchanges, for at
   * most `limit` ms. Frames that it does not claim still reach the readers.
   */
  async hold<T>(
    task: (held: HeldLink<S>) => Promise<T>,
    { limit = LONGEST_HOLD, ...options }: SendOptions & { limit?: number } = {},
  ): Promise<T> {
    const stream = await new Promise<Stream>((begin, reject) =>
      this.submit({ ...this.job(NO_BYTES, options, reject), begin }),
    );
    const { label } = this.connection;
    const late = () => new HardwareError('TIMEOUT', `${label} was not done within ${limit} ms`);
    try {
      return await withDeadline(task(this.held(stream as S, this.outbox.held)), limit, late);
    } finally {
      this.outbox.endHold(closed(`A task on ${label}`));
    }
  }

  /** Fails the messages that have not started: one owner's, or else all. */
  cancel(error: HardwareError, owner?: unknown): void {
    for (const { outbox } of this.withTargets) {
      outbox.fail(error, (job) => owner === undefined || job.owner === owner);
      outbox.pump();
    }
  }

  /** Forgets what has arrived and is not yet a frame, without a word. */
  discardInput(): void {
    for (const { intake, outbox } of this.withTargets) {
      intake.discard();
      for (const conversation of outbox.conversations) conversation.streams.discard();
    }
    for (const reader of this.readers) reader.progress.emit();
  }

  /** A second view of the incoming bytes, for a protocol that has its own framing. */
  openReader(framing: FramingSettings): { reader: Reader; close: Unsubscribe } {
    const reader: Reader = new Reader(framing, {
      label: () => this.connection.label,
      waiting: () =>
        this.outbox.conversations.reduce((sum, one) => sum + one.streams.waiting(reader), 0),
    });
    this.readers.add(reader);
    const close = () => {
      this.readers.delete(reader);
      for (const conversation of this.outbox.conversations) conversation.streams.discard(reader);
    };
    return { reader, close };
  }

  /** Has each stream deliver a channel that it would not deliver unasked. */
  listen(channel: string, failed: (error: HardwareError) => void): Unsubscribe {
    const subscription = { channel, failed };
    this.subscriptions.add(subscription);
    this.subscribe(subscription);
    return () => void this.subscriptions.delete(subscription);
  }

  private subscribe({ channel, failed }: Subscription): void {
    this.stream?.listen?.(channel).catch((error) => failed(toHardwareError(error)));
  }

  private get server(): ServerOutbox | undefined {
    return this.outbox instanceof ServerOutbox ? this.outbox : undefined;
  }

  private createConnection(transport: Transport): LinkConnection {
    return new LinkConnection(transport, this.settings, {
      data: (chunk, channel) => {
        this.log.read(chunk, channel);
        this.intake.push(chunk, channel);
      },
      finished: (channel) => this.intake.inOrder(() => this.outbox.finish(channel), channel),
      peer: (channel, present) =>
        this.intake.inOrder(() => {
          if (present) this.server?.join(channel);
          else this.server?.leave(channel);
          this.peers.emit({ channel, present });
        }, channel),
      owesAnswer: (channel) =>
        this.writers > 0 && (this.intake.busy || !!this.server?.owesAnswer(channel)),
      opened: (stream) => {
        for (const subscription of this.subscriptions) this.subscribe(subscription);
        this.intake.inOrder(() => stream === this.stream && this.outbox.open(stream));
      },
      ended: (error) => {
        this.lastLoss = error;
        if (error.code !== 'CLOSED') this.connection.traffic.emit({ error });
        this.outbox.interrupt(error);
        this.intake.inOrder(() => {
          this.outbox.close(error);
          this.readiness.emit(false);
        });
      },
      stopped: () => {
        this.intake.stop();
        this.outbox.stop(closed(this.connection.label));
        return this.targets?.close();
      },
      waiting: () => this.outbox.queued > 0,
      active: () => this.outbox.active || this.server?.drained === false,
    });
  }

  private createIntake(): Intake {
    const { connection, readers } = this;
    return new Intake({
      take: (chunk, channel) => this.outbox.receive(chunk, channel),
      maySlice: (channel) =>
        this.settings.framing !== 'none' && !connection.transport.unframed?.(channel),
      work: () => {
        let work = 0;
        for (const { handled } of readers) work += handled;
        return work;
      },
      throttle: (behind) => connection.port?.throttle(connection.user, behind),
      overflowed: () => {
        this.discardInput();
        this.reader.drop('it sends faster than the flow can take: slow it down');
      },
      caughtUp: (channel) => {
        for (const reader of readers) reader.progress.emit();
        // Another link on the device may not have seen the same data or the same opening yet.
        if (connection.port?.isShared) setImmediate(() => this.outbox.caughtUp(channel));
        else this.outbox.caughtUp(channel);
      },
    });
  }

  private job(data: Outgoing, { route, timeout, owner }: SendOptions, done: Done): Job {
    timeout ??= this.settings.timeout;
    const queuedAt = performance.now();
    const size = typeof data === 'string' ? Buffer.byteLength(data) : data.length;
    return {
      data,
      size,
      route,
      expects: undefined,
      ignores: undefined,
      begin: undefined,
      timeout,
      queuedAt,
      owner,
      done,
    };
  }

  private requestJob(data: Outgoing, options: RequestOptions, done: Done): Job {
    const job = this.job(data, options, done);
    const { reader = this.reader, replyChannel: channel, match, until, frameLength } = options;
    const shape = frameLength
      ? { framing: frameLength, maxFrame: this.settings.maxFrame }
      : options.shape;
    const { lateWait, gap } = options;
    job.expects = { reader, channel, match, until, shape, lateWait, gap };
    return job;
  }

  private submit(job: Job): void {
    const { connection } = this;
    const refusal = connection.users ? this.refusal(job.size) : closed(connection.label);
    if (refusal) return job.done(refusal);
    try {
      if (this.targets) throw this.targets.noTarget();
      connection.demand();
    } catch (error) {
      return job.done(toHardwareError(error));
    }
    this.outbox.add(job);
  }

  private held(stream: S, queue: JobQueue | undefined): HeldLink<S> {
    const run = (make: (done: Done) => Job) =>
      replyOf((done) => {
        if (this.outbox.held !== queue) throw closed(`A task on ${this.connection.label}`);
        if (this.stream !== stream) throw this.lastLoss ?? closed(this.connection.label);
        this.outbox.add(make(done), queue);
      });
    return {
      stream,
      write: async (bytes, options = {}) =>
        void (await run((done) => this.job(bytes, options, done))),
      request: (bytes, options = {}) => run((done) => this.requestJob(bytes, options, done)),
    };
  }
}

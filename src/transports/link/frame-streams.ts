import type { FrameStream } from './frame-stream';
import type { Reader } from './reader';

type Channel = string | undefined;

/** A peer's frame streams: one for each channel and reader, made when its first bytes come. */
export class FrameStreams {
  private readonly byChannel = new Map<Channel, Map<Reader, FrameStream>>();

  constructor(private readonly create: (reader: Reader, channel: Channel) => FrameStream) {}

  /** When the first of them has a frame to end. */
  get deadline(): number {
    let earliest = Infinity;
    for (const streams of this.byChannel.values()) {
      for (const { deadline } of streams.values()) if (deadline < earliest) earliest = deadline;
    }
    return earliest;
  }

  get all(): FrameStream[] {
    return [...this.byChannel.values()].flatMap((streams) => [...streams.values()]);
  }

  find(reader: Reader, channel: Channel): FrameStream | undefined {
    return this.byChannel.get(channel)?.get(reader);
  }

  of(reader: Reader, channel: Channel): FrameStream {
    let streams = this.byChannel.get(channel);
    if (!streams) this.byChannel.set(channel, (streams = new Map<Reader, FrameStream>()));
    let stream = streams.get(reader);
    if (!stream) streams.set(reader, (stream = this.create(reader, channel)));
    return stream;
  }

  /** How many bytes wait for the end of a frame. */
  waiting(reader: Reader): number {
    let bytes = 0;
    for (const streams of this.byChannel.values()) bytes += streams.get(reader)?.waiting ?? 0;
    return bytes;
  }

  /** Forgets the frames that have begun, without a word: one reader's, or else all. */
  discard(reader?: Reader): void {
    if (!reader) return this.byChannel.clear();
    for (const streams of this.byChannel.values()) streams.delete(reader);
  }
}

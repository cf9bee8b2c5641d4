import { BAD_CHECKSUM, type FrameCheck } from './frame-check';
import type { FrameSink } from './framer';

/** The sizes of what surrounds the data of a frame as it was sent. */
export interface Envelope {
  marker: number;
  delimiter: number;
  trailer: number;
  /** The marker and the delimiter stay. */
  keep: boolean;
}

export const NO_ENVELOPE: Envelope = { marker: 0, delimiter: 0, trailer: 0, keep: true };

/** Takes frames as they were sent, checks them, and removes what the flow does not want. */
export function checkAndTrim(
  { marker, delimiter, trailer, keep }: Envelope,
  check: FrameCheck,
  removeChecksum: boolean,
  sink: FrameSink,
): FrameSink {
  return {
    dropped: (reason, loss) => sink.dropped(reason, loss),
    frame(sent) {
      const trailerAt = sent.length - trailer;
      const dataEnd = trailerAt - delimiter;
      const checkAt = trailer ? trailerAt : check.placeBefore(dataEnd);
      // An empty line between frames is no damaged frame.
      if (dataEnd === 0 && !trailer) return;
      if (!check.passes(sent, checkAt)) {
        return sink.dropped(BAD_CHECKSUM, checkAt < 1 ? 'fragment' : 'damaged');
      }
      let frame = sent;
      const remove = (at: number, count: number) =>
        (frame = Buffer.concat([frame.subarray(0, at), frame.subarray(at + count)]));
      // From the end, so that the earlier places stay right.
      if (removeChecksum && trailer) remove(checkAt, check.size);
      if (!keep) remove(dataEnd, delimiter);
      if (removeChecksum && !trailer) remove(checkAt, check.size);
      sink.frame(keep ? frame : frame.subarray(marker));
    },
  };
}

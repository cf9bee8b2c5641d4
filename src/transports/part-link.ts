import type { AnalogSample } from './firmata/analog';
import type { FrameLength } from './framing/measured';

/** How a part talks over a serial line. */
export interface SerialProtocol {
  /** Named in errors. The port's own setting is not changed. */
  baudRate: number;
  /** Finds the part's frames, and gives 0 for one that fails its checksum. */
  frameLength: FrameLength;
}

export interface FrameWait {
  timeout: number;
  signal?: AbortSignal;
}

/** A byte stream with one part at its far end. */
export interface PartLink {
  send(bytes: ArrayLike<number>): Promise<void>;
  /** Sends the bytes, which may be none, and gives the next whole frame after them. */
  request(protocol: SerialProtocol, bytes: ArrayLike<number>, wait: FrameWait): Promise<Buffer>;
  /** Passes on each frame until the signal. Fails when none has come for `timeout` ms, if given. */
  follow(
    protocol: SerialProtocol,
    onFrame: (frame: Buffer) => void,
    wait: Partial<FrameWait>,
  ): Promise<void>;
  /** For how many ms the part is known to have been running: since it was first heard. */
  uptime(): number;
  /** For a part that is known to have stopped or restarted. */
  resetUptime(): void;
  /** For a part that is a Firmata board, which other nodes may be using too. */
  readFirmataAnalog?(channel: number): Promise<AnalogSample>;
}

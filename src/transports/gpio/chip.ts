import { Connection, type Opener } from '../connection';
import { findLine, type GpioAdapter } from './adapter';
import type { Gpio, LineRequest, Lines } from './gpio';
import { LineGroup, type Holders } from './line-group';

export interface LineInfo {
  offset: number;
  name: string;
  holder: string | undefined;
}

/** A deploy can take as long as the slowest node needs to close, for which Node-RED waits 15 s. */
export const LONGEST_DEPLOY = 20_000;

interface Parked {
  request: LineRequest;
  lines: Lines;
  timer: NodeJS.Timeout;
}

/** Requests with the same wiring drive their lines in the same way. */
const wiringOf = ({ lines, direction, activeLow, drive, bias }: LineRequest) =>
  JSON.stringify([lines, direction, activeLow, drive, bias]);

/** The one owner of a GPIO chip. */
export class GpioChip implements Gpio {
  readonly connection: Connection<GpioAdapter>;
  readonly timesEdges: boolean;
  private readonly sharedGroups = new Map<string, LineGroup>();
  private readonly parked = new Set<Parked>();

  constructor(
    opener: Opener<GpioAdapter> & Pick<Gpio, 'timesEdges'>,
    private readonly holders: Holders = new Map(),
  ) {
    this.connection = new Connection(opener);
    this.timesEdges = opener.timesEdges ?? false;
  }

  get label(): string {
    return this.connection.label;
  }

  claim(request: LineRequest): Lines {
    const inTheWay = this.unpark(request);
    const [same] = inTheWay.filter((one) => wiringOf(one.request) === wiringOf(request));
    if (same?.lines.connection.state.status === 'connected') return this.adopt(same, request);
    const free = Promise.all(inTheWay.map(({ lines }) => lines.release()));
    const key = JSON.stringify(request);
    const group =
      this.sharedGroups.get(key) ?? new LineGroup(this.connection, this.holders, request, free);
    if (request.shared) this.sharedGroups.set(key, group);
    return group.join(() => this.sharedGroups.delete(key));
  }

  /**
   * Goes on driving outputs whose user has stopped, since many kernels let a free line float. A
   * claim with the same wiring takes them over with no glitch; any other claim of them frees them.
   */
  park(request: LineRequest, lines: Lines): void {
    const timer = setTimeout(() => void this.releaseParked(lines), LONGEST_DEPLOY).unref();
    this.parked.add({ request, lines, timer });
  }

  /** Does nothing to lines that have been taken over. */
  async releaseParked(lines: Lines): Promise<void> {
    const entry = [...this.parked].find((one) => one.lines === lines);
    if (entry) await this.unpark(entry.request)[0]?.lines.release();
  }

  async list(): Promise<LineInfo[]> {
    const adapter = await this.connection.acquire();
    const lines: LineInfo[] = [];
    for (const [offset, name] of adapter.names.entries()) {
      const holder = this.holders.get(offset)?.holder ?? (await adapter.holderOf?.(offset));
      lines.push({ offset, name, holder });
    }
    return lines;
  }

  private offsetsOf({ lines }: LineRequest): unknown[] {
    const names = this.connection.handle?.names;
    return lines.map((line) =>
      names && findLine(names, line) >= 0 ? findLine(names, line) : line,
    );
  }

  /** Takes out what is parked on any line of a request. */
  private unpark(request: LineRequest): Parked[] {
    if (this.parked.size === 0) return [];
    const wanted = this.offsetsOf(request);
    const found = [...this.parked].filter((one) =>
      this.offsetsOf(one.request).some((offset) => wanted.includes(offset)),
    );
    for (const one of found) {
      clearTimeout(one.timer);
      this.parked.delete(one);
    }
    return found;
  }

  private adopt({ lines }: Parked, request: LineRequest): Lines {
    for (const offset of this.offsetsOf(request)) {
      const hold = this.holders.get(offset as number);
      if (hold) hold.holder = request.holder;
    }
    // A failure shows in the state of the connection.
    if (request.initial !== undefined) lines.insist(request.initial).catch(() => undefined);
    return lines;
  }
}

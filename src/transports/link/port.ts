import { invalid } from '../../core/errors';
import { Connection, type Release } from '../connection';
import type { Stream, StreamEvents, Transport } from './transport';
import { Turns } from './turns';

/** A link, as its port sees it. */
export interface PortUser extends Omit<StreamEvents, 'lost'> {
  /** The connection's state has changed. */
  changed(): void;
}

const shared = new Map<string, Port>();

/** One open device. Every link on it gets all its data, and they take turns to write. */
export class Port {
  readonly connection: Connection<Stream>;
  /** The clients that a server has now. */
  readonly peers = new Set<string>();
  private readonly users = new Set<PortUser>();
  private readonly turns = new Map<string | undefined, Turns>();
  private readonly pausedBy = new Set<PortUser>();

  /** The port that other links use for the device; else the link's `last`, which may be closing. */
  static for(transport: Transport, timeout: number, last?: Port): Port {
    const { key, label, settings } = transport;
    const own = last?.transport.key === undefined ? last : undefined;
    const port = (key === undefined ? own : shared.get(key)) ?? new Port(transport, timeout);
    if (port.users.size === 0) [port.transport, port.timeout] = [transport, timeout];
    if (port.transport.settings === settings) return port;
    throw invalid(
      `${label} is in use with other settings (${port.transport.settings}, not ${settings}): ` +
        'if you have just changed them, deploy first; otherwise give its nodes one config node',
    );
  }

  private constructor(
    public transport: Transport,
    private timeout: number,
  ) {
    const present = () => this;
    this.connection = new Connection({
      get label() {
        return present().transport.label;
      },
      get timeout() {
        return present().transport.openTimeout ?? present().timeout;
      },
      simulated: transport.simulated ?? false,
      open: (lost, signal) => this.transport.open(this.events(lost, signal), signal),
    });
    this.connection.changes.on(({ status }) => {
      if (status !== 'connected') for (const known of [this.turns, this.peers]) known.clear();
      for (const user of [...this.users]) user.changed();
    });
  }

  get isShared(): boolean {
    return this.users.size > 1;
  }

  join(user: PortUser): Release {
    const { key } = this.transport;
    if (key !== undefined) shared.set(key, this);
    const release = this.connection.retain();
    this.users.add(user);
    return async () => {
      this.users.delete(user);
      this.throttle(user, false);
      // It stays listed while it closes, so that whoever comes next waits for that.
      await release();
      if (key !== undefined && this.users.size === 0 && shared.get(key) === this)
        shared.delete(key);
    };
  }

  /** For the device, or for one client of a server. */
  turnsOf(peer: string | undefined): Turns {
    const turns = this.turns.get(peer) ?? new Turns();
    if (peer === undefined || this.peers.has(peer)) this.turns.set(peer, turns);
    return turns;
  }

  /** Data is held back while any reader is behind. */
  throttle(user: PortUser, behind: boolean): void {
    if (behind) this.pausedBy.add(user);
    else if (!this.pausedBy.delete(user)) return;
    if (this.pausedBy.size > 0) this.connection.handle?.pause?.();
    else this.connection.handle?.resume?.();
  }

  private events(lost: StreamEvents['lost'], signal: AbortSignal): StreamEvents {
    // A link that reconnects on what it hears leaves and joins again, and must not hear it twice.
    const hearers = () => (signal.aborted ? [] : [...this.users]);
    return {
      lost,
      data: (chunk, channel) => {
        if (chunk.length > 0) for (const user of hearers()) user.data(chunk, channel);
      },
      finished: (channel) => {
        for (const user of hearers()) user.finished(channel);
      },
      peer: (channel, present) => {
        if (signal.aborted) return;
        if (present) this.peers.add(channel);
        else for (const known of [this.turns, this.peers]) known.delete(channel);
        for (const user of hearers()) user.peer(channel, present);
      },
      owesAnswer: (channel) => hearers().some((user) => user.owesAnswer?.(channel)),
    };
  }
}

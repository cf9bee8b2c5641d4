import { Emitter, type Unsubscribe } from '../../core/emitter';
import { closed, HardwareError, toHardwareError } from '../../core/errors';
import { Lock } from '../../core/lock';
import { settleWithin, sleep, withDeadline } from '../../core/time';
import { Connection, type Release } from '../connection';
import {
  matches,
  type Advertisement,
  type DeviceFilter,
  type Lost,
  type Pairing,
  type Radio,
  type RadioEvents,
} from './ble';
import { GattSession } from './session';
import { SharedScan } from './shared-scan';

export interface RadioOpener {
  label: string;
  simulated: boolean;
  open(events: RadioEvents, signal: AbortSignal): Promise<Radio>;
}

/** A share in a connection. The device is let go with the last one. */
export interface Lease {
  session: GattSession;
  release: Release;
}

interface Shared {
  session: GattSession;
  users: number;
  letGo(): Promise<void>;
}

/** Allows for starting a process on a slow board. */
export const OPEN_DEADLINE = 20_000;
const DISCONNECT_DEADLINE = 3000;
const LOCK_TIMEOUT = 120_000;
/** After an attempt that took this long to fail, the scan runs for as long before the next. */
const SCAN_SHARE = 2000;

/** The one owner of an adapter: one scan for all listeners, one connection attempt at a time. */
export class BleAdapter {
  readonly connection: Connection<Radio>;
  readonly sharedScan: SharedScan;
  private readonly sessions = new Map<string, Shared>();
  private readonly joined = new Emitter<Advertisement>();
  private readonly turns: Lock;
  private scanOwedUntil = 0;

  constructor(opener: RadioOpener) {
    const { label, simulated } = opener;
    this.turns = new Lock(label, LOCK_TIMEOUT);
    this.connection = new Connection({
      label,
      simulated,
      timeout: OPEN_DEADLINE,
      open: (lost, signal) => {
        const heard = (advertisement: Advertisement) => {
          if (!signal.aborted) this.hear(advertisement);
        };
        return opener.open({ heard, lost, scanEnded: () => this.sharedScan.revive() }, signal);
      },
    });
    this.sharedScan = new SharedScan(this.connection, this.turns, () => this.sessions.size > 0);
    this.connection.changes.on(({ status, error }) => {
      if (status === 'connected') return;
      for (const { session } of this.sessions.values()) session.end(error ?? closed(label));
    });
  }

  /**
   * Passes on every matching advertisement, repeats included, whenever the adapter is open: the
   * caller retains `connection`. The scan outlives connections and adapter faults.
   */
  scan(
    listener: (advertisement: Advertisement) => void,
    { passive = false, ...filter }: DeviceFilter & { passive?: boolean } = {},
  ): Unsubscribe {
    const pass = (heard: Advertisement) => matches(heard, filter) && listener(heard);
    return this.sharedScan.listen(pass, passive);
  }

  /** Devices that do not advertise because this host is connected to them. */
  connectedDevices(): Advertisement[] {
    const ours = Array.from(this.sessions.values(), ({ session }) => session.device);
    return [...ours, ...(this.connection.handle?.connected?.() ?? [])];
  }

  /** Waits for a matching device until `signal` is aborted. */
  find(filter: DeviceFilter, signal: AbortSignal): Promise<Advertisement> {
    const { address, localName, service } = filter;
    const known = this.connectedDevices().find((device) => matches(device, filter));
    if (known) return Promise.resolve(known);
    return new Promise((resolve, reject) => {
      if (signal.aborted) return reject(closed('The search'));
      const end = (device?: Advertisement) => {
        for (const stop of stops) stop();
        if (device) resolve(device);
        else reject(closed('The search'));
      };
      const abort = () => end();
      signal.addEventListener('abort', abort);
      const stops = [
        this.scan(end, { address, localName, service }),
        this.joined.on((device) => matches(device, filter) && end(device)),
        () => signal.removeEventListener('abort', abort),
      ];
    });
  }

  /** Connects to a device that `find` gave. `timeout` runs from the attempt's turn. */
  async connect(
    device: Advertisement,
    timeout: number,
    signal: AbortSignal,
    pairing?: Pairing,
  ): Promise<Lease> {
    const join = (shared: Shared): Lease => {
      let released = false;
      shared.users++;
      const release = async () => {
        if (released) return;
        released = true;
        if (--shared.users === 0) await shared.letGo();
      };
      return { session: shared.session, release };
    };
    const running = () => this.sessions.get(device.address);
    const shared = running();
    if (shared && !pairing) return join(shared);
    const attempt = async () => {
      if (!running()) await this.catchUp(signal);
      const lease = join(running() ?? (await this.dial(device, timeout, signal, pairing)));
      try {
        if (pairing) await lease.session.pair(pairing, timeout);
        return lease;
      } catch (error) {
        await lease.release();
        throw error;
      }
    };
    try {
      return await this.turns.run(attempt, signal);
    } finally {
      this.sharedScan.update();
    }
  }

  private hear(advertisement: Advertisement): void {
    const { traffic } = this.connection;
    if (traffic.active) {
      const { address, manufacturerData, serviceData } = advertisement;
      traffic.emit({ address, read: manufacturerData ?? Object.values(serviceData)[0] });
    }
    this.sharedScan.hear(advertisement);
  }

  /** Devices that stall one after the other must not keep the scan off for good. */
  private async catchUp(signal: AbortSignal): Promise<void> {
    const owed = this.scanOwedUntil - this.sharedScan.listeningTime();
    this.scanOwedUntil = 0;
    if (owed <= 0 || !this.sharedScan.heard.active) return;
    await this.sharedScan.start();
    await sleep(owed, signal);
  }

  private async dial(
    device: Advertisement,
    timeout: number,
    wanted: AbortSignal,
    pairing?: Pairing,
  ): Promise<Shared> {
    const { address } = device;
    const radio = await this.connection.acquire();
    await this.sharedScan.stop();
    const attempt = new AbortController();
    let session: GattSession | undefined;
    let giveUp: Lost;
    const failed = new Promise<never>((_, reject) => (giveUp = reject));
    const abort = () => giveUp(closed(`The connection to ${address}`));
    wanted.addEventListener('abort', abort);
    const stopWatching = this.connection.changes.on(({ error }) =>
      error ? giveUp(error) : abort(),
    );
    if (wanted.aborted) abort();
    const lost: Lost = (error) => (session ? session.end(error) : giveUp(error));
    const startedAt = performance.now();
    const connecting = radio.connect(address, { lost, signal: attempt.signal, pairing });
    try {
      const peer = await withDeadline(Promise.race([failed, connecting]), timeout, () => {
        const message = `BLE device ${address} did not finish connecting within ${timeout} ms: move it closer, or allow more time`;
        return new HardwareError('TIMEOUT', message);
      });
      session = new GattSession(device, peer);
      return this.share(session, () => peer.close());
    } catch (failure) {
      attempt.abort();
      const slow = performance.now() - startedAt >= SCAN_SHARE;
      if (slow) this.scanOwedUntil = this.sharedScan.listeningTime() + SCAN_SHARE;
      await settleWithin(
        connecting.then((late) => late.close()),
        DISCONNECT_DEADLINE,
      );
      throw toHardwareError(failure, 'DISCONNECTED');
    } finally {
      wanted.removeEventListener('abort', abort);
      stopWatching();
    }
  }

  private share(session: GattSession, disconnect: () => Promise<void>): Shared {
    let gone: Promise<unknown> | undefined;
    session.ended.on(() => {
      this.sessions.delete(session.device.address);
      const closing = (gone = settleWithin(disconnect(), DISCONNECT_DEADLINE));
      // The next attempt waits, or this disconnection could hit its connection.
      this.turns.run(() => closing).catch(() => undefined);
    });
    const letGo = async () => {
      session.end(closed(`The connection to ${session.device.address}`));
      await gone;
    };
    const shared = { session, users: 0, letGo };
    this.sessions.set(session.device.address, shared);
    this.joined.emit(session.device);
    return shared;
  }
}

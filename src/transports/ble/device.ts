// A BLE device as a link. A channel is a characteristic; the main stream is the link's own pair.
import { HardwareError, toHardwareError } from '../../core/errors';
import { MAX_DELAY } from '../../core/time';
import type { ConnectionView, Release } from '../connection';
import type { Route, Stream, StreamEvents, Transport } from '../link/transport';
import type { BleAdapter, Lease } from './adapter';
import { describeDevice, type Advertisement, type DeviceFilter, type Pairing } from './ble';
import { notSeen } from './errors';
import type { GattSession } from './session';

export interface BleDeviceSettings extends DeviceFilter {
  writeCharacteristic: string;
  readCharacteristic: string;
  withResponse?: boolean;
  timeout: number;
  connectTimeout?: number;
  pairing?: Pairing;
  /** With `sight`, a device that is away is no fault. */
  connect: string;
}

export interface BleRoute extends Route {
  withResponse?: boolean;
  /** The channel that must be subscribed to before the write. */
  replyFrom?: string;
}

/** For `listen`: the link's read characteristic, whose data comes with no channel. */
export const MAIN_CHANNEL = '';

/** Service discovery takes seconds on a device that saves power. */
const CONNECT_TIMEOUT = 15_000;

export class BleStream implements Stream {
  readonly session: GattSession;
  private readonly listening = new Map<string, Promise<() => void>>();
  private readonly stopWatching: () => void;

  constructor(
    private readonly lease: Lease,
    private readonly settings: BleDeviceSettings,
    private readonly data: StreamEvents['data'],
    lost: StreamEvents['lost'],
  ) {
    this.session = lease.session;
    this.stopWatching = this.session.ended.on(lost);
  }

  get maxWrite(): number {
    return this.session.packetSize;
  }

  async write(bytes: Buffer, route: BleRoute | undefined): Promise<void> {
    const { writeCharacteristic, timeout, withResponse } = this.settings;
    if (route?.replyFrom !== undefined) await this.listen(route.replyFrom);
    const which = route?.channel ?? writeCharacteristic;
    await this.session.write(which, bytes, timeout, route?.withResponse ?? withResponse);
  }

  read(which: string): Promise<Buffer> {
    return this.session.read(which, this.settings.timeout);
  }

  async listen(channel: string): Promise<void> {
    const { readCharacteristic, timeout } = this.settings;
    let subscription = this.listening.get(channel);
    if (!subscription) {
      const pass = (value: Buffer) => this.data(value, channel || undefined);
      subscription = this.session.subscribe(channel || readCharacteristic, timeout, pass);
      this.listening.set(channel, subscription);
      subscription.catch(() => this.listening.delete(channel));
    }
    await subscription;
  }

  close(): Promise<void> {
    this.stopWatching();
    for (const subscription of this.listening.values()) {
      subscription.then((unsubscribe) => unsubscribe()).catch(() => undefined);
    }
    return this.lease.release();
  }
}

export class BleTransport implements Transport<BleStream> {
  readonly label: string;
  readonly simulated: boolean;
  /** Each step of `open` has its own deadline. */
  readonly openTimeout = MAX_DELAY;
  /** The device that the data comes from. */
  lastDevice: Advertisement | undefined;
  /** Once users know that the device is away, the search for it goes on without a break. */
  private knownAway = false;

  constructor(
    private readonly via: { connection: ConnectionView; adapter: BleAdapter },
    readonly device: BleDeviceSettings,
    private readonly isWholeValue: (characteristic: string) => boolean,
  ) {
    this.label = describeDevice(device);
    this.simulated = via.connection.simulated;
  }

  retain(): Release {
    return this.via.connection.retain();
  }

  unframed(channel: string | undefined): boolean {
    return this.isWholeValue(channel ?? this.device.readCharacteristic);
  }

  /** A characteristic's channel; undefined for the link's own. */
  channelOf(characteristic: string | undefined): string | undefined {
    return characteristic === this.device.readCharacteristic ? undefined : characteristic;
  }

  async open({ data, lost }: StreamEvents, signal: AbortSignal): Promise<BleStream> {
    const { connect, timeout, readCharacteristic } = this.device;
    const searchTimeout = connect === 'sight' || this.knownAway ? undefined : timeout;
    this.knownAway = false;
    const lease = await this.visit(searchTimeout, signal).catch((error) => {
      this.knownAway = toHardwareError(error).code === 'NOT_FOUND';
      throw error;
    });
    this.lastDevice = lease.session.device;
    const stream = new BleStream(lease, this.device, data, lost);
    signal.addEventListener('abort', () => void stream.close());
    // If the device refuses, whoever needs the data asks again and is told.
    if (!signal.aborted && lease.session.offers(readCharacteristic, 'notify', 'indicate')) {
      await stream.listen(MAIN_CHANNEL).catch(() => undefined);
    }
    return stream;
  }

  /** Finds the device within `searchTimeout` ms, and connects or joins the connection that there is. */
  async visit(searchTimeout: number | undefined, signal: AbortSignal): Promise<Lease> {
    const { timeout, connectTimeout, pairing } = this.device;
    const usual = this.simulated ? timeout : Math.max(timeout, CONNECT_TIMEOUT);
    const found = await this.search(searchTimeout, signal);
    return this.via.adapter.connect(found, connectTimeout ?? usual, signal, pairing);
  }

  private async search(
    searchTimeout: number | undefined,
    signal: AbortSignal,
  ): Promise<Advertisement> {
    const { adapter } = this.via;
    await adapter.connection.acquire();
    const search = new AbortController();
    const abort = () => search.abort();
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    const stopWatching = adapter.connection.changes.on(({ error }) => search.abort(error));
    const timer =
      searchTimeout && setTimeout(() => search.abort(notSeen(this.device)), searchTimeout);
    try {
      return await adapter.find(this.device, search.signal);
    } catch (error) {
      throw search.signal.reason instanceof HardwareError ? search.signal.reason : error;
    } finally {
      clearTimeout(timer);
      stopWatching();
      signal.removeEventListener('abort', abort);
    }
  }
}

import { closed, HardwareError, messageOf } from '../../../core/errors';
import { hex } from '../../../core/numbers';
import { settleWithin } from '../../../core/time';
import {
  DEFAULT_MTU,
  PROPERTIES,
  type Lost,
  type Pairing,
  type Peer,
  type RemoteCharacteristic,
  type RemoteDescriptor,
  type Service,
} from '../ble';
import { connectFailed, linkLost, needsPairing, pairingFailed, refused } from '../errors';
import { canonicalUuid } from '../identifiers';
import { roomIn, type NobleBindings } from './bindings';

/** What noble asks for. It then reports the device's offer, which may be more. */
const NOBLE_MTU = 256;
/** In units of 10 ms. noble's own 420 ms drops a link at the first disturbance. */
const SUPERVISION_TIMEOUT = 400;
const DISCONNECT_DEADLINE = 2500;
const ATT_CHANNEL = 4;
const ATT_ERROR = 0x01;
const READ_BLOB = 0x0c;
/** How a device says that a long read has reached the end. */
const END_OF_VALUE = [0x07, 0x0b];
const SECURITY_ERRORS = [0x05, 0x08, 0x0f];
/** The requests that a device can refuse, by the event that answers them. */
const REFUSABLE = ['read', 'write', 'notify', 'valueRead', 'valueWrite'];
const ANSWERS = [
  ...['connect', 'servicesDiscover', 'characteristicsDiscover', 'descriptorsDiscover', 'pair'],
  ...REFUSABLE.slice(1),
];
/** Windows' name for Just Works. */
const CONFIRM_ONLY = 1;

type Listener = (...args: never[]) => void;

interface Found {
  uuid: string;
  properties: string[];
}

export class NoblePeer implements Peer {
  readonly id: string;
  readonly services: Service<RemoteCharacteristic>[] = [];
  mtu = DEFAULT_MTU;
  private linked = false;
  private ended: HardwareError | undefined;
  private awaited: { event: string; resolve(args: unknown[]): void; reject: Lost } | undefined;
  /** The characteristic that is being read, and whether macOS has taken another's value for it. */
  private reading: { key: string; mistaken: boolean } | undefined;
  private pairingTried = false;
  private readonly subscribers = new Map<string, (value: Buffer) => void>();
  private readonly listeners: [event: string, listener: (...args: unknown[]) => void][] = [];

  constructor(
    private readonly bindings: NobleBindings,
    private readonly address: string,
    private readonly lost: Lost,
  ) {
    this.id = address.replaceAll(':', '');
  }

  async open(signal: AbortSignal): Promise<this> {
    const { bindings, id } = this;
    const abort = () => this.end(closed(`The connection to ${this.address}`));
    signal.addEventListener('abort', abort);
    this.listen();
    try {
      const [error] = await this.ask('connect', () =>
        bindings.connect(id, { timeout: SUPERVISION_TIMEOUT }),
      );
      if (error) throw connectFailed(this.address, messageOf(error));
      const [uuids] = await this.ask('servicesDiscover', () => bindings.discoverServices(id, []));
      for (const service of uuids as string[]) {
        const [, found] = await this.ask('characteristicsDiscover', () =>
          bindings.discoverCharacteristics(id, service, []),
        );
        const characteristics = (found as Found[]).map((item) => this.remote(service, item));
        this.services.push({ uuid: canonicalUuid(service), characteristics });
      }
      return this;
    } catch (error) {
      if (!this.linked && signal.aborted) await this.cancel();
      await this.close();
      throw error;
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }

  /** macOS pairs by itself when a device asks for it, and so does noble on Linux. */
  async pair({ passkey }: Pairing): Promise<void> {
    const { bindings, id, address } = this;
    if (bindings._hci && passkey !== undefined) {
      const message = 'noble cannot pair with a passkey on Linux: use the BlueZ backend';
      throw new HardwareError('UNAVAILABLE', message, 'cannot pair');
    }
    if (bindings._hci || !bindings.pair) return;
    const [paired, error] = await this.ask('pair', () => bindings.pair?.(id, CONFIRM_ONLY));
    if (paired) return;
    const reason = `${messageOf(error)}; Windows takes a passkey only in its own Bluetooth settings`;
    throw pairingFailed(address, reason, passkey);
  }

  async close(): Promise<void> {
    this.end(closed(`The connection to ${this.address}`));
    if (this.linked) await this.waitFor('disconnect', () => this.bindings.disconnect(this.id));
    for (const [event, listener] of this.listeners) this.bindings.off(event, listener);
    this.bindings._hci?.off('aclDataPkt', this.watchForRefusal);
  }

  /** The attempt then fails, unless it has just succeeded. */
  private cancel(): Promise<void> {
    const { bindings, id } = this;
    return this.waitFor('connect', () =>
      bindings.cancelConnect ? bindings.cancelConnect(id) : bindings.disconnect(id),
    );
  }

  private waitFor(event: string, call: () => void): Promise<void> {
    const confirmed = new Promise((resolve) => this.on(event, resolve));
    call();
    return settleWithin(confirmed, DISCONNECT_DEADLINE);
  }

  private on(event: string, listener: Listener): void {
    const filtered = (id: unknown, ...args: unknown[]) => {
      if (id === this.id) listener(...(args as never[]));
    };
    this.listeners.push([event, filtered]);
    this.bindings.on(event, filtered);
  }

  private listen(): void {
    this.on('connect', (error: unknown) => (this.linked = !error));
    this.on('onMtu', (mtu: number) => {
      this.mtu = Math.max(DEFAULT_MTU, Math.min(mtu, NOBLE_MTU));
      // Going by the offer, noble would take the first packet of a long value for all of it.
      const gatt = this.bindings._gatts?.[this.id];
      if (gatt) gatt._mtu = this.mtu;
    });
    this.on('disconnect', () => {
      this.linked = false;
      if (this.ended) return;
      this.end(linkLost(this.address));
      this.lost(linkLost(this.address));
    });
    this.on('read', this.sortValue);
    for (const event of ANSWERS) this.on(event, (...args: unknown[]) => this.answer(event, args));
    this.bindings._hci?.prependListener('aclDataPkt', this.watchForRefusal);
  }

  /**
   * On macOS, noble calls the first value after a read its answer, whichever characteristic it is
   * from. The true answer may then be called a notification.
   */
  private readonly sortValue = (
    service: string,
    uuid: string,
    value: Buffer | null,
    notified: boolean,
    error?: unknown,
  ): void => {
    const { reading } = this;
    const key = `${service}/${uuid}`;
    if (reading?.key === key && (!notified || reading.mistaken)) {
      return this.answer('read', [value, error]);
    }
    if (reading && !notified) reading.mistaken = true;
    if (value && (notified || reading)) this.subscribers.get(key)?.(value);
  };

  /** Left to noble, a refused write waits for ever, and a refused read gives an empty value. */
  private readonly watchForRefusal = (handle: number, channel: number, packet: Buffer): void => {
    if (channel !== ATT_CHANNEL || packet[0] !== ATT_ERROR) return;
    if (handle !== this.bindings._handles?.[this.id]) return;
    if (!REFUSABLE.includes(this.awaited?.event ?? '')) return;
    const code = packet[4] ?? 0;
    if (packet[1] === READ_BLOB && END_OF_VALUE.includes(code)) return;
    if (!SECURITY_ERRORS.includes(code)) this.awaited?.reject(refused(`ATT error ${hex(code)}`));
    // At the first, noble pairs and asks again.
    else if (this.pairingTried) this.awaited?.reject(needsPairing());
    else this.pairingTried = true;
  };

  private answer(event: string, args: unknown[]): void {
    if (this.awaited?.event !== event) return;
    // macOS and Windows tell of a failure in the last argument.
    const error = args.at(-1);
    if (!(error instanceof Error) || event === 'connect' || event === 'pair') {
      this.awaited.resolve(args);
    } else if (/authenticat|encrypt/i.test(error.message)) this.awaited.reject(needsPairing());
    else this.awaited.reject(refused(error.message));
  }

  private end(reason: HardwareError): void {
    this.ended ??= reason;
    this.awaited?.reject(reason);
  }

  private ask(event: string, call: () => void): Promise<unknown[]> {
    return new Promise<unknown[]>((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      this.awaited = { event, resolve, reject };
      call();
    }).finally(() => (this.awaited = undefined));
  }

  private async discoverDescriptors(service: string, uuid: string): Promise<RemoteDescriptor[]> {
    const { bindings, id } = this;
    const [, , found] = await this.ask('descriptorsDiscover', () =>
      bindings.discoverDescriptors(id, service, uuid),
    );
    return (found as string[]).map((descriptor) => ({
      uuid: canonicalUuid(descriptor),
      read: async () => {
        const asked = this.ask('valueRead', () =>
          bindings.readValue(id, service, uuid, descriptor),
        );
        return (await asked)[3] as Buffer;
      },
      write: async (value) => {
        await this.ask('valueWrite', () =>
          bindings.writeValue(id, service, uuid, descriptor, value),
        );
      },
    }));
  }

  private remote(service: string, { uuid, properties }: Found): RemoteCharacteristic {
    const { bindings, id } = this;
    const key = `${service}/${uuid}`;
    let descriptors: RemoteDescriptor[] | undefined;
    return {
      uuid: canonicalUuid(uuid),
      properties: PROPERTIES.filter((name) => properties.includes(name)),
      read: async () => {
        this.reading = { key, mistaken: false };
        const asked = this.ask('read', () => bindings.read(id, service, uuid));
        return (await asked.finally(() => (this.reading = undefined)))[0] as Buffer;
      },
      descriptors: async () => (descriptors ??= await this.discoverDescriptors(service, uuid)),
      write: async (value, withResponse) => {
        await this.ask('write', () => bindings.write(id, service, uuid, value, !withResponse));
        await roomIn(() => (this.ended ? undefined : bindings._hci?._aclQueue));
      },
      subscribe: async (listener) => {
        this.subscribers.set(key, listener);
        await this.ask('notify', () => bindings.notify(id, service, uuid, true));
      },
    };
  }
}

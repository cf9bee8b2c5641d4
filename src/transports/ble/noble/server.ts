import { once, type EventEmitter } from 'node:events';
import { HardwareError, messageOf } from '../../../core/errors';
import { sleep } from '../../../core/time';
import { loadOptional } from '../../optional-module';
import { MAX_VALUE, packetsOf, type Characteristic, type Lost } from '../ble';
import type { Server, ServerEvents, ServerSpec } from '../server';
import { openingError, powerUp, roomIn, type Hci } from './bindings';

/** Across a process boundary, every answer is a promise. */
export type RemoteServerEvents = {
  [Name in keyof ServerEvents]: (
    ...args: Parameters<ServerEvents[Name]>
  ) => Promise<ReturnType<ServerEvents[Name]>>;
};

interface BlenoBindings extends EventEmitter {
  _hci?: Hci & { _aclOutQueue: unknown[] };
  init(): void;
  setServices(services: object[]): void;
  startAdvertising(name: string, services: string[]): void;
  stopAdvertising(): void;
  disconnect(): void;
}

interface Bleno {
  _bindings: BlenoBindings;
  Characteristic: new (options: object) => EventEmitter;
  PrimaryService: new (options: object) => object;
}

type Reply = (result: number, value?: Buffer) => void;

interface Subscriber {
  size: number;
  send(packet: Buffer): void;
  confirmed?(): void;
}

const [SUCCESS, INVALID_OFFSET, INVALID_LENGTH, REFUSED] = [0x00, 0x07, 0x0d, 0x80];
/** Time for the controller to act on the last commands before the process ends. */
const DISCONNECT_TIME = 100;

const undashed = (uuid: string) => uuid.replaceAll('-', '');

export async function openBleno(
  id: number | undefined,
  spec: ServerSpec,
  events: RemoteServerEvents,
  lost: Lost,
): Promise<Server> {
  type Resolve = (kind: 'default', options: { deviceId?: number }) => Bleno;
  const resolve = loadOptional<Resolve>(
    '@stoprocent/bleno/lib/resolve-bindings',
    'A peripheral without BlueZ',
  );
  let bleno: Bleno;
  try {
    bleno = resolve('default', { deviceId: id });
  } catch (error) {
    throw openingError(error, id);
  }
  await powerUp(bleno._bindings, id, lost);
  return new BlenoServer(bleno, events).start(spec);
}

class BlenoServer implements Server {
  private readonly bindings: BlenoBindings;
  private readonly centrals = new Map<unknown, string>();
  private readonly subscribers = new Map<string, Map<unknown, Subscriber>>();
  private readonly indicated = new Set<string>();

  constructor(
    private readonly bleno: Bleno,
    private readonly events: RemoteServerEvents,
  ) {
    this.bindings = bleno._bindings;
    this.bindings.on('accept', (address: string, handle) => this.centrals.set(handle, address));
    this.bindings.on('disconnect', (_address, handle) => {
      this.centrals.delete(handle);
      if (this.centrals.size === 0) void events.left();
    });
  }

  async start({ name, services }: ServerSpec): Promise<this> {
    const { bindings } = this;
    bindings.setServices(
      services.map(({ uuid, characteristics }) => {
        const served = characteristics.map((characteristic) => this.serve(characteristic));
        return new this.bleno.PrimaryService({ uuid, characteristics: served });
      }),
    );
    const started = once(bindings, 'advertisingStart');
    const advertised = services.slice(0, 1).map(({ uuid }) => undashed(uuid));
    // On raw HCI, bleno sizes its packet by the name's `length`, which must therefore count bytes.
    bindings.startAdvertising(bindings._hci ? (Buffer.from(name) as never) : name, advertised);
    const [error] = (await started) as unknown[];
    if (!error) return this;
    const message = `The adapter cannot advertise (${messageOf(error)}): stop bluetoothd, or use the BlueZ backend`;
    throw new HardwareError('UNAVAILABLE', message, 'cannot advertise');
  }

  async notify(characteristic: string, value: Buffer): Promise<void> {
    const subscribers = this.subscribers.get(characteristic) ?? new Map<unknown, Subscriber>();
    for (const [handle, subscriber] of subscribers) {
      for (const packet of packetsOf(value, subscriber.size)) {
        if (subscribers.get(handle) !== subscriber) break;
        const confirmed = new Promise<void>((resolve) => (subscriber.confirmed = resolve));
        subscriber.send(packet);
        if (this.indicated.has(characteristic)) await confirmed;
        await roomIn(() => this.bindings._hci?._aclOutQueue);
      }
    }
  }

  async close(): Promise<void> {
    this.bindings.stopAdvertising();
    this.bindings.disconnect();
    await sleep(DISCONNECT_TIME);
  }

  private serve({ uuid, properties }: Characteristic): EventEmitter {
    const subscribers = new Map<unknown, Subscriber>();
    this.subscribers.set(uuid, subscribers);
    if (!properties.includes('notify')) this.indicated.add(uuid);
    /** bleno throws at an answer for a central that has gone. */
    const respond = (handle: unknown, reply: Reply, answer: Promise<Buffer | void>) => {
      const present = () => !this.bindings._hci || this.centrals.has(handle);
      answer.then(
        (value) => present() && reply(SUCCESS, value ?? undefined),
        () => present() && reply(REFUSED),
      );
    };
    return new this.bleno.Characteristic({
      uuid,
      properties,
      onReadRequest: (handle: unknown, offset: number, reply: Reply) => {
        const value = this.events.read(uuid).then((whole) => whole.subarray(offset));
        respond(handle, reply, value);
      },
      onWriteRequest: (
        handle: unknown,
        value: Buffer,
        offset: number,
        _: boolean,
        reply: Reply,
      ) => {
        if (offset > 0) return reply(INVALID_OFFSET);
        if (value.length > MAX_VALUE) return reply(INVALID_LENGTH);
        respond(handle, reply, this.events.write(uuid, value, this.centrals.get(handle) ?? ''));
      },
      onSubscribe: (handle: unknown, size: number, send: Subscriber['send']) => {
        subscribers.set(handle, { size, send });
        void this.events.subscribed(uuid);
      },
      onUnsubscribe: (handle: unknown) => {
        subscribers.get(handle)?.confirmed?.();
        subscribers.delete(handle);
      },
      onIndicate: (handle: unknown) => subscribers.get(handle)?.confirmed?.(),
    });
  }
}

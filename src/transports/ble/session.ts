import { Emitter, type Unsubscribe } from '../../core/emitter';
import { HardwareError, invalid, toHardwareError } from '../../core/errors';
import { Lock } from '../../core/lock';
import { withDeadline } from '../../core/time';
import {
  ATT_HEADER,
  packetsOf,
  type Advertisement,
  type Pairing,
  type Peer,
  type Property,
  type RemoteCharacteristic,
  type RemoteDescriptor,
  type Service,
} from './ble';

/** After this long, Bluetooth itself takes a request for lost. */
const LOCK_TIMEOUT = 30_000;
/** Bluetooth allows 512, but a device that runs BlueZ 5.66 counts the handle's two bytes too. */
const LONGEST_WRITE = 510;
/** The Client Characteristic Configuration. */
const SUBSCRIPTION = '2902';

/** One GATT connection, shared by all who use the device. `which` is `uuid` or `service/uuid`. */
export class GattSession {
  readonly label: string;
  /** Emits once, with the reason. */
  readonly ended = new Emitter<HardwareError>();
  private reason: HardwareError | undefined;
  private readonly lock: Lock;
  private readonly subscriptions = new Map<RemoteCharacteristic, Emitter<Buffer>>();

  constructor(
    readonly device: Advertisement,
    private readonly peer: Peer,
  ) {
    this.label = `BLE device ${device.address}`;
    this.lock = new Lock(this.label, LOCK_TIMEOUT);
  }

  /** The most bytes that one packet carries. */
  get packetSize(): number {
    return Math.min(this.peer.mtu - ATT_HEADER, LONGEST_WRITE);
  }

  /** As plain data. */
  get services(): Service[] {
    return this.peer.services.map(({ uuid, characteristics }) => ({
      uuid,
      characteristics: characteristics.map(({ uuid, properties }) => ({
        uuid,
        properties: [...properties],
      })),
    }));
  }

  offers(which: string, ...wanted: Property[]): boolean {
    return this.named(which).some(({ properties }) => wanted.some((p) => properties.includes(p)));
  }

  async read(which: string, timeout: number): Promise<Buffer> {
    const characteristic = this.find(which, 'read');
    return this.exclusively(`read of ${which}`, timeout, () => characteristic.read());
  }

  /** Splits the value into packets. With no `withResponse`, asks for one if the device offers it. */
  async write(which: string, value: Buffer, timeout: number, withResponse?: boolean) {
    const confirmed = withResponse ?? !this.offersOnlyCommands(which);
    const characteristic = this.find(which, confirmed ? 'write' : 'writeWithoutResponse');
    await this.lock.run(async () => {
      for (const packet of packetsOf(value, this.packetSize)) {
        await this.step(`write to ${which}`, timeout, () =>
          characteristic.write(packet, confirmed),
        );
      }
    });
  }

  async subscribe(
    which: string,
    timeout: number,
    listener: (value: Buffer) => void,
  ): Promise<Unsubscribe> {
    const characteristic = this.find(which, 'notify', 'indicate');
    return this.exclusively(`subscription to ${which}`, timeout, async () => {
      const running = this.subscriptions.get(characteristic);
      if (running) return running.on(listener);
      const values = new Emitter<Buffer>();
      // A device may notify before it confirms the subscription.
      const unsubscribe = values.on(listener);
      await characteristic.subscribe((value) => {
        if (!this.reason) values.emit(value);
      });
      this.subscriptions.set(characteristic, values);
      return unsubscribe;
    });
  }

  pair(pairing: Pairing, timeout: number): Promise<void> {
    return this.exclusively('pairing', timeout, () => this.peer.pair(pairing));
  }

  /** Their UUIDs. */
  async listDescriptors(which: string, timeout: number): Promise<string[]> {
    return (await this.descriptorsOf(which, timeout)).map(({ uuid }) => uuid);
  }

  async readDescriptor(which: string, uuid: string, timeout: number): Promise<Buffer> {
    const descriptor = await this.findDescriptor(which, uuid, timeout);
    return this.exclusively(`read of descriptor ${uuid}`, timeout, () => descriptor.read());
  }

  async writeDescriptor(which: string, uuid: string, value: Buffer, timeout: number) {
    if (uuid === SUBSCRIPTION) {
      throw invalid(
        `Descriptor ${uuid} switches notifications, which a ble read node does by itself`,
      );
    }
    if (value.length > LONGEST_WRITE) {
      throw invalid(`A descriptor holds at most ${LONGEST_WRITE} bytes, not ${value.length}`);
    }
    const descriptor = await this.findDescriptor(which, uuid, timeout);
    await this.exclusively(`write to descriptor ${uuid}`, timeout, () => descriptor.write(value));
  }

  /** Fails what is under way, and whatever comes later. */
  end(reason: HardwareError): void {
    if (this.reason) return;
    this.reason = reason;
    this.ended.emit(reason);
  }

  private descriptorsOf(which: string, timeout: number): Promise<readonly RemoteDescriptor[]> {
    const characteristic = this.named(which)[0] ?? this.find(which);
    const what = `search for descriptors of ${which}`;
    return this.exclusively(what, timeout, () => characteristic.descriptors());
  }

  private async findDescriptor(which: string, uuid: string, timeout: number) {
    const all = await this.descriptorsOf(which, timeout);
    const found = all.find((descriptor) => descriptor.uuid === uuid);
    if (found) return found;
    const held = all.map((descriptor) => descriptor.uuid).join(', ') || 'none';
    const message = `${this.label}: ${which} has no descriptor ${uuid}; it has: ${held}`;
    throw new HardwareError('NOT_FOUND', message, 'no such descriptor');
  }

  private offersOnlyCommands(which: string): boolean {
    return this.offers(which, 'writeWithoutResponse') && !this.offers(which, 'write');
  }

  private named(which: string): RemoteCharacteristic[] {
    const [uuid, service] = which.split('/').reverse();
    return this.peer.services
      .filter((candidate) => service === undefined || candidate.uuid === service)
      .flatMap(({ characteristics }) => characteristics.filter((item) => item.uuid === uuid));
  }

  private find(which: string, ...wanted: Property[]): RemoteCharacteristic {
    const named = this.named(which);
    const able = named.find(({ properties }) => wanted.some((p) => properties.includes(p)));
    if (able) return able;
    if (named[0]) {
      const offered = named[0].properties.join(', ') || 'nothing';
      throw invalid(`${this.label}: ${which} does not allow ${wanted[0]}; it allows ${offered}`);
    }
    throw new HardwareError(
      'NOT_FOUND',
      `${this.label} has no characteristic ${which}: pick one with the search button in the node`,
      'no such characteristic',
    );
  }

  private exclusively<T>(what: string, timeout: number, call: () => Promise<T>): Promise<T> {
    return this.lock.run(() => this.step(what, timeout, call));
  }

  private async step<T>(what: string, timeout: number, call: () => Promise<T>): Promise<T> {
    if (this.reason) throw this.reason;
    let stopWatching: Unsubscribe | undefined;
    const outcome = new Promise<T>((resolve, reject) => {
      stopWatching = this.ended.on(reject);
      call().then(resolve, (failure) => {
        const error = toHardwareError(failure, 'DISCONNECTED');
        reject(error.reworded(`${this.label}, ${what}: ${error.message}`));
      });
    });
    const late = () => {
      const message = `${this.label} did not answer the ${what} within ${timeout} ms: move it closer, or allow more time`;
      const error = new HardwareError('TIMEOUT', message);
      // Answers carry no id, so only a new connection keeps a late one from the next request.
      this.end(error);
      return error;
    };
    return withDeadline(outcome, timeout, late).finally(stopWatching);
  }
}

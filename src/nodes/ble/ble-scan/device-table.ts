import type { Decoded } from '../../../drivers/ble/advertisements/decoded';
import type { Advertisement } from '../../../transports/ble/ble';
import type { History } from './pacing';

export interface Sighting extends History {
  readonly address: string;
  /** Often only some of a device's packets carry it. */
  name: string | undefined;
  heardAt: number;
  /** The same moment on the adapter's clock, which stands still while it does not scan. */
  listenedAt: number;
  /** Kept only for lists and events, since whatever is kept slows the garbage collector. */
  latest?: Advertisement;
  /** The newest that decoded. */
  decoded?: Decoded;
  decodedAt: number;
}

/** The order of silence is a linked list, as a move in a Map costs several times as much. */
interface Entry extends Sighting {
  earlier: Entry | undefined;
  later: Entry | undefined;
}

/** The devices heard. Times are those of `performance.now()`. */
export class DeviceTable {
  private readonly devices = new Map<string, Entry>();
  private oldest: Entry | undefined;
  private newest: Entry | undefined;

  /** `crowdedOut` gets each device that had to make room, which is the longest silent. */
  constructor(
    private readonly limit: number,
    private readonly listeningTime: (now: number) => number,
    private readonly crowdedOut: (device: Sighting) => void,
  ) {}

  get size(): number {
    return this.devices.size;
  }

  has(address: string): boolean {
    return this.devices.has(address);
  }

  all(): Iterable<Sighting> {
    return this.devices.values();
  }

  /** Notes that a device was heard, and adds it if it is new. */
  touch(address: string, now: number): Sighting {
    let device = this.devices.get(address);
    if (device) this.unlink(device);
    else device = this.add(address);
    device.heardAt = now;
    device.listenedAt = this.listeningTime(now);
    device.earlier = this.newest;
    device.later = undefined;
    if (this.newest) this.newest.later = device;
    else this.oldest = device;
    this.newest = device;
    return device;
  }

  /** Removes and gives the devices that have been silent since `time` on the adapter's clock. */
  expire(time: number): Sighting[] {
    const expired = [];
    while (this.oldest && this.oldest.listenedAt <= time) expired.push(this.remove(this.oldest));
    return expired;
  }

  private add(address: string): Entry {
    if (this.oldest && this.devices.size >= this.limit) this.crowdedOut(this.remove(this.oldest));
    const never = -Infinity;
    const device = {
      address,
      name: undefined,
      heardAt: never,
      listenedAt: never,
      decodedAt: never,
      sentAt: never,
      sent: [],
      earlier: undefined,
      later: undefined,
    };
    this.devices.set(address, device);
    return device;
  }

  private remove(device: Entry): Entry {
    this.unlink(device);
    this.devices.delete(device.address);
    return device;
  }

  private unlink({ earlier, later }: Entry): void {
    if (earlier) earlier.later = later;
    else this.oldest = later;
    if (later) later.earlier = earlier;
    else this.newest = earlier;
  }
}

import type { Emitter } from '../../core/emitter';
import type { Traffic } from '../connection';
import { Marker } from '../framing/marker';
import type { SendStep } from './greeting';

/** Puts a secret's name in its place, however the data is cut. */
class Mask {
  private readonly secret: Marker;

  constructor(
    readonly value: Buffer,
    private readonly name: Buffer,
    readonly expiresAt: number,
  ) {
    this.secret = new Marker(value);
  }

  apply(chunk: Buffer, now: number): Buffer {
    const { secret } = this;
    const data = secret.resume(chunk);
    const parts: Buffer[] = [];
    let at = 0;
    for (let found; (found = secret.find(data, at)) >= 0; at = found + secret.bytes.length) {
      parts.push(data.subarray(at, found), this.name);
    }
    const end = now < this.expiresAt ? secret.holdBack(data, at) : data.length;
    return Buffer.concat([...parts, data.subarray(at, end)]);
  }
}

/** Tells monitors and recordings what passes on a link, less the secrets of `onConnect`. */
export class TrafficLog {
  private readonly masks = new Map<string | undefined, Mask[]>();

  constructor(private readonly traffic: Emitter<Traffic>) {}

  wrote(written: Buffer, address: string | undefined): void {
    if (this.traffic.active) this.traffic.emit({ address, written });
  }

  /** The device may echo the step's secrets for `ms`. */
  wroteStep({ shown, secrets }: SendStep, address: string | undefined, ms: number): void {
    const now = performance.now();
    const masks = secrets.map(({ value, name }) => new Mask(value, name, now + ms));
    const earlier = this.masks.get(address)?.filter(({ expiresAt }) => expiresAt > now) ?? [];
    // The longest goes first, as a password may contain the user name.
    const all = [...masks, ...earlier].sort((a, b) => b.value.length - a.value.length);
    if (masks.length) this.masks.set(address, all);
    this.wrote(shown, address);
  }

  read(chunk: Buffer, address: string | undefined): void {
    if (!this.traffic.active) return;
    const now = performance.now();
    const masks = this.masks.get(address) ?? [];
    const read = masks.reduce((data, mask) => mask.apply(data, now), chunk);
    if (masks.every(({ expiresAt }) => expiresAt <= now)) this.forget(address);
    if (read.length > 0) this.traffic.emit({ address, read });
  }

  forget(address: string | undefined): void {
    this.masks.delete(address);
  }
}

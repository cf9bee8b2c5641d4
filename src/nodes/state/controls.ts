// How an output node lets hw-mqtt-publish command it. Only what is offered here can be commanded.
import type { Unsubscribe } from '../../core/emitter';
import { getOrAdd } from '../../core/maps';

/** One thing that can be set. A light is a number from 0 to 100 that can also be switched. */
export type Control =
  | { kind: 'switch'; set(on: boolean): Promise<unknown> }
  | { kind: 'light'; set(level: number | boolean): Promise<unknown> }
  | { kind: 'number'; min: number; max: number; step: number; set(to: number): Promise<unknown> }
  | { kind: 'button'; set(): Promise<unknown> };

/** By the name of the value that each sets. A button has a name of its own. */
export type Controls = Readonly<Record<string, Control>>;

const offers = new Map<string, Set<Controls>>();

/** Offers controls for the device whose id the node's readings carry, until they are withdrawn. */
export function offerControls(deviceId: string, controls: Controls): Unsubscribe {
  const own = getOrAdd(offers, deviceId, () => new Set()).add(controls);
  return () => {
    if (own.delete(controls) && own.size === 0) offers.delete(deviceId);
  };
}

export function controlsOf(deviceId: string): Map<string, Control> {
  return new Map([...(offers.get(deviceId) ?? [])].flatMap((one) => Object.entries(one)));
}

import { Emitter, type Unsubscribe } from '../../core/emitter';
import type { Red } from './red';

const relays = new WeakMap<Red['events'], { ends: Emitter<void>; relay: () => void }>();

/** Runs the listener as each deploy ends. All share one of Node-RED's, as it warns of over ten. */
export function onDeployEnd({ events }: Red, listener: () => void): Unsubscribe {
  if (!relays.has(events)) {
    const ends = new Emitter<void>();
    relays.set(events, { ends, relay: () => ends.emit() });
  }
  const { ends, relay } = relays.get(events)!;
  if (!ends.active) events.on('flows:started', relay);
  const unsubscribe = ends.on(listener);
  return () => {
    unsubscribe();
    if (!ends.active) events.off('flows:started', relay);
  };
}

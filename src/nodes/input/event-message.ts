import type { Quantities } from '../../drivers/quantities';
import type { DeviceInfo } from '../shared/reading';
import type { Message } from '../shared/red';

/** A reading of values that have no units. With `only`, that value alone is the payload. */
export function eventMessage(
  device: DeviceInfo,
  quantities: Quantities,
  values: Readonly<Record<string, string | number>>,
  only?: string,
): Message {
  const units = Object.fromEntries((only ? [only] : Object.keys(values)).map((name) => [name, '']));
  const content = only ? { topic: only, payload: values[only], unit: '' } : { payload: values };
  return { ...content, units, timestamp: Date.now(), device: { ...device }, quantities };
}

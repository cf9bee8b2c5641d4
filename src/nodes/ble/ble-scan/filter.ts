import type { Values } from '../../../core/fields';
import type { scanFilters } from './filter-fields';
import { companyOf, type Advertisement } from '../../../transports/ble/ble';
import { Recent } from '../../../transports/ble/recent';

/** `parts` is a pattern split at its stars. */
function fits(name: string, parts: readonly string[]): boolean {
  const [first = '', ...middle] = parts;
  const last = middle.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const part of middle) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.slice(at).endsWith(last);
}

/** The filters that need no decoding. `name` may come from an earlier advertisement. */
export function compileFilter(filters: Values<typeof scanFilters>) {
  const { service, manufacturer, minRssi } = filters;
  const addresses = filters.address && new Set(filters.address);
  const patterns = filters.localName?.map((pattern) => pattern.split('*'));
  // BlueZ may tell the strength only when it has changed.
  const strengths = new Recent<number>();
  return (heard: Advertisement, name: string | undefined): boolean => {
    if (addresses && !addresses.has(heard.address)) return false;
    if (minRssi !== undefined) {
      if (heard.rssi !== undefined) strengths.set(heard.address, heard.rssi);
      if ((strengths.get(heard.address) ?? -Infinity) < minRssi) return false;
    }
    if (manufacturer && !manufacturer.includes(companyOf(heard) ?? -1)) return false;
    if (patterns && !patterns.some((parts) => name && fits(name.toLowerCase(), parts)))
      return false;
    return (
      service?.some(
        (uuid) => heard.services.includes(uuid) || Object.hasOwn(heard.serviceData, uuid),
      ) ?? true
    );
  };
}

// Decides which of a device's packets become messages. A device may send several kinds in turn.
import type { Decoded } from '../../../drivers/ble/advertisements/decoded';
import { EDDYSTONE_SERVICE } from '../../../drivers/ble/advertisements/eddystone';
import { quantityOf, type QuantityName } from '../../../drivers/ble/quantities';
import { companyOf, type Advertisement } from '../../../transports/ble/ble';

const KINDS = 8;
/** A press is sent many times over, with shorter pauses than this. */
const BURST_GAP = 1500;
/** After this long, a packet's number may have come round again. */
const NUMBER_LIFETIME = 10_000;

interface Sent {
  packet: Advertisement;
  /** Which values it held, for the makers who spread them over several packets. */
  part: string | undefined;
  at: number;
}

/** What has been sent of one device. Times are those of `performance.now()`. */
export interface History {
  sentAt: number;
  /** The last of each kind. */
  sent: Sent[];
  states?: Record<string, number>;
  event?: { bytes: Buffer | undefined; numbered: boolean; heardAt: number };
}

export interface Pace {
  throttle: number;
  duplicates: boolean;
  /** The messages are readings, and not whole advertisements. */
  readings: boolean;
}

function partOf(decoded: Decoded | undefined): string | undefined {
  return decoded?.manufacturer && `${decoded.sensor} ${Object.keys(decoded.values).join()}`;
}

function sameShape(a: Advertisement, b: Advertisement): boolean {
  const uuids = Object.keys(a.serviceData);
  return (
    companyOf(a) === companyOf(b) &&
    !a.name === !b.name &&
    a.services.length === b.services.length &&
    uuids.length === Object.keys(b.serviceData).length &&
    uuids.every((uuid) => Object.hasOwn(b.serviceData, uuid)) &&
    a.serviceData[EDDYSTONE_SERVICE]?.[0] === b.serviceData[EDDYSTONE_SERVICE]?.[0]
  );
}

const sameBytes = (a: Buffer | undefined, b: Buffer | undefined) =>
  a && b ? a.equals(b) : a === b;

/** The signal strength does not count. */
function sameContent(before: Advertisement, packet: Advertisement): boolean {
  return (
    before.name === packet.name &&
    before.services.every((uuid) => packet.services.includes(uuid)) &&
    sameBytes(before.manufacturerData, packet.manufacturerData) &&
    Object.entries(before.serviceData).every(([uuid, data]) =>
      sameBytes(data, packet.serviceData[uuid]),
    )
  );
}

/** True once for each event, however often its packet is heard. */
function isNewEvent(history: History, decoded: Decoded, now: number): boolean {
  const last = history.event;
  const quiet = now - (last?.heardAt ?? 0);
  if (!decoded.event) {
    if (last && (!last.numbered || quiet > NUMBER_LIFETIME)) history.event = undefined;
    return false;
  }
  const { source: bytes, numbered } = decoded;
  history.event = { bytes, numbered, heardAt: now };
  return !last || !sameBytes(last.bytes, bytes) || (!numbered && quiet > BURST_GAP);
}

/** A door may tell only once that it has opened, so that cannot wait for the throttle. */
function changesState(history: History, { values }: Decoded): boolean {
  let changed = false;
  for (const name in values) {
    if (quantityOf(name as QuantityName).kind !== 'binary') continue;
    history.states ??= {};
    changed ||= history.states[name] !== values[name];
    history.states[name] = values[name]!;
  }
  return changed;
}

/** Whether a packet is to be sent on. If so, it counts as sent. */
export function admit(
  history: History,
  packet: Advertisement,
  decoded: Decoded | undefined,
  { throttle, duplicates, readings }: Pace,
  now: number,
): boolean {
  const happened = decoded !== undefined && isNewEvent(history, decoded, now);
  if (readings && decoded?.event && !happened) return false;
  if (throttle === 0 && duplicates) return true;
  const part = partOf(decoded);
  const before = history.sent.find(
    (sent) => sent.part === part && (part !== undefined || sameShape(sent.packet, packet)),
  );
  const changed = readings && decoded !== undefined && changesState(history, decoded);
  if (!happened && !changed) {
    const lastAt = readings && part ? (before?.at ?? -Infinity) : history.sentAt;
    if (now - lastAt < throttle) return false;
    if (!duplicates && before && sameContent(before.packet, packet)) return false;
  }
  history.sentAt = now;
  if (before) {
    before.packet = packet;
    before.at = now;
  } else if (history.sent.push({ packet, part, at: now }) > KINDS) history.sent.shift();
  return true;
}

import { closed, HardwareError } from '../../../core/errors';
import type { Attempt, Pairing, Peer } from '../ble';
import { connectFailed, linkLost, pairingFailed, servicesChanged } from '../errors';
import { withAgent } from './agent';
import { discover, type BluezCharacteristic } from './attributes';
import type { Bus } from './bus';
import { BusError, ignoreRefusal } from './errors';
import { CHARACTERISTIC, DEVICE, type OpenAdapter, type Properties } from './objects';
import { variant } from './wire';

const PROPERTIES = 'org.freedesktop.DBus.Properties';

/**
 * Devices whose disconnection BlueZ has not confirmed. It takes 2 s, which is longer than a deploy,
 * and until then the dying connection looks like a good one.
 */
const departing = new Set<string>();

async function disconnect(bus: Bus, device: string): Promise<void> {
  departing.add(device);
  await bus.call(device, `${DEVICE}.Disconnect`).catch(ignoreRefusal);
  departing.delete(device);
}

/** BlueZ prefers classic Bluetooth for a device that has both. Its newer versions can be told. */
async function preferLe(bus: Bus, path: string, { PreferredBearer, Paired }: Properties) {
  if (PreferredBearer && PreferredBearer.value !== 'le' && !Paired?.value) {
    const setting = [DEVICE, 'PreferredBearer', variant('s', 'le')];
    await bus.call(path, `${PROPERTIES}.Set`, 'ssv', ...setting).catch(ignoreRefusal);
  }
}

function connectionError(address: string, { message }: BusError): HardwareError {
  if (!/^br-connection|^Protocol not available/.test(message))
    return connectFailed(address, message);
  const text = `BlueZ dialled ${address} over classic Bluetooth, which that device also offers (${message}): set "ControllerMode = le" in /etc/bluetooth/main.conf, and restart Bluetooth`;
  return new HardwareError('DISCONNECTED', text, 'not dialled over LE');
}

/** `leaving` gets each disconnection, so that the bus can stay open for it. */
export async function connectPeer(
  { bus, changes }: OpenAdapter,
  { address, path }: { address: string; path: string },
  { lost, signal, pairing }: Attempt,
  leaving: (disconnection: Promise<unknown>) => void,
): Promise<Peer> {
  if (departing.has(path)) await disconnect(bus, path);
  if (signal.aborted) throw closed(`The connection to ${address}`);
  const characteristics = new Map<string, BluezCharacteristic>();
  const state = () => bus.call<Properties>(path, `${PROPERTIES}.GetAll`, 's', DEVICE);
  let discovered = false;
  let settle: (error?: Error) => void;
  const resolved = new Promise<Error | undefined>((resolve) => (settle = resolve));
  let pairingFirst = pairing !== undefined;
  let pairingEnded: ((error?: Error) => void) | undefined;
  const stopWatching = changes.on(({ path: changed, kind, properties }) => {
    if (properties?.Value) characteristics.get(changed)?.changed(properties.Value.value);
    if (discovered && kind === CHARACTERISTIC && changed.startsWith(`${path}/`)) {
      // One has come or gone, so what was discovered no longer holds.
      if (!properties || !characteristics.has(changed)) lost(servicesChanged(address));
    }
    if (changed !== path || kind !== DEVICE) return;
    if (properties?.ServicesResolved?.value) settle();
    if (properties?.Paired?.value) pairingEnded?.();
    if (properties && properties.Connected?.value !== false) return;
    settle(linkLost(address));
    pairingEnded?.(linkLost(address));
    // A device hangs up on a wrong passkey, and BlueZ's answer to Pair then says more.
    if (!pairingFirst) lost(linkLost(address));
  });
  let systemOwned = false;
  async function close(): Promise<void> {
    stopWatching();
    pairingEnded?.(closed(`The connection to ${address}`));
    // BlueZ renews a subscription that is left behind as soon as the device is back, and what the
    // device sends then comes before anyone listens. So it is ended even after the connection has.
    const stops = Array.from(characteristics.values(), (one) => one.unsubscribe());
    const disconnection = Promise.allSettled(
      systemOwned ? stops : [...stops, disconnect(bus, path)],
    );
    leaving(disconnection);
    await disconnection;
  }

  /** It connects first, if need be. */
  async function bond({ passkey }: Pairing): Promise<void> {
    const ended = new Promise<Error | undefined>((resolve) => (pairingEnded = resolve));
    let failure: unknown;
    try {
      await bus.call(path, `${DEVICE}.Pair`);
    } catch (error) {
      const name = error instanceof BusError ? error.errorName : '';
      // The device may have begun by itself.
      if (name.endsWith('.InProgress')) failure = await ended;
      else if (!name.endsWith('.AlreadyExists')) failure = error;
    }
    pairingEnded = undefined;
    if (failure instanceof BusError) throw pairingFailed(address, failure.message, passkey);
    if (failure instanceof Error) throw failure;
  }

  async function pair(wanted: Pairing): Promise<void> {
    if (!(await state()).Paired?.value) await withAgent(bus, path, wanted, () => bond(wanted));
  }

  const abort = () => {
    settle(closed(`The connection to ${address}`));
    if (pairingEnded) void bus.call(path, `${DEVICE}.CancelPairing`).catch(() => undefined);
    pairingEnded?.(closed(`The connection to ${address}`));
  };
  signal.addEventListener('abort', abort);
  try {
    const before = await state();
    // A keyboard, say, whose connection is not ours to end.
    systemOwned = Boolean(before.Connected?.value && before.Paired?.value);
    await preferLe(bus, path, before);
    // Once the device is connected, BlueZ would pair as its default agent can, and not as ours.
    if (pairing && !signal.aborted) await pair(pairing);
    pairingFirst = false;
    const { Connected, ServicesResolved } = pairing ? await state() : before;
    if (Connected?.value && ServicesResolved?.value) settle!();
    else if (!Connected?.value && !signal.aborted)
      bus.call(path, `${DEVICE}.Connect`).catch(settle!);
    const error = await resolved;
    if (error) throw error;
    const found = await discover(bus, { address, path }, characteristics);
    discovered = true;
    return { ...found, pair, close };
  } catch (error) {
    await close();
    throw error instanceof BusError ? connectionError(address, error) : error;
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

import { fork } from 'node:child_process';
import { join } from 'node:path';
import { closed, HardwareError, messageOf } from '../../../core/errors';
import { settleWithin, sleep } from '../../../core/time';
import { binaryCrashes, copiesOf, toCompile, crashOf } from '../../native-module';
import type { Lost, Radio, RadioEvents, RemoteCharacteristic } from '../ble';
import { nobleLibrary } from '../noble/library';
import type { Server, ServerEvents, ServerSpec } from '../server';
import type { ClientMethods, HostMethods, Place } from './protocol';
import { fromPlain, Rpc, type Envelope } from './rpc';

/** The build puts it beside the bundle. */
const HOST_SCRIPT = join(__dirname, 'ble-host.js');
const CLOSE_DEADLINE = 600;

/**
 * Linux ends the connections of a dead process after 2 s. A host that dialled sooner would keep one
 * alive without being told of it.
 */
const REST_AFTER_FAULT = 3000;

/** By role and adapter: when a host may start again. */
const restingUntil = new Map<string, number>();

const LIBRARIES = {
  radio: { library: nobleLibrary, purpose: 'The noble backend' },
  server: { library: () => '@stoprocent/bleno', purpose: 'A peripheral without BlueZ' },
};

type Role = keyof typeof LIBRARIES;

/** A library's first host is its trial: if that crashes before it has opened, so would the next. */
const verdicts = new Map<Role, HardwareError | 'sound'>();

function condemn(role: Role, crash: string): HardwareError {
  const { library, purpose } = LIBRARIES[role];
  const name = library();
  // On Linux, the only binary in use is that of the socket.
  const binary = process.platform === 'linux' ? name.replace(/\w+$/, 'bluetooth-hci-socket') : name;
  const error = binaryCrashes(name, purpose, crash, toCompile(copiesOf(binary)[0] ?? binary));
  verdicts.set(role, error);
  return error;
}

type Host = Rpc<HostMethods>;

/** Starts a host, and ends it again unless `open` succeeds before `signal` is aborted. */
async function startHost(
  role: Role,
  id: number | undefined,
  methods: Partial<ClientMethods>,
  lost: Lost,
  signal: AbortSignal,
  open: (host: Host) => Promise<void>,
) {
  const verdict = verdicts.get(role);
  if (verdict instanceof HardwareError) throw verdict;
  const post = `${role} ${id ?? 0}`;
  await sleep((restingUntil.get(post) ?? 0) - performance.now(), signal);
  const child = fork(HOST_SCRIPT, {
    serialization: 'advanced',
    execArgv: [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  let running = false;
  let orderly = false;
  const fail: Lost = (error) => {
    host.end(error);
    if (running) lost(error);
  };
  const died = (reason: string) => {
    const message = `The Bluetooth library's process ended (${reason}) and is being restarted: if this repeats, use the BlueZ backend`;
    fail(new HardwareError('DISCONNECTED', message, 'library failed'));
  };
  const send = (envelope: Envelope) => void child.send?.(envelope, () => undefined);
  const near: Partial<ClientMethods> = { ...methods, lost: (error) => fail(fromPlain(error)) };
  const host: Host = new Rpc(send, near);
  child.on('message', (envelope: Envelope) => host.receive(envelope));
  const ended = new Promise<void>((resolve) => {
    child.on('exit', (code, killer) => {
      const crash = verdicts.get(role) !== 'sound' && crashOf(code, killer);
      resolve(crash ? fail(condemn(role, crash)) : died(killer ?? `status ${code}`));
    });
    child.on('error', (error) => resolve(died(messageOf(error))));
  });
  async function close(): Promise<void> {
    running = false;
    // A host that is stuck is killed all the same, and the kernel ends its connections.
    const closing = host.call('close').then(() => (orderly = true));
    await settleWithin(closing, CLOSE_DEADLINE);
    host.end(closed('The Bluetooth adapter'));
    child.kill('SIGKILL');
    if (!orderly) restingUntil.set(post, performance.now() + REST_AFTER_FAULT);
    await ended;
  }
  const abort = () => host.end(closed('The Bluetooth adapter'));
  signal.addEventListener('abort', abort);
  try {
    if (signal.aborted) abort();
    await open(host);
    running = true;
    verdicts.set(role, 'sound');
    return { host, close };
  } catch (error) {
    await close();
    throw error;
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

interface Link {
  lost: Lost;
  listeners: Map<string, (value: Buffer) => void>;
}

export async function openHostedRadio(
  id: number | undefined,
  { heard, lost, scanEnded }: RadioEvents,
  signal: AbortSignal,
): Promise<Radio> {
  const links = new Map<number, Link>();
  let lastLink = 0;
  const methods: Partial<ClientMethods> = {
    heard: (advertisements) => advertisements.forEach((advertisement) => heard(advertisement)),
    scanEnded,
    linkLost: (link, error) => links.get(link)?.lost(fromPlain(error)),
    notified: (place, value) =>
      links.get(place[0])?.listeners.get(place.join())?.(Buffer.from(value)),
  };
  const { host, close } = await startHost('radio', id, methods, lost, signal, (host) =>
    host.call('openRadio', nobleLibrary(), id),
  );

  function operations(place: Place): Omit<RemoteCharacteristic, 'uuid' | 'properties'> {
    return {
      read: () => host.call('read', place),
      write: (value, withResponse) => host.call('write', place, value, withResponse),
      subscribe(listener) {
        links.get(place[0])?.listeners.set(place.join(), listener);
        return host.call('subscribe', place);
      },
      descriptors: async () =>
        (await host.call('descriptors', place)).map((uuid, index) => ({
          uuid,
          read: () => host.call('readDescriptor', place, index),
          write: (value) => host.call('writeDescriptor', place, index, value),
        })),
    };
  }

  return {
    startScan: () => host.call('startScan'),
    startPassiveScan: () => host.call('startPassiveScan'),
    stopScan: () => host.call('stopScan'),
    async connect(address, { lost, signal }) {
      const link = ++lastLink;
      links.set(link, { lost, listeners: new Map() });
      const disconnect = async () => {
        if (links.delete(link)) await host.call('disconnect', link).catch(() => undefined);
      };
      signal.addEventListener('abort', () => void disconnect());
      const { mtu, services } = await host.call('connect', link, address).catch(async (error) => {
        await disconnect();
        throw error;
      });
      const remote = services.map(({ uuid, characteristics }, service) => ({
        uuid,
        characteristics: characteristics.map((item, at) => ({
          ...item,
          ...operations([link, service, at]),
        })),
      }));
      return {
        mtu,
        services: remote,
        pair: (pairing) => host.call('pair', link, pairing),
        close: disconnect,
      };
    },
    close,
  };
}

export async function openHostedServer(
  id: number | undefined,
  spec: ServerSpec,
  events: ServerEvents,
  lost: Lost,
  signal: AbortSignal,
): Promise<Server> {
  const open = (host: Host) => host.call('openServer', id, spec);
  const { host, close } = await startHost('server', id, events, lost, signal, open);
  return { notify: (uuid, value) => host.call('notify', uuid, value), close };
}

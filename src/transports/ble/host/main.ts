// The host process. It lives as long as its channel to Node-RED.
import { closed, HardwareError, messageOf } from '../../../core/errors';
import { settleWithin } from '../../../core/time';
import type { Advertisement, Lost, Peer, Radio } from '../ble';
import { openNoble } from '../noble/radio';
import { openBleno } from '../noble/server';
import type { Server } from '../server';
import type { ClientMethods, HostMethods, Place } from './protocol';
import { Rpc, toPlain, type Envelope } from './rpc';

/** Advertisements beyond this many are dropped while Node-RED is too busy to take them. */
const BATCH_LIMIT = 5000;
const CLOSE_DEADLINE = 500;

let radio: Radio | undefined;
let server: Server | undefined;
const links = new Map<number, { attempt: AbortController; peer: Promise<Peer> }>();
let batch: Advertisement[] = [];
let delivering = false;

const lost: Lost = (error) => client.tell('lost', toPlain(error));

async function deliver(): Promise<void> {
  delivering = true;
  while (batch.length > 0) {
    const full = batch;
    batch = [];
    await client.call('heard', full).catch(() => undefined);
  }
  delivering = false;
}

function heard(advertisement: Advertisement): void {
  if (batch.length < BATCH_LIMIT) batch.push(advertisement);
  if (!delivering) void deliver();
}

function present<T>(found: T | undefined): T {
  if (!found) throw closed('The connection');
  return found;
}

const peerAt = (link: number) => present(links.get(link)).peer;

async function characteristicAt([link, service, characteristic]: Place) {
  return present((await peerAt(link)).services[service]?.characteristics[characteristic]);
}

async function descriptorAt(place: Place, index: number) {
  return present((await (await characteristicAt(place)).descriptors())[index]);
}

const methods: HostMethods = {
  async openRadio(library, id) {
    radio = await openNoble(library, id, {
      heard,
      lost,
      scanEnded: () => client.tell('scanEnded'),
    });
  },
  startScan: () => radio!.startScan(),
  startPassiveScan: async () => (await radio!.startPassiveScan?.()) ?? false,
  stopScan: () => radio!.stopScan(),
  async connect(link, address) {
    const attempt = new AbortController();
    const linkLost: Lost = (error) => client.tell('linkLost', link, toPlain(error));
    const peer = radio!.connect(address, { lost: linkLost, signal: attempt.signal });
    links.set(link, { attempt, peer });
    const { mtu, services } = await peer;
    const plain = services.map(({ uuid, characteristics }) => ({
      uuid,
      characteristics: characteristics.map(({ uuid, properties }) => ({ uuid, properties })),
    }));
    return { mtu, services: plain };
  },
  async disconnect(link) {
    const entry = links.get(link);
    entry?.attempt.abort();
    await (await entry?.peer.catch(() => undefined))?.close();
    links.delete(link);
  },
  read: async (place) => (await characteristicAt(place)).read(),
  write: async (place, value, withResponse) =>
    (await characteristicAt(place)).write(value, withResponse),
  subscribe: async (place) =>
    (await characteristicAt(place)).subscribe((value) => client.tell('notified', place, value)),
  pair: async (link, pairing) => (await peerAt(link)).pair(pairing),
  descriptors: async (place) =>
    (await (await characteristicAt(place)).descriptors()).map(({ uuid }) => uuid),
  readDescriptor: async (place, index) => (await descriptorAt(place, index)).read(),
  writeDescriptor: async (place, index, value) => (await descriptorAt(place, index)).write(value),
  async openServer(id, spec) {
    server = await openBleno(
      id,
      spec,
      {
        read: (uuid) => client.call('read', uuid),
        write: (uuid, value, central) => client.call('write', uuid, value, central),
        subscribed: (uuid) => client.call('subscribed', uuid),
        left: () => client.call('left'),
      },
      lost,
    );
  },
  notify: (uuid, value) => server!.notify(uuid, value),
  async close() {
    const disconnections = Array.from(links.keys(), (link) => methods.disconnect(link));
    await Promise.allSettled([...disconnections, radio?.close(), server?.close()]);
  },
};

// With a callback, a send on a closed channel raises no error event.
const send = (envelope: Envelope) => void process.send?.(envelope, () => undefined);
const client: Rpc<ClientMethods> = new Rpc(send, methods);

process.on('message', (envelope: Envelope) => client.receive(envelope));
process.on('uncaughtException', (error) => {
  const message = `The Bluetooth library failed (${messageOf(error)}) and is being restarted: if this repeats, use the BlueZ backend`;
  lost(new HardwareError('DISCONNECTED', message, 'library failed'));
});
process.on('disconnect', () => {
  // An orderly exit would wait for the libraries' threads.
  void settleWithin(methods.close(), CLOSE_DEADLINE).then(() =>
    process.kill(process.pid, 'SIGKILL'),
  );
});

// Ctrl-C reaches the whole process group. Node-RED ends the host once its flows have stopped, and
// the libraries exit at once if their listener is the last.
const ignore = () => undefined;
process.on('SIGTERM', ignore).on('SIGINT', ignore);
process.on('newListener', (event, listener: () => void) => {
  if (event === 'SIGINT') queueMicrotask(() => process.off('SIGINT', listener));
});

import { HardwareError } from '../../../core/errors';
import { settleWithin } from '../../../core/time';
import { signalStrength } from '../ble';
import type { Advertisement, Attempt, Peer, Radio, RadioEvents } from '../ble';
import { canonicalUuid } from '../identifiers';
import { Recent } from '../recent';
import { BusError, ignoreRefusal } from './errors';
import { ADAPTER, addressAt, DEVICE, type OpenAdapter, type Properties } from './objects';
import { connectPeer } from './peer';
import { variant } from './wire';

const DISCONNECT_DEADLINE = 600;

const FILTER = {
  Transport: variant('s', 'le'),
  DuplicateData: variant('b', true),
  // With no limit on distance, BlueZ after 5.87 tells only changes of 8 dB. This one lets all pass,
  // whereas one on RSSI makes Linux drop every packet of an adapter that does not measure it.
  Pathloss: variant('q', 137),
};

/** What BlueZ tells only when it changes. */
interface Known extends Pick<Properties, 'ServiceData' | 'ManufacturerData'> {
  identity: Pick<Advertisement, 'address' | 'name' | 'services'>;
}

/** It has no passive scan: BlueZ's is experimental, and version 5.66 can die of it. */
export class BluezRadio implements Radio {
  private readonly devices = new Recent<Known>();
  /** Pairing gives a device with a private address its lasting one, but its path stays. */
  private readonly renamed = new Map<string, string>();
  private readonly links = new Map<string, Known>();
  private readonly disconnections = new Set<Promise<unknown>>();
  private scanning = false;

  constructor(
    private readonly adapter: OpenAdapter,
    private readonly events: RadioEvents,
  ) {
    // What BlueZ remembers of earlier scans names devices, and is never passed on as heard.
    for (const [path, { [DEVICE]: device }] of Object.entries(adapter.objects)) {
      if (device && path.startsWith(`${adapter.path}/`)) this.remember(path, device);
    }
    adapter.changes.on(({ path, kind, properties }) => {
      if (this.scanning && properties?.Discovering?.value === false) events.scanEnded();
      if (kind !== DEVICE) return;
      if (properties) return this.hear(path, properties);
      for (const table of [this.devices, this.renamed, this.links]) table.delete(path);
    });
  }

  async startScan(): Promise<void> {
    const { bus, path } = this.adapter;
    try {
      await bus.call(path, `${ADAPTER}.SetDiscoveryFilter`, 'a{sv}', FILTER);
      await bus.call(path, `${ADAPTER}.StartDiscovery`);
      this.scanning = true;
    } catch (error) {
      if (!(error instanceof BusError)) throw error;
      // BlueZ may take a scan of ours to be running, and would then refuse for ever.
      if (error.errorName.endsWith('.InProgress')) await this.stopScan();
      const message = `BlueZ cannot scan on ${path} (${error.message}): check that the adapter supports Bluetooth LE, or restart Bluetooth`;
      throw new HardwareError('UNAVAILABLE', message, 'cannot scan');
    }
  }

  async stopScan(): Promise<void> {
    const { adapter } = this;
    this.scanning = false;
    // It refuses when the scan has ended already.
    await adapter.bus.call(adapter.path, `${ADAPTER}.StopDiscovery`).catch(ignoreRefusal);
  }

  connect(address: string, attempt: Attempt): Promise<Peer> {
    const path =
      [...this.renamed].findLast(([, lasting]) => lasting === address)?.[0] ??
      `${this.adapter.path}/dev_${address.toUpperCase().replaceAll(':', '_')}`;
    return connectPeer(this.adapter, { address, path }, attempt, (disconnection) => {
      this.disconnections.add(disconnection);
      void disconnection.then(() => this.disconnections.delete(disconnection));
    });
  }

  connected(): Advertisement[] {
    return Array.from(this.links.values(), ({ identity }) => ({ ...identity, serviceData: {} }));
  }

  /** BlueZ keeps a connection that its client has left behind, so the disconnections go out first. */
  async close(): Promise<void> {
    await settleWithin(Promise.all(this.disconnections), DISCONNECT_DEADLINE);
    this.adapter.bus.close();
  }

  private remember(path: string, properties: Properties): Known {
    const { Address, Name, UUIDs, Connected, ServiceData, ManufacturerData } = properties;
    let known = this.devices.get(path);
    if (!known) {
      const address = this.renamed.get(path) ?? addressAt(path);
      this.devices.set(path, (known = { identity: { address, name: undefined, services: [] } }));
    }
    const { identity } = known;
    if (Address && Address.value.toLowerCase() !== identity.address) {
      this.renamed.set(path, (identity.address = Address.value.toLowerCase()));
    }
    if (Name) identity.name = Name.value;
    if (UUIDs) identity.services = UUIDs.value.map(canonicalUuid);
    if (ServiceData) known.ServiceData = ServiceData;
    if (ManufacturerData) known.ManufacturerData = ManufacturerData;
    if (Connected?.value) this.links.set(path, known);
    else if (Connected) this.links.delete(path);
    return known;
  }

  /** Outside a scan of ours, BlueZ tells all that a device ever sent whenever a part changes. */
  private fresh(now: Properties['ServiceData'], before: Properties['ServiceData']) {
    const entries = Object.entries(now?.value ?? {});
    if (this.scanning || entries.length < 2) return entries;
    return entries.filter(([key, { value }]) => !before?.value[key]?.value.equals(value));
  }

  /** Data counts only in the change that brings it, which `DuplicateData` makes every packet. */
  private hear(path: string, properties: Properties): void {
    const { RSSI, ServiceData, ManufacturerData } = properties;
    const before = this.devices.get(path);
    const services = this.fresh(ServiceData, before?.ServiceData);
    const companies = this.fresh(ManufacturerData, before?.ManufacturerData);
    const { identity } = this.remember(path, properties);
    if (!RSSI && !ServiceData && !ManufacturerData) return;
    const serviceData: Record<string, Buffer> = {};
    for (const [uuid, { value }] of services) serviceData[canonicalUuid(uuid)] = value;
    const makers = companies.map(([company, { value }]) =>
      Buffer.concat([Buffer.of(Number(company) & 0xff, Number(company) >> 8), value]),
    );
    const rssi = signalStrength(RSSI?.value);
    this.events.heard({ ...identity, rssi, manufacturerData: makers[0], serviceData });
    for (const manufacturerData of makers.slice(1)) {
      this.events.heard({ ...identity, rssi, manufacturerData, serviceData: {} });
    }
  }
}

import { HardwareError } from '../../../core/errors';
import type { Values } from '../../../core/fields';
import { Assembler } from '../../../drivers/ble/advertisements/assembler';
import type { Decoded } from '../../../drivers/ble/advertisements/decoded';
import { Keyring } from '../../../drivers/ble/advertisements/keyring';
import type form from './form';
import { READING_OUTPUTS } from './form';
import type { BleAdapter } from '../../../transports/ble/adapter';
import type { Advertisement } from '../../../transports/ble/ble';
import type { NodeContext } from '../../shared/define-node';
import { readingOutput } from '../../shared/reading';
import type { Message } from '../../shared/red';
import { DeviceTable, type Sighting } from './device-table';
import { compileFilter } from './filter';
import { describe, describeSighting, readingOf } from './messages';
import { admit, type Pace } from './pacing';

type Settings = Values<typeof form>;

/** How long a silent device is remembered when no output depends on its leaving. */
const MEMORY = 15 * 60_000;
const SWEEP_INTERVAL = 1000;
const REFUSAL_SHOWN = 30_000;

/** What one ble-scan node makes of the adapter's advertisements. */
export class Scanner {
  readonly keyring: Keyring;
  private readonly settings: Settings;
  private readonly passes: ReturnType<typeof compileFilter>;
  private readonly assembler = new Assembler();
  private readonly pace: Pace;
  private readonly table: DeviceTable;
  private readonly tracksPresence: boolean;
  private stops: (() => void)[] | undefined;
  /** On the adapter's clock. */
  private listeningSince = 0;
  private crowded = false;
  private refusedAt = -Infinity;

  constructor(
    private readonly node: NodeContext<Settings>,
    private readonly adapter: BleAdapter,
  ) {
    this.settings = node.values;
    const { keys = [], counterRestart, maxDevices, output, throttle, duplicates } = node.values;
    this.pace = { throttle, duplicates, readings: READING_OUTPUTS.includes(output) };
    this.keyring = new Keyring(keys, counterRestart, (error, topic) => {
      this.refusedAt = performance.now();
      node.report(error, { topic });
    });
    this.passes = compileFilter(this.settings);
    this.tracksPresence = output === 'presence' || output === 'snapshot';
    this.table = new DeviceTable(maxDevices, adapter.sharedScan.listeningTime, (device) => {
      this.crowded = this.tracksPresence;
      this.announce(device, 'left', { reason: 'crowded' });
    });
  }

  start(): void {
    if (this.stops) return;
    const { output, interval, absence, passive } = this.settings;
    const every = (ms: number, task: () => void) => {
      const timer = setInterval(() => this.adapter.connection.handle && task(), ms);
      return () => clearInterval(timer);
    };
    // A new scan reports each device afresh.
    for (const device of this.table.all()) device.sent = [];
    const listenAfresh = () => (this.listeningSince = this.adapter.sharedScan.listeningTime());
    listenAfresh();
    this.stops = [
      this.adapter.scan((advertisement) => this.hear(advertisement), { passive }),
      this.adapter.connection.changes.on(listenAfresh),
      every(Math.min(SWEEP_INTERVAL, absence / 4), () => this.sweep()),
    ];
    if (output === 'snapshot') this.stops.push(every(interval, () => this.sendSnapshot()));
  }

  stop(): void {
    for (const stop of this.stops ?? []) stop();
    this.stops = undefined;
  }

  showStatus(): void {
    const count = this.table.size;
    if (!this.stops) this.node.status.wait('stopped');
    else if (!this.adapter.sharedScan.fault) {
      const refused = this.settings.passive && this.adapter.sharedScan.refusesPassive;
      const scanning = refused ? 'scanning (cannot be passive)' : 'scanning';
      this.node.status.ok(`${scanning}, ${count} device${count === 1 ? '' : 's'}`);
    }
  }

  private hear(heard: Advertisement): void {
    const { address } = heard;
    const { assembler, pace } = this;
    const whole = assembler.complete(heard);
    if (!this.passes(heard, whole.name)) return;
    const decoded = this.keyring.open(address, assembler.recognise(whole));
    if (!this.wants(decoded)) return;
    const now = performance.now();
    const device = this.table.touch(address, now);
    if (whole.name) device.name = whole.name;
    if (this.tracksPresence) this.track(device, heard, decoded);
    else if (admit(device, heard, decoded, pace, now)) this.forward(heard, device.name, decoded);
    else return;
    if (decoded?.counter !== undefined) this.keyring.markUsed(address);
  }

  private track(device: Sighting, heard: Advertisement, decoded: Decoded | undefined): void {
    const isNew = !device.latest;
    device.latest = heard;
    if (decoded && !decoded.incidental) {
      device.decoded = decoded;
      device.decodedAt = device.heardAt;
    }
    if (isNew) this.announce(device, 'arrived');
  }

  private wants(decoded: Decoded | undefined): boolean {
    const { format, quantity } = this.settings;
    if (!decoded) return !format && !this.pace.readings;
    if (quantity !== undefined && !Object.hasOwn(decoded.values, quantity)) return false;
    if (format) return format.includes(decoded.format);
    return !(decoded.incidental && this.pace.readings);
  }

  private forward(
    heard: Advertisement,
    name: string | undefined,
    decoded: Decoded | undefined,
  ): void {
    const { node } = this;
    const { output, quantity } = this.settings;
    const { address, rssi } = heard;
    if (output === 'advertisement') {
      const msg = this.message(describe(heard, name, decoded), address);
      if (decoded) msg.units = decoded.units;
      node.send(msg);
    } else if (decoded && Object.keys(decoded.values).length > 0) {
      const reading = readingOf(address, name, decoded, this.adapter.connection.simulated);
      if (quantity !== undefined) reading.values = { [quantity]: decoded.values[quantity]! };
      const msg = { topic: address, rssi, labels: decoded.labels };
      node.send(readingOutput(node.RED, msg, reading, output === 'readings' ? 'object' : 'split'));
    }
  }

  private message(payload: unknown, topic?: string): Message {
    return { topic, payload, timestamp: Date.now(), simulated: this.adapter.connection.simulated };
  }

  private announce(device: Sighting, event: 'arrived' | 'left', more?: Message): void {
    if (this.settings.output !== 'presence') return;
    const description = describeSighting(device, event === 'arrived');
    const msg = this.message({ ...description, event }, device.address);
    this.node.send({ ...msg, event, ...more });
  }

  private sendSnapshot(): void {
    const now = performance.now();
    const since = now - this.settings.absence;
    const listened = this.adapter.sharedScan.listeningTime(now) - this.settings.absence;
    const present = [...this.table.all()].filter(({ listenedAt }) => listenedAt > listened);
    present.sort((a, b) => (a.address < b.address ? -1 : 1));
    const list = present.map((device) => ({
      ...describeSighting(device, device.decodedAt > since),
      lastSeen: Math.round(Date.now() - (now - device.heardAt)),
    }));
    this.node.send(this.message(list));
  }

  private sweep(): void {
    const { absence, throttle, maxDevices } = this.settings;
    const now = performance.now();
    // A device falls silent while this host is connected to it.
    for (const { address } of this.adapter.connectedDevices()) {
      if (this.table.has(address)) this.table.touch(address, now);
    }
    const silence = this.tracksPresence ? absence : Math.max(MEMORY, throttle);
    const since = this.adapter.sharedScan.listeningTime(now) - silence;
    // Silence says nothing of a time when nobody listened.
    if (this.listeningSince <= since) {
      for (const device of this.table.expire(since))
        this.announce(device, 'left', { reason: 'silent' });
    }
    if (this.crowded) {
      this.crowded = false;
      const message = `More than ${maxDevices} BLE devices are in reach, so the longest silent were dropped: add a filter, or raise maxDevices`;
      this.node.report(new HardwareError('QUEUE_FULL', message, 'too many devices'));
    } else if (now - this.refusedAt > REFUSAL_SHOWN) this.showStatus();
  }
}

// What a BLE backend supplies. UUIDs and addresses are spelt as identifiers.ts gives them.
import type { HardwareError } from '../../core/errors';
import type { Handle } from '../connection';

/** The longest value that an attribute holds. */
export const MAX_VALUE = 512;
export const DEFAULT_MTU = 23;
/** The part of the MTU that is not value. */
export const ATT_HEADER = 3;

export interface AdvertisedData {
  name?: string;
  services?: readonly string[];
  /** Starts with the company id, as on air. */
  manufacturerData?: Buffer;
  serviceData?: Readonly<Record<string, Buffer>>;
}

/** Plain data. Every listener gets the same object: copy what a flow could change. */
export interface Advertisement extends AdvertisedData {
  address: string;
  /** In dBm; missing when the controller gives none. */
  rssi?: number;
  services: readonly string[];
  serviceData: Readonly<Record<string, Buffer>>;
}

export function companyOf({ manufacturerData: data }: AdvertisedData): number | undefined {
  return data && data.length >= 2 ? data[0]! | (data[1]! << 8) : undefined;
}

export const PROPERTIES = ['read', 'write', 'writeWithoutResponse', 'notify', 'indicate'] as const;
export type Property = (typeof PROPERTIES)[number];

export interface Characteristic {
  uuid: string;
  properties: readonly Property[];
}

export interface Service<C extends Characteristic = Characteristic> {
  uuid: string;
  characteristics: readonly C[];
}

export interface RemoteDescriptor {
  uuid: string;
  read(): Promise<Buffer>;
  write(value: Buffer): Promise<void>;
}

/** The owner makes one call at a time and sets its deadline. Errors give cause and remedy. */
export interface RemoteCharacteristic extends Characteristic {
  read(): Promise<Buffer>;
  write(value: Buffer, withResponse: boolean): Promise<void>;
  /** Called once a connection. The subscription ends with the connection. */
  subscribe(listener: (value: Buffer) => void): Promise<void>;
  descriptors(): Promise<readonly RemoteDescriptor[]>;
}

/** With no passkey, the way of pairing that is called Just Works. */
export interface Pairing {
  passkey?: number;
}

/** One connection, with its services discovered. */
export interface Peer extends Handle {
  readonly services: readonly Service<RemoteCharacteristic>[];
  readonly mtu: number;
  /** Pairs and keeps the keys, unless that has been done before. */
  pair(pairing: Pairing): Promise<void>;
}

export type Lost = (error: HardwareError) => void;

export interface Attempt {
  lost: Lost;
  /** Once it is aborted, the backend gives up and lets go. */
  signal: AbortSignal;
  /** `pair` will be called with this, so the backend may pair as it connects. */
  pairing?: Pairing;
}

/** A powered adapter. The owner makes one call at a time and sets its deadline. */
export interface Radio extends Handle {
  /** Reports every advertisement, repeats included. */
  startScan(): Promise<void>;
  /** Asks no device for its scan response. False when it cannot, and nothing has started. */
  startPassiveScan?(): Promise<boolean>;
  /** Ends either kind of scan. */
  stopScan(): Promise<void>;
  /** For a device that was just heard. */
  connect(address: string, attempt: Attempt): Promise<Peer>;
  /** Devices that the system is connected to, and that therefore do not advertise. */
  connected?(): Advertisement[];
}

export interface RadioEvents {
  heard(this: void, advertisement: Advertisement): void;
  /** The scan has stopped, though nobody asked for that. */
  scanEnded(this: void): void;
  /** The adapter is off or gone. */
  lost: Lost;
}

/** Each part that is given must match. */
export interface DeviceFilter {
  address?: string;
  /** The whole name, in any letter case. */
  localName?: string;
  service?: string;
}

export function matches(device: Advertisement, { address, localName, service }: DeviceFilter) {
  if (address !== undefined && device.address !== address) return false;
  if (localName !== undefined && device.name?.toLowerCase() !== localName.toLowerCase()) {
    return false;
  }
  return (
    service === undefined ||
    device.services.includes(service) ||
    Object.hasOwn(device.serviceData, service)
  );
}

export function describeDevice({ address, localName, service }: DeviceFilter): string {
  if (address !== undefined) return `BLE device ${address}`;
  if (localName !== undefined) return `BLE device ${JSON.stringify(localName)}`;
  return `BLE device with service ${service}`;
}

/** An empty value is one empty packet. */
export function packetsOf(value: Buffer, size: number): Buffer[] {
  const count = Math.max(1, Math.ceil(value.length / size));
  return Array.from({ length: count }, (_, at) => value.subarray(at * size, (at + 1) * size));
}

/** A controller gives 127 when it has no figure. */
export function signalStrength(rssi: unknown): number | undefined {
  return typeof rssi === 'number' && rssi !== 127 ? rssi : undefined;
}

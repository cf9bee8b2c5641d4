// The part of usb in use, declared here so that the package builds without it.
import { tryNative } from '../native-module';
import { packageUnusable, toInstall, toRun } from '../optional-module';
import { thisPlace } from '../place';
import { USB_IN_ADD_ON } from './errors';

export interface Setup {
  requestType: 'standard' | 'class' | 'vendor';
  recipient: 'device' | 'interface' | 'endpoint' | 'other';
  request: number;
  value: number;
  index: number;
}

export interface Endpoint {
  endpointNumber: number;
  direction: 'in' | 'out';
  type: string;
  packetSize: number;
}

export interface Alternate {
  alternateSetting: number;
  interfaceClass: number;
  endpoints: Endpoint[];
}

export interface UsbInterface {
  interfaceNumber: number;
  alternates: Alternate[];
}

type Received = Promise<{ data?: DataView }>;

export interface NativeDevice {
  readonly vendorId: number;
  readonly productId: number;
  readonly bus: string;
  readonly address: number;
  readonly ports: number[];
  // These four getters may talk to the device, and block meanwhile.
  readonly manufacturerName: string | null;
  readonly productName: string | null;
  readonly serialNumber: string | null;
  readonly configuration: { interfaces: UsbInterface[] };
  open(): Promise<void>;
  close(): Promise<void>;
  selectConfiguration(value: number): Promise<void>;
  claimInterface(number: number): Promise<void>;
  releaseInterface(number: number): Promise<void>;
  selectAlternateInterface(number: number, alternate: number): Promise<void>;
  detachKernelDriver(number: number): Promise<void>;
  attachKernelDriver(number: number): Promise<void>;
  clearHalt(direction: 'in' | 'out', endpoint: number): Promise<void>;
  transferIn(endpoint: number, length: number, timeout: number): Received;
  transferOut(endpoint: number, bytes: Buffer, timeout: number): Promise<{ bytesWritten: number }>;
  controlTransferIn(setup: Setup, length: number, timeout: number): Received;
  controlTransferOut(setup: Setup, bytes: Buffer, timeout: number): Promise<unknown>;
}

/** The package has no build. Its binaries are packages of their own, one for each system. */
function remedyFor({ problem, isAbsent }: { problem: string; isAbsent?: boolean }): string {
  if (thisPlace().kind === 'add-on') return USB_IN_ADD_ON;
  if (isAbsent) return toInstall('usb');
  const limits =
    'It cannot be compiled, and has no binary for ARMv6 (Raspberry Pi Zero and 1) or 32-bit Alpine';
  return problem.includes('Cannot find native binding')
    ? `Its binary for this computer is not installed. ${toRun('npm install usb --include=optional')}. ${limits}`
    : `Its binary does not suit this computer. ${limits}. Use a newer system, or the device's serial or network port`;
}

export async function loadUsb() {
  type Library = { usb: { getDevices(): Promise<NativeDevice[]> } };
  const loaded = await tryNative<Library>('usb', 'await native.usb.getDevices();');
  if ('exports' in loaded) return loaded.exports;
  throw packageUnusable('usb', 'A USB device', loaded.problem, remedyFor(loaded));
}

export async function nativeDevices(): Promise<NativeDevice[]> {
  return (await loadUsb()).usb.getDevices();
}

export function portPathOf({ bus, ports }: NativeDevice): string {
  return `${bus.replace(/^0+(?=\d)/, '')}-${ports.join('.')}`;
}

export function bytesIn({ data }: Awaited<Received>): Buffer {
  return data ? Buffer.from(data.buffer, data.byteOffset, data.byteLength) : Buffer.alloc(0);
}

// The part of serialport's bindings in use.
import { copiesOf, toCompile, tryNative } from '../native-module';
import { packageUnusable, toInstall } from '../optional-module';

export interface Poller {
  /** Replaces the set of events waited for. */
  poll(events: number): void;
  on(event: 'readable' | 'writable', listener: (error: Error | null) => void): void;
  removeAllListeners(): void;
}

export interface NativePort {
  readonly fd: number;
  /** Absent on Windows. */
  readonly poller?: Poller;
  read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
  write(bytes: Buffer): Promise<void>;
  update(options: { baudRate: number }): Promise<void>;
  set(lines: { dtr: boolean; rts: boolean; brk: boolean }): Promise<void>;
  get(): Promise<{ cts: boolean; dsr: boolean; dcd: boolean }>;
  drain(): Promise<void>;
  flush(): Promise<void>;
  close(): Promise<void>;
}

type Listed = { path: string } & Partial<
  Record<'manufacturer' | 'friendlyName' | 'serialNumber' | 'vendorId' | 'productId', string>
>;

export interface Binding {
  list(): Promise<Listed[]>;
  open(options: object): Promise<NativePort>;
}

const PACKAGE = '@serialport/bindings-cpp';
// A bad binary loads well and crashes once a port has opened. /dev/ptmx gives a private one.
const TRIAL = `const port = await native.autoDetect().open({ path: '/dev/ptmx', baudRate: 9600 });
  port.poller.poll(1);
  await port.close();`;

/** Where our copy fails, another may work: the Home Assistant add-on compiles one of its own. */
export async function loadBinding(): Promise<Binding> {
  let failure: Error | undefined;
  for (const folder of copiesOf(PACKAGE)) {
    const loaded = await tryNative<{ autoDetect(): Binding }>(folder, TRIAL);
    if ('exports' in loaded) return loaded.exports.autoDetect();
    failure ??= unusable(loaded.problem, toCompile(folder));
  }
  throw failure ?? unusable('is not installed', toInstall(PACKAGE));
}

function unusable(problem: string, remedy: string) {
  return packageUnusable(PACKAGE, 'A serial port', problem, remedy);
}

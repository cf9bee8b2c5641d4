import { closed, HardwareError, messageOf } from '../../core/errors';
import { settleWithin, sleep, withDeadline } from '../../core/time';
import { findClosed, trackClose } from '../closings';
import type { StreamEvents } from '../link/transport';
import { ioctl, loadSyscalls } from '../linux/syscalls';
import { explainOpen, portBusy, portGone } from './errors';
import { loadBinding, type NativePort } from './library';
import { byteTime, type Level, type LineSettings } from './line';
import { locatePort, type PortChoice } from './locate';
import { isLocked } from './locked';
import { startPump, type Pump } from './pump';

/** What a driver holds of bytes that are written but not yet sent. */
const DRIVER_BUFFER = 4096;
const LAST_DRAIN = 400;
const NO_SUCH_LINES = /inappropriate ioctl|not a tty/i;
// From Linux's asm-generic/ioctls.h and termios.h.
const TIOCMSET = 0x5418;
const TIOCM_DTR = 0x002;
const TIOCM_RTS = 0x004;

/** One open serial port, with one set of line settings apart from its speed. */
export class OpenPort {
  readonly pump: Pump;
  private readonly levels = { dtr: true, rts: true };
  private draining = false;
  private closing: Promise<void> | undefined;

  private constructor(
    readonly path: string,
    private readonly native: NativePort,
    public line: LineSettings,
    events: StreamEvents,
  ) {
    const gone = () => (this.closing ? closed(`A write to ${path}`) : portGone(path));
    this.pump = startPump(native, { data: events.data, failed: () => events.lost(gone()), gone });
  }

  static async open(
    choice: PortChoice,
    line: LineSettings,
    events: StreamEvents,
    signal: AbortSignal,
  ) {
    const binding = await loadBinding();
    const path = await findClosed(() => locatePort(choice), String, signal);
    if (await isLocked(path)) throw portBusy(path);
    const { baudRate, dataBits, parity, stopBits, flowControl, dtr, rts } = line;
    const software = flowControl === 'xonxoff';
    const flow = { rtscts: flowControl === 'rtscts', xon: software, xoff: software };
    const native = await binding
      .open({ path, baudRate, dataBits, parity, stopBits, ...flow })
      .catch((error) => Promise.reject(explainOpen(error, path)));
    const port = new OpenPort(path, native, line, events);
    try {
      if (dtr ?? rts) await port.setLevels({ dtr, rts });
    } catch (error) {
      // A flow that is made for a device must also run on a pty, which has nothing to set.
      if (NO_SUCH_LINES.test(messageOf(error))) return port;
      await port.close();
      throw error;
    }
    return port;
  }

  async setLevels({ dtr, rts }: { dtr?: Level; rts?: Level }): Promise<void> {
    const wanted = { ...this.levels };
    if (dtr) wanted.dtr = dtr === 'high';
    if (rts) wanted.rts = rts === 'high';
    await this.control('set DTR and RTS', this.applyLevels(wanted));
    Object.assign(this.levels, wanted);
  }

  async sendBreak(ms: number): Promise<void> {
    try {
      await this.control('send a break', this.native.set({ ...this.levels, brk: true }));
      await sleep(ms);
    } finally {
      await this.control('send a break', this.native.set({ ...this.levels, brk: false }));
    }
  }

  async readSignals() {
    const { cts, dsr, dcd } = await this.control('read its signals', this.native.get());
    return { cts, dsr, dcd };
  }

  async setBaudRate(baudRate: number): Promise<void> {
    await this.control(`change to ${baudRate} baud`, this.native.update({ baudRate }));
    this.line = { ...this.line, baudRate };
  }

  flush(): Promise<void> {
    return this.control('flush', this.native.flush());
  }

  /** Waits until what was written has left the port; `timeout` is on top of the time that takes. */
  async drain(timeout: number): Promise<void> {
    const message = `${this.path} did not send what was written, so that was discarded: check the flow control`;
    const stuck = () => new HardwareError('TIMEOUT', message, 'not taking data');
    const deadline = Math.min(timeout + DRIVER_BUFFER * byteTime(this.line), 50_000);
    this.draining = true;
    try {
      await withDeadline(this.control('send', this.native.drain()), deadline, stuck);
    } catch (error) {
      // Only this frees the thread that waits.
      await this.native.flush().catch(() => undefined);
      throw error;
    } finally {
      this.draining = false;
    }
  }

  close(): Promise<void> {
    return (this.closing ??= trackClose(this.path, this.release()));
  }

  private async applyLevels({ dtr, rts }: OpenPort['levels']): Promise<void> {
    try {
      await this.native.set({ dtr, rts, brk: false });
    } catch (error) {
      // The library first ends any break, and gives up if the device has none, as many ACM devices.
      if (process.platform !== 'linux' || !/not supported/i.test(messageOf(error))) throw error;
      await loadSyscalls('Setting DTR and RTS on this port');
      const bits = Buffer.alloc(4);
      bits.writeInt32LE((dtr ? TIOCM_DTR : 0) | (rts ? TIOCM_RTS : 0));
      await ioctl(this.native.fd, TIOCMSET, bits);
    }
  }

  /** The system sends the last bytes as it closes, and waits 30 s for a device that takes none. */
  private async release(): Promise<void> {
    const mayBeStuck = this.pump.writing || this.draining || this.line.flowControl !== 'none';
    this.pump.stop();
    if (mayBeStuck) {
      const drained = this.native.drain().then(() => true);
      const late = () => new Error('stuck');
      if (!(await withDeadline(drained, LAST_DRAIN, late).catch(() => false))) {
        await settleWithin(this.native.flush(), LAST_DRAIN);
      }
    }
    await this.native.close();
  }

  private async control<T>(action: string, work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      const reason = messageOf(error).replace(/^Error: /, '');
      if (/not open|Input\/output|I\/O error|No such/i.test(reason)) throw portGone(this.path);
      const message = `${this.path} cannot ${action} (${reason}). Ptys and some adapters lack this`;
      throw new HardwareError('UNAVAILABLE', message, 'not supported');
    }
  }
}

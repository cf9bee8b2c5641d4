import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { codeOf, HardwareError, messageOf } from '../../core/errors';
import type { Handle } from '../connection';
import { openDevice, type DeviceKind } from '../linux/device-file';
import { ioWrite } from '../linux/ioctl-numbers';
import { callLibcNow, ioctl, loadSyscalls, POINTER_SIZE } from '../linux/syscalls';
import type { KeyListener } from './keys';

const INPUT_DEVICE: DeviceKind = {
  noun: 'an input device',
  pattern: /^input\/event\d+$/,
  subsystem: 'input',
  group: 'input',
  onRaspberryPi: 'Plug the scanner in',
  elsewhere: 'Plug the scanner in',
  insteadInAddOn: 'Set the scanner to its serial (USB COM) mode, and use the serial read node',
  dockerOptions: "-v /dev/input:/dev/input --device-cgroup-rule 'c 13:* rmw'",
};

// From <linux/input.h>. An event is two longs of time, then type, code and value.
const [EVIOCGRAB, EVIOCREVOKE, EVIOCSCLOCKID] = [0x90, 0x91, 0xa0].map((number) =>
  ioWrite(0x45, number, 4),
) as [number, number, number];
const TYPE_AT = 2 * POINTER_SIZE;
const EVENT_SIZE = TYPE_AT + 8;
const [EV_SYN, EV_KEY, EV_LED] = [0, 1, 0x11];
const SYN_DROPPED = 3;
const LED_CAPSL = 1;
const AUTOREPEAT = 2;
const CLOCK_MONOTONIC = 1;

// Linux keeps 64 events for a reader, which is about ten characters. A scanner types those while
// Node-RED is busy for a moment, so a thread of its own takes them. It ends when a read fails.
const READER = `
  const { parentPort, workerData: fd } = require('node:worker_threads');
  const { readSync } = require('node:fs');
  const events = new Uint8Array(${EVENT_SIZE * 256});
  parentPort.postMessage(events.slice(0, 0));
  for (;;) parentPort.postMessage(events.slice(0, readSync(fd, events)));`;

function announce(bytes: Uint8Array, listener: KeyListener): void {
  const events = new DataView(bytes.buffer);
  for (let at = 0; at < bytes.length; at += EVENT_SIZE) {
    const time = events.getUint32(at, true) * 1e3 + events.getUint32(at + POINTER_SIZE, true) / 1e3;
    const type = events.getUint16(at + TYPE_AT, true);
    const code = events.getUint16(at + TYPE_AT + 2, true);
    const value = events.getInt32(at + TYPE_AT + 4, true);
    if (type === EV_SYN && code === SYN_DROPPED) listener.overrun(time);
    if (type === EV_KEY && value !== AUTOREPEAT) listener.key({ code, down: value === 1, time });
  }
}

/** Some scanners look at this lamp, and swap capitals and small letters while it is on. */
function capsLockOff(): Buffer {
  const event = Buffer.alloc(EVENT_SIZE);
  event.writeUInt16LE(EV_LED, TYPE_AT);
  event.writeUInt16LE(LED_CAPSL, TYPE_AT + 2);
  return event;
}

function explain(error: unknown, label: string): HardwareError {
  if (error instanceof HardwareError) return error;
  if (codeOf(error) === 'EBUSY') {
    const message = `${label} is taken by another program or another scanner config node. Stop that program, or let all nodes share one config node`;
    return new HardwareError('UNAVAILABLE', message, 'in use');
  }
  const cause = codeOf(error) === 'ENODEV' ? 'has gone' : `failed (${messageOf(error)})`;
  return new HardwareError('DISCONNECTED', `${label} ${cause}. Plug it in again`);
}

/** Takes an input device for this process alone, so that the console gets none of its keys. */
export async function grabKeys(
  path: string,
  label: string,
  listener: KeyListener,
  lost: (error: HardwareError) => void,
): Promise<Handle> {
  const file = await openDevice(path, INPUT_DEVICE);
  let reader: Worker | undefined;
  let ended: Promise<unknown> | undefined;

  /** Ends the grab and the reader's wait. A process cannot exit while that thread waits. */
  function revoke(): void {
    try {
      callLibcNow('ioctl', file.fd, EVIOCREVOKE, 0);
    } catch {
      // The device has gone, which does the same.
    }
  }

  async function close(): Promise<void> {
    process.off('exit', revoke);
    reader?.removeAllListeners('message');
    revoke();
    await ended;
    await file.close();
  }

  try {
    await loadSyscalls('A scanner');
    process.on('exit', revoke);
    await ioctl(file.fd, EVIOCGRAB, 1);
    await ioctl(file.fd, EVIOCSCLOCKID, Buffer.from(Int32Array.of(CLOCK_MONOTONIC).buffer));
    await file.write(capsLockOff());
    const thread = (reader = new Worker(READER, { eval: true, workerData: file.fd, execArgv: [] }));
    ended = new Promise((resolve) => thread.on('exit', resolve));
    thread.on('error', (error) => lost(explain(error, label)));
    thread.on('message', (bytes: Uint8Array) => announce(bytes, listener));
    await once(thread, 'message');
    return { close };
  } catch (error) {
    await close();
    throw explain(error, label);
  }
}

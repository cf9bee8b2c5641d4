import { closeSync, openSync, readFileSync } from 'node:fs';
import { codeOf, HardwareError, messageOf } from '../../core/errors';
import { fourDigits, type UsbIdentity } from '../discovery/usb-identity';
import { notInAddOn, toPermit, toProvide } from '../remedies';

const USB_DEVICES = {
  subsystem: 'usb',
  group: 'plugdev',
  onRaspberryPi: 'Plug it in again',
  elsewhere: 'Plug it in again',
  insteadInAddOn: "Use the device's serial or network port",
  dockerOptions: "-v /dev/bus/usb:/dev/bus/usb --device-cgroup-rule 'c 189:* rmw'",
};

export const USB_IN_ADD_ON = notInAddOn(USB_DEVICES.insteadInAddOn);

// The library's errors have no code, only words.
export const timedOut = (error: unknown) => /cancelled/i.test(messageOf(error));
export const stalled = (error: unknown) => /\bstall/i.test(messageOf(error));

export function deviceGone(label: string): HardwareError {
  const message = `${label} has gone. Plug it in again; it then reopens by itself`;
  return new HardwareError('DISCONNECTED', message, 'unplugged');
}

export function deviceBusy(label: string): HardwareError {
  const message = `${label} is in use by another program or node. It opens as soon as that lets go`;
  return new HardwareError('UNAVAILABLE', message, 'device busy');
}

/** The library does not say which file it may not open, nor whether a group would help. */
function remedyForAccess({ vendorId, productId, portPath }: UsbIdentity): string {
  if (process.platform !== 'linux') return 'Close the program or remove the driver that holds it';
  const match = `ATTR{idVendor}=="${fourDigits(vendorId)}", ATTR{idProduct}=="${fourDigits(productId)}"`;
  let path = '';
  let code = 'EACCES';
  try {
    const facts = readFileSync(`/sys/bus/usb/devices/${portPath}/uevent`, 'utf8');
    path = `/dev/${/^DEVNAME=(.*)/m.exec(facts)?.[1]}`;
    closeSync(openSync(path, 'r+'));
  } catch (error) {
    code = codeOf(error) ?? code;
  }
  return toPermit(path, { ...USB_DEVICES, match }, code);
}

export function explainUsb(error: unknown, label: string, device: UsbIdentity): HardwareError {
  if (error instanceof HardwareError) return error;
  const reason = messageOf(error);
  if (/permission denied|not permitted|errno 1\b/i.test(reason)) {
    const message = `No permission to open ${label}. ${remedyForAccess(device)}`;
    return new HardwareError('PERMISSION', message);
  }
  if (/device not found/i.test(reason)) {
    const message = `${label} has no device file. ${toProvide(label, USB_DEVICES)}`;
    return new HardwareError('NOT_FOUND', message);
  }
  if (/busy|exclusive/i.test(reason)) return deviceBusy(label);
  if (/disconnected|ENOENT|ENODEV/i.test(reason)) return deviceGone(label);
  if (timedOut(error)) {
    const message = `${label} did not finish a transfer in time. Check that it is ready; a printer may be out of paper`;
    return new HardwareError('TIMEOUT', message);
  }
  if (stalled(error)) {
    const message = `${label} refused the transfer (stall). Check what is sent against the device's manual`;
    return new HardwareError('INVALID', message, 'refused');
  }
  if (/driver/i.test(reason) && process.platform === 'win32') {
    const message = `${label} needs the WinUSB driver (${reason}). Install it, for example with Zadig`;
    return new HardwareError('UNAVAILABLE', message);
  }
  const message = `${label} failed (${reason}). Check its cable and its power`;
  return new HardwareError('DISCONNECTED', message);
}

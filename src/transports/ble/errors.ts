import { HardwareError } from '../../core/errors';
import { describeDevice, type DeviceFilter } from './ble';
import { thisPlace } from '../place';
import { notInAddOn } from '../remedies';

export const BLUETOOTH_IN_ADD_ON = notInAddOn(
  "Use Home Assistant's own Bluetooth integration, or run Node-RED on another computer",
);

export function notSeen(filter: DeviceFilter): HardwareError {
  return new HardwareError(
    'NOT_FOUND',
    `${describeDevice(filter)} is not advertising: check that it is on, in reach, and not connected to a phone`,
    'not in reach',
  );
}

export function linkLost(address: string): HardwareError {
  const message = `BLE device ${address} has disconnected: check its power and its distance`;
  return new HardwareError('DISCONNECTED', message);
}

export function servicesChanged(address: string): HardwareError {
  const message = `BLE device ${address} has changed its services, and is connected again`;
  return new HardwareError('DISCONNECTED', message);
}

export function refused(reason: string): HardwareError {
  const message = `the device refused it (${reason}): check the value and its length`;
  return new HardwareError('INVALID', message, 'refused');
}

export function needsPairing(): HardwareError {
  const message = 'the device wants pairing: choose how to pair it in the settings of the device';
  return new HardwareError('PERMISSION', message, 'not paired');
}

/** The passkey is a credential, so only whether there is one is told. */
export function pairingFailed(address: string, reason: string, passkey?: number): HardwareError {
  const remedy = passkey === undefined ? 'enter its passkey if it has one' : 'check the passkey';
  const message = `BLE device ${address} could not be paired (${reason}): put it into pairing mode, and ${remedy}`;
  return new HardwareError('PERMISSION', message, 'pairing failed');
}

export function connectFailed(address: string, reason: string): HardwareError {
  const message = `BLE device ${address} did not accept the connection (${reason}): move it closer, and check that it is not connected to a phone`;
  return new HardwareError('DISCONNECTED', message, 'cannot connect');
}

function adapterName(id: number | undefined): string {
  return id === undefined ? 'Bluetooth adapter' : `Bluetooth adapter hci${id}`;
}

export function noAdapter(id: number | undefined): HardwareError {
  const message = `There is no ${adapterName(id)}: plug one in, or choose another in the adapter's settings. To try the flow without one, set the adapter's backend to the simulator. A container needs the host's /run/dbus or its network`;
  return new HardwareError('UNAVAILABLE', message, 'no adapter');
}

export function switchedOff(id: number | undefined): HardwareError {
  const message = `The ${adapterName(id)} is switched off: switch Bluetooth on (on Linux, "rfkill unblock bluetooth", then "bluetoothctl power on" or "hciconfig hci${id ?? 0} up")`;
  return new HardwareError('UNAVAILABLE', message, 'adapter off');
}

export function noLowEnergy(id: number | undefined): HardwareError {
  const message = `The ${adapterName(id)} does not support Bluetooth LE: use one of version 4.0 or later`;
  return new HardwareError('UNAVAILABLE', message, 'no Bluetooth LE');
}

export function noRawAccess({ kind } = thisPlace()): HardwareError {
  const onLinux = {
    computer: `Use the BlueZ backend, or run "sudo setcap cap_net_raw+eip ${process.execPath}"`,
    container: 'Use the BlueZ backend, and create the container with -v /run/dbus:/run/dbus:ro',
    'add-on': BLUETOOTH_IN_ADD_ON,
  }[kind];
  const remedy =
    process.platform === 'linux'
      ? `it lacks CAP_NET_RAW. ${onLinux}`
      : "allow it in the system's privacy settings";
  return new HardwareError('PERMISSION', `Node-RED may not use the Bluetooth adapter: ${remedy}`);
}

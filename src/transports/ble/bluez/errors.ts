import { HardwareError } from '../../../core/errors';
import { thisPlace } from '../../place';
import { toJoin } from '../../remedies';
import { BLUETOOTH_IN_ADD_ON } from '../errors';

/** An error reply. */
export class BusError extends Error {
  constructor(
    readonly errorName: string,
    message: string,
  ) {
    super(message);
  }
}

export function toReachBluez({ kind } = thisPlace()): string {
  const start = 'run "sudo apt install bluez && sudo systemctl start bluetooth"';
  return {
    computer: `To start it, ${start}`,
    container: `Create the container with -v /run/dbus:/run/dbus:ro. If the host has no BlueZ, ${start} there`,
    'add-on': BLUETOOTH_IN_ADD_ON,
  }[kind];
}

/** Tells `auto` that noble is worth a try. */
export class NoDaemon extends HardwareError {
  constructor(reason: string) {
    const message = `BlueZ does not answer (${reason}). ${toReachBluez()}. To try the flow without Bluetooth, set the adapter's backend to the simulator`;
    super('UNAVAILABLE', message, 'no BlueZ');
  }
}

export function busDenied(): HardwareError {
  // The host's bus knows a user's groups from the host's accounts.
  const remedy =
    thisPlace().kind === 'computer'
      ? toJoin('bluetooth')
      : `On the host, run "sudo usermod -aG bluetooth $(id -un ${process.getuid?.()})", then restart the container`;
  return new HardwareError('PERMISSION', `Node-RED may not talk to BlueZ. ${remedy}`);
}

export function unknownUser(): HardwareError {
  const message = `The system bus, which leads to BlueZ, turned away Node-RED's user (uid ${process.getuid?.()}). In a container, run Node-RED with a uid that has an account on the host, as with "docker run --user 1000"`;
  return new HardwareError('PERMISSION', message, 'user unknown to D-Bus');
}

export function unknownMethod(): BusError {
  return new BusError('org.freedesktop.DBus.Error.UnknownMethod', 'No such method');
}

/** For a call whose refusal does not matter. The loss of the bus still does. */
export function ignoreRefusal(error: unknown): void {
  if (!(error instanceof BusError)) throw error;
}

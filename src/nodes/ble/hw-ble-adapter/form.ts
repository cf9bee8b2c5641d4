import { choice, data, parseArray, parsed, parseObject, parseText } from '../../../core/fields';
import { isBlank } from '../../../core/numbers';
import type { AirEntry } from '../../../simulator/ble/air';
import { parseAdapterId, parseBleAddress } from '../../../transports/ble/identifiers';
import { parseSimulatedValues } from '../../shared/bus-fields';
import { appearanceOf } from '../../shared/appearance';

function parseDevices(value: unknown, name: string): AirEntry[] {
  return parseArray(value, name).map((item) => {
    const { chip, address, values } = parseObject(item, 'A simulated device');
    return {
      chip: parseText(chip, 'chip').toLowerCase(),
      address: isBlank(address) ? undefined : parseBleAddress(address, 'address'),
      values: parseSimulatedValues(values),
    };
  });
}

/** What a new adapter holds once it is switched to the simulator. */
const STARTING_DEVICES = ['bthome', 'govee', 'xiaomi', 'switchbot', 'ruuvi', 'uart'].map(
  (chip) => ({ chip }),
);

const form = {
  backend: choice('Backend', ['auto', 'bluez', 'noble', 'simulated'], 'auto', {
    labels: {
      auto: "This computer's Bluetooth (recommended)",
      bluez: 'Only through BlueZ, the Bluetooth service of Linux',
      noble: 'Only through noble, for macOS, Windows or Linux without BlueZ',
      simulated: 'The simulator, which needs no hardware',
    },
  }),
  adapterId: parsed('Which adapter', undefined, parseAdapterId, {
    when: { backend: ['auto', 'bluez', 'noble'] },
    placeholder: 'the first, usually hci0',
    hint: 'Leave this empty unless the computer has more than one adapter.',
    find: 'ble-adapters',
  }),
  chips: data('Simulated devices', [], parseDevices, {
    when: { backend: ['simulated'] },
    hint: 'A value that you do not fix drifts slowly, as a real one would.',
    widget: 'simulated-ble-devices',
  }),
};

export default form;

export const appearance = appearanceOf(form, {
  group: 'config',
  title: 'Bluetooth adapter',
  manual: 'ble.md',
  initial: { chips: STARTING_DEVICES },
  describe: ({ backend, adapterId }) =>
    backend === 'simulated' ? 'Simulated Bluetooth' : `Bluetooth hci${adapterId ?? 0}`,
});

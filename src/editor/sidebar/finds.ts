// What a click on each kind of found device puts on the canvas.
import type { Raw } from '../../core/fields';
import { hex } from '../../core/numbers';
import { findChip } from '../../drivers/catalogue';
import type { FoundChip } from '../../drivers/scan';
import { titleOf, type NearbyDevice } from '../../nodes/ble/nearby-device';
import type { Candidate } from '../../nodes/shared/admin-routes';
import { ask } from '../ask';
import { newNode, type NewNode } from '../canvas';
import { FORMS } from '../forms';
import type { Starter } from './starter-flow';

/** With several choices, the user is asked which is meant. */
export interface Find {
  title: string;
  detail?: string;
  choices: { label: string; starter: Starter }[];
}

const plainFind = (title: string, detail: string | undefined, starter: Starter): Find => ({
  title,
  detail,
  choices: [{ label: title, starter }],
});

/** Asks a route about a config node that may not be in the flows yet. */
const askWith = <T>(route: string, name: string, config: NewNode) =>
  ask<T>(
    route,
    { [name]: config.id },
    { configs: RED.nodes.node(config.id) ? {} : { [config.id]: config } },
  );

const offers = (type: string, chip: string) =>
  FORMS.get(type)?.default.chip?.choices?.some(({ value }) => value === chip);

function sensorStarter(configs: NewNode[], properties: Raw, quantity?: string): Starter {
  const quantities = findChip(properties.chip)?.quantities ?? {};
  const name = quantity ?? Object.keys(quantities)[0] ?? '';
  const { unit = '', kind } = quantities[name] ?? {};
  const gauge = { title: `${String(properties.chip)} ${name}`, unit: unit === 'Pa' ? 'hPa' : unit };
  const isNumber = kind === undefined || kind === 'total';
  return {
    configs,
    type: 'sensor-read',
    properties: { ...properties, quantity },
    gauge: isNumber ? gauge : undefined,
  };
}

/** None of these changes an output before the user asks for it. */
function chipStarter(bus: NewNode, address: string, chip = ''): Starter {
  const configs = [bus];
  const place = { bus: bus.id, address };
  const greeting = { texts: ['Hello'] };
  if (offers('sensor-read', chip)) return sensorStarter(configs, { ...place, chip });
  if (chip === 'hd44780') return { configs, type: 'hw-lcd', properties: place, inject: greeting };
  if (offers('hw-display', chip))
    return { configs, type: 'hw-display', properties: { ...place, chip }, inject: greeting };
  if (offers('hw-gpio', chip)) {
    const pins = newNode('hw-gpio', { ...place, backend: 'expander', chip });
    return { configs: [bus, pins], type: 'hw-gpio-read', properties: { gpio: pins.id, line: '0' } };
  }
  if (offers('hw-device-control', chip))
    return { configs, type: 'hw-device-control', properties: { ...place, chip } };
  return { configs, type: 'i2c-register', properties: place, inject: { texts: ['read'] } };
}

export async function i2cFinds(bus: NewNode): Promise<Find[]> {
  return (await askWith<FoundChip[]>('i2c-scan', 'bus', bus)).map(
    ({ address, candidates, certain }) => {
      const at = hex(address);
      const [first] = candidates;
      if (!first)
        return plainFind(`A chip at ${at}`, 'It is not in the catalogue.', chipStarter(bus, at));
      if (certain || candidates.length === 1) {
        return plainFind(
          `${certain ? '' : 'Probably '}${first} at ${at}`,
          findChip(first)?.title,
          chipStarter(bus, at, first),
        );
      }
      return {
        title: `Which chip is at ${at}?`,
        detail:
          'These cannot be told apart by reading. Look at the print on the chip or its board.',
        choices: candidates.map((chip) => ({ label: chip, starter: chipStarter(bus, at, chip) })),
      };
    },
  );
}

export async function oneWireFinds(bus: NewNode): Promise<Find[]> {
  return (await askWith<Candidate[]>('onewire-probes', 'onewire', bus)).map(
    ({ label, detail, set }) =>
      plainFind(
        label,
        detail,
        sensorStarter([bus], { chip: 'ds18b20', onewire: bus.id, settings: set }),
      ),
  );
}

export function hostFinds(sensors: readonly Candidate[]): Find[] {
  return sensors.map(({ label, detail, set }) =>
    plainFind(
      label,
      detail,
      sensorStarter([], { chip: 'host', settings: set }, detail?.split(', ')[0]),
    ),
  );
}

export function serialFind(title: string, detail: string | undefined, port: NewNode): Find {
  const common = { configs: [port], properties: { link: port.id } };
  const identify = {
    ...common,
    type: 'hw-serial-request',
    inject: { texts: ['*IDN?'], once: true },
  };
  return {
    title,
    detail,
    choices: [
      { label: 'Ask it *IDN?', starter: identify },
      { label: 'Show what it sends', starter: { ...common, type: 'hw-serial-read' } },
    ],
  };
}

export function usbFind(title: string, detail: string | undefined, device: NewNode): Find {
  const common = { configs: [device], properties: { link: device.id } };
  return {
    title,
    detail,
    choices: [
      { label: 'Show what it sends', starter: { ...common, type: 'hw-usb-read' } },
      {
        label: 'Send it text',
        starter: { ...common, type: 'hw-usb-write', inject: { texts: ['Hello\n'] } },
      },
    ],
  };
}

export async function bluetoothFinds(adapter: NewNode): Promise<Find[]> {
  return (await askWith<NearbyDevice[]>('ble-nearby', 'adapter', adapter)).map((device) => {
    const { address, values, units, needsKey } = device;
    const title = titleOf(device);
    const names = Object.keys(values).filter((name) => typeof values[name] === 'number');
    const quantity = names.includes('temperature') ? 'temperature' : names[0];
    const common = { configs: [adapter], type: 'ble-scan' };
    const properties = { adapter: adapter.id, address };
    if (!quantity) {
      const detail = needsKey
        ? `${address}. Its readings need a key, which you enter in the node.`
        : address;
      return plainFind(title, detail, {
        ...common,
        properties: { ...properties, output: needsKey ? 'readings' : 'advertisement' },
      });
    }
    const gauge = {
      title: `${title} ${quantity}`,
      unit: units[quantity] ?? '',
      sample: values[quantity],
    };
    const detail = `${quantity} ${values[quantity]} ${gauge.unit}, ${address}`;
    return plainFind(title, detail, {
      ...common,
      properties: { ...properties, output: 'value', quantity },
      gauge,
    });
  });
}

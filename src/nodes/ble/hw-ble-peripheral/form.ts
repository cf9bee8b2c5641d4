import { invalid, show } from '../../../core/errors';
import {
  choice,
  connection,
  data,
  parseArray,
  parseChoice,
  parsed,
  parseList,
  parseObject,
  parseText,
  required,
} from '../../../core/fields';
import { isBlank } from '../../../core/numbers';
import { PROPERTIES, type Characteristic, type Service } from '../../../transports/ble/ble';
import { NORDIC_UART, parseBleAddress, parseUuid } from '../../../transports/ble/identifiers';
import { MAX_NAME_BYTES } from '../../../transports/ble/server';
import { linkFields } from '../../links/link-fields';
import { appearanceOf } from '../../shared/appearance';
import { inputFields } from '../../shared/property-fields';

export interface ServedCharacteristic extends Characteristic {
  /** Its first value, in any form that a payload may have. */
  value?: unknown;
}

/** Every Bluetooth stack serves these itself. */
const RESERVED_SERVICES = ['1800', '1801'];

const UART: Service<ServedCharacteristic> = {
  uuid: NORDIC_UART.service,
  characteristics: [
    { uuid: NORDIC_UART.write, properties: ['write', 'writeWithoutResponse'] },
    { uuid: NORDIC_UART.read, properties: ['read', 'notify'] },
  ],
};

function parseServed(item: unknown): ServedCharacteristic {
  const raw = parseObject(item, 'A characteristic');
  const uuid = parseUuid(raw.uuid ?? '', 'A characteristic');
  const names = parseList(raw.properties ?? [], 'properties');
  if (names.length === 0) throw invalid(`${uuid} allows nothing: tick read, write or notify`);
  const properties = names.map((name) => parseChoice(name, `A property of ${uuid}`, PROPERTIES));
  return { uuid, properties, value: isBlank(raw.value) ? undefined : raw.value };
}

function parseServices(value: unknown, name: string): Service<ServedCharacteristic>[] {
  const services = parseArray(value, name).map((item) => {
    const raw = parseObject(item, 'A service');
    const uuid = parseUuid(raw.uuid ?? '', 'A service');
    if (RESERVED_SERVICES.includes(uuid)) throw invalid(`The system serves ${uuid}: leave it out`);
    const listed = parseArray(raw.characteristics, `The characteristics of ${uuid}`);
    if (listed.length === 0) throw invalid(`Service ${uuid} needs a characteristic`);
    return { uuid, characteristics: listed.map(parseServed) };
  });
  if (services.length === 0) throw invalid(`${name} is empty: add a characteristic`);
  for (const items of [services, services.flatMap((service) => service.characteristics)]) {
    const twice = items.find(({ uuid }, at) => items.findIndex((one) => one.uuid === uuid) < at);
    if (twice) throw invalid(`${name} lists ${twice.uuid} twice: give each its own UUID`);
  }
  return services;
}

function parseName(value: unknown, name: string): string {
  const text = parseText(value, name);
  // D-Bus ends the connection of a program that sends one.
  if (text.includes('\0')) throw invalid(`${name} must not hold the character NUL`);
  if (new TextEncoder().encode(text).length <= MAX_NAME_BYTES) return text;
  throw invalid(`${name} must be at most ${MAX_NAME_BYTES} bytes long, not ${show(value)}`);
}

const custom = { when: { preset: ['custom'] } };

const form = {
  adapter: required(connection('Adapter', 'hw-ble-adapter')),
  preset: choice('Act as', ['custom', 'vblack'], 'custom', {
    labels: { custom: 'A device with the services below', vblack: 'A simulated V-BLACK sensor' },
  }),
  localName: parsed('Advertised name', undefined, parseName, {
    placeholder: 'Node-RED, or V-BLACK for that sensor',
  }),
  services: data('Services', [UART], parseServices, { ...custom, widget: 'gatt-services' }),
  characteristic: parsed('Characteristic that messages set', undefined, parseUuid, {
    ...custom,
    perMessage: true,
    placeholder: 'from msg.characteristic, or else the first that notifies',
  }),
  encoding: linkFields.encoding,
  address: parsed('Address', undefined, parseBleAddress, {
    advanced: true,
    placeholder: 'automatic',
    hint: 'This counts only on a simulated adapter, as a real one has an address of its own.',
  }),
  ...inputFields,
};

export default form;

export const appearance = appearanceOf(form, {
  group: 'bluetooth',
  rank: 6,
  title: 'ble peripheral',
  keywords: 'gatt server advertise',
  manual: 'ble.md',
  icon: 'bluetooth.svg',
  describe: ({ localName, preset }) =>
    localName ?? (preset === 'vblack' ? 'V-BLACK peripheral' : undefined),
  inputLabels: 'value to serve',
  outputLabels: 'written by a central',
});

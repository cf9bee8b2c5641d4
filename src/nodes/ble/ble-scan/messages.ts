import type { Decoded } from '../../../drivers/ble/advertisements/decoded';
import type { Advertisement } from '../../../transports/ble/ble';
import type { Reading } from '../../shared/reading';
import type { Message } from '../../shared/red';
import { bleDeviceInfo, readingFrom } from '../device-info';
import { productName } from '../nearby-device';
import type { Sighting } from './device-table';

/** For a few bytes, `Buffer.from` spends most of its time on finding out what it was given. */
function copyOf(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  copy.set(bytes);
  return copy;
}

/** Plain data, with Buffers of its own: other scanners hold the same advertisement. */
export function describe(
  heard: Advertisement,
  name: string | undefined,
  decoded: Decoded | undefined,
): Message {
  const { address, rssi, services, manufacturerData } = heard;
  const serviceData: Record<string, Buffer> = {};
  for (const uuid in heard.serviceData) serviceData[uuid] = copyOf(heard.serviceData[uuid]!);
  const description: Message = {
    address,
    name,
    rssi,
    services: services.slice(),
    manufacturerData: manufacturerData && copyOf(manufacturerData),
    serviceData,
  };
  if (decoded) {
    description.format = decoded.format;
    description.reading = decoded.reading;
    if (decoded.model) {
      description.manufacturer = decoded.manufacturer;
      description.model = decoded.model;
    }
    if (decoded.sensor) description.sensor = decoded.sensor;
  }
  return description;
}

/** For a device whose packets are kept. */
export function describeSighting(
  { latest, name, decoded }: Sighting,
  withReading: boolean,
): Message {
  return describe(latest!, name, withReading ? decoded : undefined);
}

export function readingOf(
  address: string,
  name: string | undefined,
  decoded: Decoded,
  simulated: boolean,
): Reading {
  const { format, manufacturer, model, sensor } = decoded;
  const device = bleDeviceInfo(format, address, name, simulated);
  if (manufacturer) device.manufacturer = manufacturer;
  if (model) {
    device.model = model;
    // Many advertise a name such as "sps" or "s", or none.
    if ((name?.length ?? 0) <= 4) device.name = `${productName(manufacturer, model)} ${address}`;
  }
  if (sensor) {
    device.id += `-${sensor}`;
    device.name += ` ${sensor}`;
  }
  return readingFrom(decoded, device);
}

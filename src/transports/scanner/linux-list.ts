import { attribute, namesIn } from '../discovery/sysfs-tree';
import { KEY } from './keys';

export interface ListedKeyboard {
  /** Vendor and product, as in `05e0:1200`. */
  id: string;
  /** Tells two of a kind apart: the USB socket, or the Bluetooth address. */
  place: string;
  name: string;
  /** One device can be several keyboards. */
  paths: string[];
}

const FOLDER = '/sys/class/input';
const BUS_BLUETOOTH = '0005';
const ATTRIBUTES = 'id/vendor id/product id/bustype name phys uniq capabilities/key'.split(' ');

/** Power buttons and mice have keys too, but no digits. The lowest word of the bitmap is last. */
function hasDigits(bitmap: string): boolean {
  const lowest = parseInt(bitmap.split(' ').at(-1)!.slice(-4), 16);
  return [KEY.one, KEY.zero].every((code) => lowest & (1 << code));
}

/** Needs no rights, and opens no device. */
export async function listKeyboards(): Promise<ListedKeyboard[]> {
  const entries = await namesIn(FOLDER);
  const keyboards: ListedKeyboard[] = [];
  for (const entry of entries.filter((name) => /^event\d+$/.test(name))) {
    const read = (name: string) => attribute(`${FOLDER}/${entry}/device`, name);
    const texts = await Promise.all(ATTRIBUTES.map(read));
    const [vendor, product, bus, name = '', phys = '', uniq = '', keys = ''] = texts;
    if (!hasDigits(keys)) continue;
    const id = `${vendor}:${product}`;
    const place = bus === BUS_BLUETOOTH ? uniq : phys.replace(/\/input\d+$/, '');
    const path = `/dev/input/${entry}`;
    const known = keyboards.find((other) => other.id === id && other.place === place);
    if (known) known.paths.push(path);
    else keyboards.push({ id, place, name, paths: [path] });
  }
  return keyboards;
}

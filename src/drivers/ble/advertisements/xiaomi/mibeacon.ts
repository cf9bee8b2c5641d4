// Xiaomi's MiBeacon frame, versions 2 to 5, after xiaomi-ble.
import { runAes } from '../../../../core/ciphers/aes';
import { hex } from '../../../../core/numbers';
import { openCcm, TAG_LENGTH, XIAOMI_AAD } from '../ccm';
import { addressBytes, Decoded, Encrypted, type Decoder } from '../decoded';
import { believable } from '../layout';
import { FIRST_PRODUCT_OBJECT, readObject } from './objects';
import { modelOf } from './products';

const [ENCRYPTED, HAS_ADDRESS, HAS_CAPABILITY, HAS_OBJECTS, MESH] = [0x08, 0x10, 0x20, 0x40, 0x80];
const HAS_IO_CAPABILITY = 0x20;
/** Flags, product and counter. */
const HEADER = 5;
/** An id and a length. */
const OBJECT_HEADER = 3;
const LONG_COUNTER = 3;
/** What makes a whole key of an old device's 12 bytes. */
const KEY_MIDDLE = Buffer.from('8d3d3c97', 'hex');

const modelName = (product: number) => modelOf(product) ?? `MiBeacon ${hex(product, 4)}`;

/** Undefined when there is no object, or one is cut short. */
function decodeObjects(bytes: Buffer, start: number, product: number): Decoded | undefined {
  const decoded = new Decoded('xiaomi', modelName(product));
  decoded.numbered = true;
  let at = start;
  while (at + OBJECT_HEADER <= bytes.length) {
    const id = bytes[at]! | (bytes[at + 1]! << 8);
    const first = at + OBJECT_HEADER;
    at = first + bytes[at + 2]!;
    if (at > bytes.length) return undefined;
    if (id < FIRST_PRODUCT_OBJECT || modelOf(product)) {
      readObject(id, bytes.subarray(first, at), decoded);
    }
  }
  return at > start ? decoded : undefined;
}

/** `sender` is in the order of the air, lowest byte first. */
type Decrypt = (data: Buffer, start: number, key: Buffer, sender: Buffer) => Buffer | undefined;

const decrypt: Decrypt = (data, start, key, sender) => {
  const end = data.length - LONG_COUNTER - TAG_LENGTH;
  const nonce = [sender, data.subarray(2, HEADER), data.subarray(end, -TAG_LENGTH)];
  return openCcm(key, nonce, data.subarray(start, Math.max(start, end)), data, XIAOMI_AAD);
};

/** Versions 2 and 3 have no tag worth the name, so only the counter mode of CCM is left. */
const decryptOld: Decrypt = (data, start, short, sender) => {
  if (short.length !== 12 || data.length < start + 7) return undefined;
  const key = Buffer.concat([short.subarray(0, 6), KEY_MIDDLE, short.subarray(6)]);
  const nonce = [data.subarray(0, HEADER), data.subarray(-4, -1), sender.subarray(0, 5)];
  const iv = Buffer.concat([Buffer.of(1), ...nonce, Buffer.of(0, 1)]);
  return runAes({ key, mode: 'ctr', iv }, 'decrypt', data.subarray(start, -4));
};

export const decodeMiBeacon: Decoder = (data) => {
  if (data.length < HEADER) return undefined;
  const flags = data.readUInt16LE(0);
  const version = flags >> 12;
  if (version < 2 || flags & MESH || !(flags & HAS_OBJECTS)) return undefined;
  const product = data.readUInt16LE(2);
  let start = flags & HAS_ADDRESS ? HEADER + 6 : HEADER;
  if (flags & HAS_CAPABILITY) start += (data[start] ?? 0) & HAS_IO_CAPABILITY ? 2 : 1;
  if (data.length <= start) return undefined;
  if (!(flags & ENCRYPTED)) {
    const decoded = decodeObjects(data, start, product);
    return decoded && believable(decoded);
  }
  const open = (key: Buffer, address: string) => {
    const sender =
      flags & HAS_ADDRESS ? data.subarray(HEADER, HEADER + 6) : addressBytes(address)?.reverse();
    const plain = sender && (version > 3 ? decrypt : decryptOld)(data, start, key, sender);
    const decoded = plain && decodeObjects(plain, 0, product);
    // An object that means nothing here is no sign of a wrong key.
    return decoded && (believable(decoded) ?? new Decoded('xiaomi', decoded.model));
  };
  return new Encrypted('xiaomi', modelName(product), open, version > 3);
};

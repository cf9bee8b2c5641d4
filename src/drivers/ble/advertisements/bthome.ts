// BTHome v2 (bthome.io/format), and v1, whose objects have the same ids.
import { COMMANDS, nth, PRESSES, type BaseName, type QuantityName } from '../quantities';
import { numericObject } from './bthome-objects';
import { openCcm, TAG_LENGTH, XIAOMI_AAD } from './ccm';
import { addressBytes, Decoded, Encrypted, reversed, type Decoder } from './decoded';

const ENCRYPTED = 0x01;
const HAS_ADDRESS = 0x02;
const COUNTER_AND_TAG = 8;
const HOLD = 0x80;
/** What Shelly's buttons sent for a hold before BTHome had a code for it. */
const SHELLY_HOLD = 0xfe;

interface SpecialObject {
  name: string;
  /** The bytes after the id, given the first of them. */
  size(first: number): number;
  decode(bytes: Buffer, name: QuantityName, into: Decoded): unknown;
}

const sized = (name: string, encoding: BufferEncoding): SpecialObject => ({
  name,
  size: (length) => 1 + length,
  decode: (bytes, key, into) => into.label(key, bytes.toString(encoding, 1)),
});

const firmware = (size: number): SpecialObject => ({
  name: 'firmware',
  size: () => size,
  decode: (bytes, name, into) => into.label(name, [...bytes].reverse().join('.')),
});

const SPECIAL: Readonly<Record<number, SpecialObject>> = {
  0x00: {
    name: 'packetId',
    size: () => 1,
    decode: (_bytes, _name, into) => (into.numbered = true),
  },
  0x3a: {
    name: 'button',
    size: () => 1,
    decode([sent = 0], name, into) {
      const code = sent === SHELLY_HOLD ? HOLD : sent;
      into.addEvent(name, code, PRESSES[code]);
    },
  },
  0x3b: {
    name: 'command',
    size: (argumentLength) => 2 + argumentLength,
    decode([, code = 0, steps], name, into) {
      into.addEvent(name, code, COMMANDS[code]);
      if (COMMANDS[code]) into.add(`${name}Steps` as QuantityName, steps);
    },
  },
  0x3c: {
    name: 'dimmer',
    size: () => 2,
    decode([direction, steps = 0], name, into) {
      if (direction === 1) into.addEvent(name, -steps, 'rotate_left');
      if (direction === 2) into.addEvent(name, steps, 'rotate_right');
    },
  },
  0x53: sized('text', 'utf8'),
  0x54: sized('raw', 'hex'),
  0xf1: firmware(4),
  0xf2: firmware(3),
};

/** Adds a name to those of a packet, and gives a second object of one name its number. */
function nextName(names: string[], name: string): QuantityName {
  let count = 1;
  for (const earlier of names) if (earlier === name) count++;
  names.push(name);
  return nth(name as BaseName, count);
}

/** An object has no length of its own, so one that is unknown or cut short ends the list. */
function decodeObjects(bytes: Buffer, start = 0): Decoded | undefined {
  const decoded = new Decoded('bthome');
  const names: string[] = [];
  for (let at = start; at < bytes.length;) {
    const id = bytes[at++]!;
    const numeric = numericObject(id);
    const special = numeric ? undefined : SPECIAL[id];
    const size = numeric?.size ?? special?.size(bytes[at] ?? 0);
    if (size === undefined || at + size > bytes.length) break;
    if (numeric)
      decoded.add(nextName(names, numeric.name), numeric.read(bytes, at) * numeric.factor);
    special?.decode(bytes.subarray(at, at + size), nextName(names, special.name), decoded);
    at += size;
  }
  return names.length > 0 ? decoded : undefined;
}

const [UNSIGNED, SIGNED, FLOAT, , ADDRESS] = [0, 1, 2, 3, 4];

function halfFloat(word: number): number {
  const [exponent, fraction] = [(word >> 10) & 0x1f, word & 0x3ff];
  const magnitude = exponent ? (0x400 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  return exponent === 0x1f ? NaN : word & 0x8000 ? -magnitude : magnitude;
}

function numberOf(type: number, value: Buffer): number {
  if (type === UNSIGNED) return value.readUIntLE(0, value.length);
  if (type === SIGNED) return value.readIntLE(0, value.length);
  if (type === FLOAT && value.length === 2) return halfFloat(value.readUInt16LE());
  return type === FLOAT && value.length === 4 ? value.readFloatLE() : NaN;
}

/** Each object starts with its type and length. The services are general ones, so all must fit. */
export function decodeBthomeV1(bytes: Buffer): Decoded | undefined {
  const decoded = new Decoded('bthome');
  const names: string[] = [];
  for (let at = 0, end; at < bytes.length; at = end) {
    const control = bytes.readUInt8(at);
    const type = control >> 5;
    end = at + 1 + (control & 0x1f);
    const value = bytes.subarray(at + 2, end);
    if (type > ADDRESS || value.length === 0 || end > bytes.length) return undefined;
    if (type === ADDRESS) continue;
    const id = bytes.readUInt8(at + 1);
    const special = SPECIAL[id];
    if (special?.size(value.readUInt8(0)) === value.length) {
      special.decode(value, nextName(names, special.name), decoded);
    }
    const numeric = numericObject(id);
    if (!numeric || value.length > 4) continue;
    decoded.add(nextName(names, numeric.name), numberOf(type, value) * numeric.factor);
  }
  return names.length > 0 ? decoded : undefined;
}

interface Envelope {
  /** The objects, a counter and a tag. */
  body: Buffer;
  /** What the nonce holds between the address and the counter. */
  header: Buffer;
  sender?: Buffer;
  aad?: Buffer;
}

function encrypted({ body, header, sender, aad }: Envelope, decode: typeof decodeBthomeV1) {
  return new Encrypted('bthome', undefined, (key, address) => {
    const counter = body.subarray(-COUNTER_AND_TAG, -TAG_LENGTH);
    const nonce = [sender ?? addressBytes(address), header, counter];
    const plain = openCcm(key, nonce, body.subarray(0, -COUNTER_AND_TAG), body, aad);
    if (!plain) return undefined;
    const decoded = decode(plain) ?? new Decoded('bthome');
    return Object.assign(decoded, { counter: counter.readUInt32LE(), numbered: true });
  });
}

export const decodeBthome: Decoder = (data) => {
  const info = data[0] ?? 0;
  if (info >> 5 !== 2) return undefined;
  const start = info & HAS_ADDRESS ? 7 : 1;
  if (!(info & ENCRYPTED)) return decodeObjects(data, start);
  const body = data.subarray(start);
  const sender = info & HAS_ADDRESS ? reversed(data.subarray(1, 7)) : undefined;
  return encrypted({ body, header: Buffer.of(0xd2, 0xfc, info), sender }, decodeObjects);
};

export const decodeEncryptedBthomeV1: Decoder = (body) =>
  body.length > COUNTER_AND_TAG
    ? encrypted({ body, header: Buffer.of(0x1e, 0x18), aad: XIAOMI_AAD }, decodeBthomeV1)
    : undefined;

// The ATC and pvvx thermometer firmwares. Their plain formats start with the address.
import { openCcm, TAG_LENGTH, XIAOMI_AAD } from './ccm';
import { addressBytes, Decoded, Encrypted, type Decoder } from './decoded';
import { bits, int, readLayout, type Layout } from './layout';

export const ATC_SERVICE = '181a';

const ATC1441_LENGTH = 13;
const PVVX_LENGTH = 15;

/** By the length of the frame: a counter, these values and a tag. */
const ENCRYPTED: Readonly<Record<number, Layout>> = {
  8: {
    temperature: int('u8', 0, { factor: 0.5, offset: -40 }),
    humidity: int('u8', 1, 0.5),
    battery: bits(2, 0x7f),
  },
  11: {
    temperature: int('s16le', 0, 0.01),
    humidity: int('u16le', 2, 0.01),
    battery: int('u8', 4),
  },
};

function encrypted(data: Buffer, layout: Layout): Encrypted {
  return new Encrypted('atc', undefined, (key, address) => {
    // The nonce holds the frame's header as it is on air: length, type, UUID and counter.
    const header = Buffer.of(data.length + 3, 0x16, 0x1a, 0x18, data.readUInt8(0));
    const nonce = [addressBytes(address)?.reverse(), header];
    const plain = openCcm(key, nonce, data.subarray(1, -TAG_LENGTH), data, XIAOMI_AAD);
    return plain && readLayout(layout, plain, new Decoded('atc'));
  });
}

/** The service is a general one, and a pvvx frame cut short has the length of an ATC frame. */
function plausible(data: Buffer, address: string): boolean {
  if (data.length !== ATC1441_LENGTH) return true;
  const digits = address.replaceAll(':', '');
  const sender = Buffer.from(data.subarray(0, 6));
  return sender.toString('hex') === digits || sender.reverse().toString('hex') !== digits;
}

export const decodeAtc: Decoder = (data, { address }) => {
  const layout = ENCRYPTED[data.length];
  if (layout) return encrypted(data, layout);
  if (![ATC1441_LENGTH, PVVX_LENGTH].includes(data.length)) return undefined;
  if (!plausible(data, address)) return undefined;
  const pvvx = data.length === PVVX_LENGTH;
  const humidity = pvvx ? data.readUInt16LE(8) / 100 : data.readUInt8(8);
  const battery = data.readUInt8(pvvx ? 12 : 9);
  if (humidity > 100 || battery > 100) return undefined;
  return new Decoded('atc')
    .add('temperature', pvvx ? data.readInt16LE(6) / 100 : data.readInt16BE(6) / 10)
    .add('humidity', humidity)
    .add('battery', battery)
    .add('voltage', (pvvx ? data.readUInt16LE(10) : data.readUInt16BE(10)) / 1000);
};

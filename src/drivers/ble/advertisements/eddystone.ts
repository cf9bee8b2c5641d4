// Eddystone's UID, URL, plain TLM and EID frames.
import { unless } from '../measured';
import { Decoded } from './decoded';
import { addRuuviUrl } from './ruuvi-url';

export const EDDYSTONE_SERVICE = 'feaa';

const SCHEMES = ['http://www.', 'https://www.', 'http://', 'https://'];
const DOMAINS = ['.com', '.org', '.edu', '.net', '.info', '.biz', '.gov'];
const EXPANSIONS = [...DOMAINS.map((domain) => `${domain}/`), ...DOMAINS];

function urlOf(data: Buffer): string | undefined {
  const printable = (code: number) =>
    code > 0x20 && code < 0x7f ? String.fromCharCode(code) : undefined;
  const parts = Array.from(data.subarray(3), (code) => EXPANSIONS[code] ?? printable(code));
  parts.unshift(SCHEMES[data.readUInt8(2)]);
  return parts.includes(undefined) ? undefined : parts.join('');
}

const withPower = (data: Buffer) => new Decoded('eddystone').add('txPower', data.readInt8(1));

export function decodeEddystone(data: Buffer): Decoded | undefined {
  const [frame, version] = data;
  if (frame === 0x00 && data.length >= 18) {
    return withPower(data)
      .label('namespace', data.toString('hex', 2, 12))
      .label('instance', data.toString('hex', 12, 18));
  }
  if (frame === 0x10 && data.length >= 4) {
    const url = urlOf(data);
    return url === undefined ? undefined : addRuuviUrl(url, withPower(data).label('url', url));
  }
  if (frame === 0x20 && version === 0 && data.length >= 14) {
    return new Decoded('eddystone')
      .add('voltage', unless(0, data.readUInt16BE(2), 0.001))
      .add('temperature', unless(-0x8000, data.readInt16BE(4), 1 / 256))
      .add('advertisements', data.readUInt32BE(6))
      .add('uptime', data.readUInt32BE(10) * 100);
  }
  if (frame === 0x30 && data.length >= 10) {
    return withPower(data).label('eid', data.toString('hex', 2, 10));
  }
  return undefined;
}

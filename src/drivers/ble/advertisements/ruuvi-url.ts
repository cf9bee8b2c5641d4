// Ruuvi's formats 1, 2 and 4 travel in an Eddystone URL. Format 1 is as the ruu.vi page read it.
import type { Decoded } from './decoded';
import { int, mapped, readLayout, type Layout } from './layout';
import { EARLY_CLIMATE } from './ruuvi';

const BASE91 =
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789!#$%&()*+,./:;<=>?@[]^_`{|}~"';

const FORMAT_1: Layout = {
  temperature: mapped(int('u16le', 2), (both) => (both & 0x7fff) / (both & 0x8000 ? -256 : 256)),
  humidity: int('u8', 1, 0.5),
  pressure: int('u16le', 4, { offset: 50_000 }),
};

/** Two characters hold 13 bits, or 14 where the lower 13 are below 89. The lowest come first. */
function fromBase91(text: string): Buffer | undefined {
  const digits = Array.from(text, (character) => BASE91.indexOf(character));
  if (digits.includes(-1)) return undefined;
  const bytes = [];
  for (let at = 0, waiting = 0, width = 0; at + 1 < digits.length; at += 2) {
    const pair = digits[at]! + 91 * digits[at + 1]!;
    waiting |= pair << width;
    width += (pair & 0x1fff) < 89 ? 14 : 13;
    for (; width >= 8; width -= 8, waiting >>= 8) bytes.push(waiting & 0xff);
  }
  return Buffer.from(bytes);
}

function contentOf(text: string): [Layout, Buffer] | undefined {
  // Formats 1 and 4 can both begin with "BA", but format 4 always has nine characters.
  const oldest = text.length === 8 || text.length === 10 ? fromBase91(text) : undefined;
  if (oldest?.[0] === 1) return [FORMAT_1, oldest];
  const data = /^[\w+/-]{8}/.test(text) ? Buffer.from(text, 'base64') : undefined;
  return data?.[0] === 2 || data?.[0] === 4 ? [EARLY_CLIMATE, data] : undefined;
}

export function addRuuviUrl(url: string, into: Decoded): Decoded {
  const [, text] = /^https?:\/\/ruu\.vi\/#(.+)/.exec(url) ?? [];
  const content = text && contentOf(text);
  if (!content) return into;
  into.manufacturer = 'Ruuvi';
  into.model = 'RuuviTag';
  return readLayout(...content, into);
}

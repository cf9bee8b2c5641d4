import { invalid } from '../../../core/errors';
import type { Raw, Values } from '../../../core/fields';
import { clamp } from '../../../core/numbers';
import { parseColour } from '../../../drivers/displays/render/colours';
import type { Message } from '../../shared/red';
import type form from './form';

type Request = Values<typeof form>;

const SWITCH: Readonly<Record<string, boolean>> = {
  on: true,
  true: true,
  off: false,
  false: false,
};

/** The number that a bar should show, if the payload is a number or a reading. */
function levelOf(payload: unknown, quantity: string | undefined): number | undefined {
  // Six digits are a colour.
  if (typeof payload === 'string' && /^-?\d{1,5}(\.\d+)?$/.test(payload)) return Number(payload);
  if (typeof payload === 'number') return firstNumber([payload], quantity);
  if (typeof payload !== 'object' || !payload || Array.isArray(payload) || 'r' in payload) {
    return undefined;
  }
  return firstNumber(quantity ? [(payload as Raw)[quantity]] : Object.values(payload), quantity);
}

function firstNumber(values: readonly unknown[], quantity: string | undefined): number {
  const level = values.find((value) => Number.isFinite(value));
  if (level !== undefined) return level as number;
  throw invalid(`The payload has no ${quantity ?? 'number'} to show`);
}

/** The colour of each of `count` LEDs. */
export function coloursOf({ payload }: Message, request: Request, count: number): number[] {
  const { color = 0xffffff, min, max, quantity } = request;
  const lit = (length: number, colour: number) =>
    Array.from({ length: count }, (_, at) => (at < length ? colour : 0));
  const word =
    typeof payload === 'string' || typeof payload === 'boolean'
      ? String(payload).trim().toLowerCase()
      : '';
  if (Object.hasOwn(SWITCH, word)) return lit(SWITCH[word] ? count : 0, color);
  if (Buffer.isBuffer(payload))
    throw invalid('An LED strip takes colours, on or off, or a number, but not a Buffer');
  const level = levelOf(payload, quantity);
  if (level !== undefined)
    return lit(Math.round(count * clamp((level - min) / (max - min), 0, 1)), color);
  if (!Array.isArray(payload) || typeof payload[0] === 'number')
    return lit(count, parseColour(payload, 'payload'));
  if (payload.length > count)
    throw invalid(`The payload has ${payload.length} colours for ${count} LEDs`);
  return lit(0, 0).map((_, at) =>
    at < payload.length ? parseColour(payload[at], `payload[${at}]`) : 0,
  );
}

// A field is declared once. The runtime parses with it; the editor draws and checks with it.
import { parseDuration } from './durations';
import { invalid, messageOf, show } from './errors';
import { isBlank, parseBoolean, parseDecimal, parseInteger, type Range } from './numbers';
import { MAX_DELAY } from './time';

export type Raw = Readonly<Record<string, unknown>>;
export type Scalar = string | number | boolean;

/** Where a typed input takes its value from, by Node-RED's names. `str` is the text as typed. */
export type Source = 'str' | 'msg' | 'flow' | 'global' | 'env';

export interface FieldOptions {
  unit?: string;
  /** A sentence under the field. */
  hint?: string;
  /** A sentence that replaces `hint` for some choices in the dialog. */
  otherHint?: (typed: Raw) => string | false;
  placeholder?: string;
  /** Applies only while each named earlier field has a listed value. Else it takes its default. */
  when?: Readonly<Record<string, readonly Scalar[]>> | ((earlier: Raw) => boolean);
  /** When blank, the value comes from the message property of the same name. */
  perMessage?: boolean;
  /** Makes it a typed input that names a property, with the default source first. */
  sources?: readonly Source[];
  /** Must be filled in while this holds of the earlier fields. */
  requiredIf?: (earlier: Raw) => boolean;
  /** White space is a value here, not a blank: a line feed can be a delimiter. */
  verbatim?: boolean;
  /** Folded away under "More options". */
  advanced?: boolean;
  /** The admin route that lists candidates for the field. */
  find?: string;
  /** For a connection: what a config node that is added from here starts with, by its type. */
  startsWith?: (typed: Raw) => Readonly<Record<string, Raw>> | undefined;
  /** The name of the .widget.ts file that edits the field. */
  widget?: string;
}

export interface Field<T = unknown> extends FieldOptions, Range {
  kind: 'text' | 'number' | 'choice' | 'flag' | 'data' | 'connection' | 'secret';
  label: string;
  default: T;
  /** Gets a value that is not blank, and in a form the values of the fields before it. */
  parse(value: unknown, name: string, earlier?: Raw): T;
  required?: boolean;
  choices?: readonly { value: Scalar; label: string }[];
  /** The types of config node that a connection field can name. None means any of ours. */
  nodeTypes?: readonly string[];
  /** A number of milliseconds, which may be typed with a unit. */
  isTime?: boolean;
}

export type Fields = Readonly<Record<string, Field>>;
export type Values<F extends Fields> = { [Name in keyof F]: F[Name]['default'] };

/** A one-line field with its own parser. A default of undefined makes it optional. */
export function parsed<T, D extends T | undefined>(
  label: string,
  fallback: D,
  parse: (value: unknown, name: string, earlier?: Raw) => T,
  options: FieldOptions = {},
): Field<T | D> {
  return { kind: 'text', label, default: fallback, parse, ...options };
}

export function parseText(value: unknown, name: string): string {
  if (typeof value === 'string' || typeof value === 'number') return String(value).trim();
  throw invalid(`${name} must be text, not ${show(value)}`);
}

export function text<D extends string | undefined>(
  label: string,
  fallback: D,
  options: FieldOptions = {},
): Field<string | D> {
  return parsed(label, fallback, parseText, options);
}

function numeric(parse: typeof parseDecimal) {
  return <D extends number | undefined>(
    label: string,
    fallback: D,
    options: FieldOptions & Range = {},
  ): Field<number | D> => ({
    ...parsed(label, fallback, (value, name) => parse(value, name, options), options),
    kind: 'number',
  });
}

export const integer = numeric(parseInteger);
export const decimal = numeric(parseDecimal);

export function duration<D extends number | undefined>(
  label: string,
  fallback: D,
  options: FieldOptions & Range = {},
): Field<number | D> {
  const range = { min: 0, max: MAX_DELAY, unit: 'ms', ...options };
  const parse = (value: unknown, name: string) => parseDuration(value, name, range);
  return { ...parsed(label, fallback, parse, range), kind: 'number', isTime: true };
}

export function flag(label: string, fallback: boolean, options: FieldOptions = {}): Field<boolean> {
  return { ...parsed(label, fallback, parseBoolean, options), kind: 'flag' };
}

/** After a letter, a dash is only spelling, as in UTF-8. Elsewhere it is a sign. */
const wordOf = (value: string | number) =>
  String(value)
    .trim()
    .toLowerCase()
    .replace(/(?<=[a-z])-/g, '');

/** Matches words in any letter case, and numbers in any notation. */
export function parseChoice<T extends string | number>(
  value: unknown,
  name: string,
  values: readonly T[],
): T {
  const word = typeof value === 'string' || typeof value === 'number' ? wordOf(value) : '';
  let match = values.find((candidate) => wordOf(candidate) === word);
  if (match === undefined && typeof values[0] === 'number' && /\d/.test(word)) {
    const number = parseDecimal(value, name);
    match = values.find((candidate) => candidate === number);
  }
  if (match !== undefined) return match;
  throw invalid(`${name} must be one of ${values.join(', ')}, not ${show(value)}`);
}

export function choice<const T extends string | number, D extends NoInfer<T> | undefined>(
  label: string,
  values: readonly T[],
  fallback: D,
  options: FieldOptions & { labels?: Partial<Record<NoInfer<T>, string>> } = {},
): Field<T | D> {
  const { labels, ...rest } = options;
  return {
    ...parsed(label, fallback, (value, name) => parseChoice(value, name, values), rest),
    kind: 'choice',
    choices: values.map((value) => ({ value, label: labels?.[value] ?? String(value) })),
  };
}

/** A list or an object, stored as such or as JSON text. */
export function data<T>(
  label: string,
  fallback: NoInfer<T>,
  parse: (value: unknown, name: string, earlier?: Raw) => T,
  options: FieldOptions = {},
): Field<T> {
  const parseStored = (value: unknown, name: string, earlier?: Raw) =>
    parse(typeof value === 'string' ? parseJson(value, name) : value, name, earlier);
  return { ...parsed(label, fallback, parseStored, options), kind: 'data' };
}

/** Names a config node by its id. An empty list of types allows any config node of this package. */
export function connection(
  label: string,
  types: string | readonly string[],
  options: FieldOptions = {},
): Field<string | undefined> {
  return { ...text(label, undefined, options), kind: 'connection', nodeTypes: [types].flat() };
}

/** What Node-RED's editor holds in place of a stored credential. */
export const STORED_SECRET = '__PWRD__';

/** A credential: Node-RED keeps it out of flows, and `parse` must keep it out of errors. */
export function secret<T>(
  label: string,
  parse: (value: unknown, name: string) => T,
  options: FieldOptions = {},
): Field<T | undefined> {
  return { ...parsed(label, undefined, parse, options), kind: 'secret' };
}

/** Must be filled in while it applies. */
export function required<T>(field: Field<T | undefined>): Field<T> {
  return { ...field, required: true } as Field<T>;
}

export function parseJson(json: string, name: string): unknown {
  try {
    return JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw invalid(`${name} is not valid JSON: ${messageOf(error)}`);
  }
}

export function parseObject(value: unknown, name: string): Raw {
  // A Map or a Date would pass for an empty object.
  if (Object.prototype.toString.call(value) === '[object Object]') return value as Raw;
  throw invalid(`${name} must be an object, not ${show(value)}`);
}

export function parseArray(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw invalid(`${name} must be a list, not ${show(value)}`);
}

/** Takes an array, one item, or text with commas or spaces between the items. */
export function parseList(value: unknown, name: string): string[] {
  if (Array.isArray(value)) return value.map((item) => parseText(item, name));
  return parseText(value, name)
    .split(/[\s,;]+/)
    .filter(Boolean);
}

/** `open` names fields that a message may still set, so that any of their values is possible. */
export function applies(field: Field, earlier: Raw, open?: ReadonlySet<string>): boolean {
  const { when } = field;
  if (!when) return true;
  if (typeof when === 'function') return when(earlier);
  return Object.entries(when).every(
    ([name, allowed]) => open?.has(name) || allowed.includes(earlier[name] as Scalar),
  );
}

const ANY_SOURCE: readonly Source[] = ['str', 'msg', 'flow', 'global', 'env'];

/** Whatever a message may fill in and is typed as text can also come from a variable. */
export function sourcesOf({ sources, perMessage, kind }: Field): readonly Source[] {
  return sources ?? (perMessage && (kind === 'text' || kind === 'number') ? ANY_SOURCE : []);
}

/** The property that holds a typed input's source: `<name>Type`, unless that is a field of its own. */
export function sourceKey(fields: Fields, name: string): string {
  return `${name}Type` in fields ? `${name}Source` : `${name}Type`;
}

export function isFilled(field: Field, value: unknown): boolean {
  return field.verbatim && typeof value === 'string' ? value !== '' : !isBlank(value);
}

export function isRequired(field: Field, earlier: Raw = {}): boolean {
  return Boolean(field.required || field.requiredIf?.(earlier));
}

export function parseField<T>(field: Field<T>, value: unknown, name: string, earlier?: Raw): T {
  if (isFilled(field, value)) return field.parse(value, name, earlier);
  if (isRequired(field, earlier)) {
    throw invalid(`${name} is missing: fill in "${field.label}"`);
  }
  return field.default;
}

export function parseFields<F extends Fields>(fields: F, raw: Raw): Values<F> {
  const values: Record<string, unknown> = {};
  const inForce: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(fields)) {
    if (applies(field, inForce))
      values[name] = inForce[name] = parseField(field, raw[name], name, inForce);
    else values[name] = field.default;
  }
  return values as Values<F>;
}

/** As `parseFields`, but a misspelt name is an error and not a silent default. */
export function parseExactFields<F extends Fields>(fields: F, raw: Raw, owner: string): Values<F> {
  const unknown = Object.keys(raw).find((name) => !Object.hasOwn(fields, name));
  if (unknown === undefined) return parseFields(fields, raw);
  const known = Object.keys(fields).join(', ') || 'none';
  throw invalid(`${owner} has no setting ${show(unknown)}; it has: ${known}`);
}

/** For a per-message field that neither the node nor the message has filled in. */
export function need<T>(value: T | undefined, name: string): T {
  if (value !== undefined) return value;
  throw invalid(`${name} is missing: set it in the node or in msg.${name}`);
}

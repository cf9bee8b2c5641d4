// One named value of a Modbus device. The editor loads this too.
import { invalid, messageOf, show } from '../../core/errors';
import {
  choice,
  decimal,
  flag,
  integer,
  parseArray,
  parseExactFields,
  parseObject,
  required,
  text,
  type Raw,
  type Values,
} from '../../core/fields';
import { FORMAT_LABELS, INTEGER_FORMATS } from '../../core/integer-formats';
import { isBlank } from '../../core/numbers';

export const TABLES = ['holding', 'input', 'coil', 'discrete'] as const;
export type Table = (typeof TABLES)[number];

/** The digit that manuals put before a number to name its table, as in 40001. */
const TABLE_DIGITS: Readonly<Record<Table, number>> = {
  coil: 0,
  discrete: 1,
  input: 3,
  holding: 4,
};

const WIDE_FORMATS = ['u64be', 's64be', 'u64le', 's64le'] as const;
const FLOAT_FORMATS = ['f32be', 'f32le', 'f64be', 'f64le'] as const;
export const FORMATS = [...INTEGER_FORMATS, ...WIDE_FORMATS, ...FLOAT_FORMATS, 'text'] as const;
export type Format = (typeof FORMATS)[number];

const ADDRESSES = 0x1_0000;
export const REGISTER_LIMIT = 500;

export const holdsBits = (table: unknown) => table === 'coil' || table === 'discrete';
const bitsOf = (format: unknown) => parseInt(String(format).slice(1));

const inWords = ({ table }: Raw) => !holdsBits(table);
const isNumber = (row: Raw) => inWords(row) && row.format !== 'text' && row.bit === undefined;
const mayBeSet = ({ table, bit }: Raw) =>
  table === 'coil' || (table === 'holding' && bit === undefined);

export const REGISTER_FIELDS = {
  name: required(text('Name', undefined)),
  table: choice('Table', TABLES, 'holding', {
    labels: {
      holding: 'Holding register',
      input: 'Input register',
      coil: 'Coil',
      discrete: 'Discrete input',
    },
  }),
  address: required(integer('Address, from 0', undefined, { min: 0, max: ADDRESSES - 1 })),
  format: choice('Format', FORMATS, 'u16be', {
    when: inWords,
    labels: {
      ...FORMAT_LABELS,
      u64be: 'u64be: unsigned, 64 bits, high byte first',
      s64be: 's64be: signed, 64 bits, high byte first',
      u64le: 'u64le: unsigned, 64 bits, low byte first',
      s64le: 's64le: signed, 64 bits, low byte first',
      f32be: 'f32be: floating point, 32 bits, high byte first',
      f32le: 'f32le: floating point, 32 bits, low byte first',
      f64be: 'f64be: floating point, 64 bits, high byte first',
      f64le: 'f64le: floating point, 64 bits, low byte first',
      text: 'text, two characters in each register',
    },
  }),
  length: required(
    integer('Registers of text', undefined, { min: 1, max: 123, when: { format: ['text'] } }),
  ),
  wordSwap: flag('Swap the words', false, { when: ({ format }) => bitsOf(format) > 16 }),
  bit: integer('Only this bit', undefined, {
    min: 0,
    max: 63,
    when: ({ format }) => /^[us]\d/.test(String(format)),
    advanced: true,
  }),
  scale: decimal('Multiply by', 1, { when: isNumber }),
  offset: decimal('Then add', 0, { when: isNumber, advanced: true }),
  unit: text('Unit', '', { when: isNumber }),
  kind: choice('Kind of value', ['measurement', 'total'], undefined, {
    when: isNumber,
    labels: { measurement: 'Goes up and down', total: 'A total that only grows' },
    placeholder: 'As its unit suggests',
    advanced: true,
  }),
  deviceClass: text('Home Assistant class', undefined, {
    placeholder: 'from its unit',
    advanced: true,
  }),
  readOnly: flag('Never write it', false, { when: mayBeSet, advanced: true }),
  min: decimal('Least to write', undefined, {
    when: (row) => isNumber(row) && mayBeSet(row),
    advanced: true,
  }),
  max: decimal('Most to write', undefined, {
    when: (row) => isNumber(row) && mayBeSet(row),
    advanced: true,
  }),
};

export type Register = Values<typeof REGISTER_FIELDS>;

/** How many addresses it takes up. */
export function spanOf({ table, format, length }: Register): number {
  if (holdsBits(table)) return 1;
  return format === 'text' ? length : Math.ceil(bitsOf(format) / 16);
}

export const isWritable = (register: Register) => mayBeSet(register) && !register.readOnly;

/** The number by which many manuals list an address, such as 30001 for input register 0. */
export function manualNumber(table: Table, address: number): string {
  return TABLE_DIGITS[table] + String(address + 1).padStart(address < 9999 ? 4 : 5, '0');
}

/** What a number such as 30001 or 400001 stands for, if it can be one of those. */
export function fromManualNumber(digits: string): { table: Table; address: number } | undefined {
  const padded = digits.padStart(5, '0');
  const table = TABLES.find((one) => String(TABLE_DIGITS[one]) === padded[0]);
  const address = Number(padded.slice(1)) - 1;
  const fits = /^\d{5,6}$/.test(padded) && address >= 0 && address < ADDRESSES;
  return table && fits ? { table, address } : undefined;
}

export function parseRegister(row: Raw): Register {
  const register = parseExactFields(REGISTER_FIELDS, row, 'It');
  const { name, address, scale, min = -Infinity, max = Infinity } = register;
  if (name === '__proto__') throw invalid('it needs another name');
  if (scale === 0) throw invalid('scale must not be 0');
  if (min >= max) throw invalid('min must be less than max');
  if (address + spanOf(register) > ADDRESSES) throw invalid('it runs past address 65535');
  if ((register.bit ?? 0) >= bitsOf(register.format)) {
    throw invalid(`${register.format} has no bit ${register.bit}, as bits count from 0`);
  }
  return register;
}

export function parseRegisters(value: unknown, name: string): Register[] {
  const rows = parseArray(value, name);
  if (rows.length === 0) throw invalid('List at least one register, or choose a ready table');
  if (rows.length > REGISTER_LIMIT) {
    throw invalid(`One node takes at most ${REGISTER_LIMIT} registers, not ${rows.length}`);
  }
  const names = new Set<string>();
  return rows.map((item, index) => {
    const row = parseObject(item, `Register ${index + 1}`);
    try {
      const register = parseRegister(row);
      if (names.has(register.name)) throw invalid('an earlier register has the same name');
      names.add(register.name);
      return register;
    } catch (error) {
      const which = isBlank(row.name) ? `number ${index + 1}` : show(row.name);
      throw invalid(`Register ${which}: ${messageOf(error)}`);
    }
  });
}

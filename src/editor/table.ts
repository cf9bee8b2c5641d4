import type { Fields, Raw } from '../core/fields';
import { button, control, element, readControl, writeControl } from './controls';

export interface TableRow<T> {
  cells: JQuery[];
  read(): T;
}

/** A list that is edited as a table, with add and remove buttons. The result reads it back. */
export function editableTable<T>(
  host: JQuery,
  options: {
    headings: string[];
    items: readonly T[];
    blank: () => T;
    row: (item: T) => TableRow<T>;
  },
): () => T[] {
  const rows = new Set<TableRow<T>>();
  const head = element('tr').append(options.headings.map((text) => element('th', '', text)));
  const body = element('tbody');
  const table = element('table', 'hw-table').append(element('thead').append(head), body);
  const changed = () => {
    table.toggle(rows.size > 0);
    host.trigger('change');
  };
  const add = (item: T) => {
    const row = options.row(item);
    const remove = button('', 'times').addClass('red-ui-button-small').attr('title', 'Remove');
    const line = element('tr').append(
      [...row.cells, remove].map((cell) => element('td').append(cell)),
    );
    remove.on('click', () => {
      rows.delete(row);
      line.remove();
      changed();
    });
    rows.add(row);
    body.append(line);
  };
  const more = button('Add', 'plus').addClass('red-ui-button-small hw-add');
  more.on('click', () => {
    add(options.blank());
    changed();
  });
  options.items.forEach(add);
  host.append(table.toggle(rows.size > 0), more);
  return () => Array.from(rows, (row) => row.read());
}

export function textInput(value: unknown, placeholder = ''): JQuery {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  return element('input').attr({ type: 'text', placeholder, spellcheck: 'false' }).val(text);
}

/** What an input holds, or exactly what was stored when it has not been edited. */
export function edited(input: JQuery, stored: unknown): unknown {
  const text = String(input.val()).trim();
  if (text === stored || text === JSON.stringify(stored)) return stored;
  return text === '' ? undefined : text;
}

export const formatPairs = (values: unknown) =>
  Object.entries(values ?? {})
    .map(([name, value]) => `${name}=${String(value)}`)
    .join(' ');

/** Reads `temperature=21.5 humidity=45`. What is no plain number stays text, for the check to judge. */
export function parsePairs(text: string): Raw {
  const pairs = text
    .replace(/\s*[=:]\s*/g, '=')
    .split(/[,;]?\s+|;/)
    .filter(Boolean);
  return Object.fromEntries(
    pairs.map((pair) => {
      const [name = '', value = ''] = pair.split(/=(.*)/);
      return [name, value !== '' && String(Number(value)) === value ? Number(value) : value];
    }),
  );
}

/** The fields of one row of a list, each with a caption above it. */
export function captionedFields(fields: Fields, stored: Raw) {
  const parts = Object.entries(fields).map(([key, field]) => {
    const input = control(key, field).attr('data-field', key);
    writeControl(input, field, stored[key]);
    const caption = field.unit ? `${field.label} (${field.unit})` : field.label;
    const cell = element('label').append(element('small', '', caption), input);
    return { key, field, input, cell, shown: readControl(input) };
  });
  // What was not edited is saved exactly as it was.
  const read = (): Raw => {
    const changed = parts.filter(({ input, shown }) => readControl(input) !== shown);
    const entries = changed.map(({ key, input }) => [key, readControl(input)] as const);
    return { ...stored, ...Object.fromEntries(entries) };
  };
  const box = element('div', 'hw-captioned').append(parts.map(({ cell }) => cell));
  return { parts, box, read };
}

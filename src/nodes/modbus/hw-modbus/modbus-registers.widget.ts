import { applies, type Fields, type Raw } from '../../../core/fields';
import { readyTable } from '../../../drivers/modbus/ready-tables';
import {
  fromManualNumber,
  manualNumber,
  REGISTER_FIELDS,
  type Table,
} from '../../../drivers/modbus/register';
import { button, element, writeControl } from '../../../editor/controls';
import type { Widget } from '../../../editor/dialog';
import { review } from '../../../editor/review';
import { captionedFields, editableTable } from '../../../editor/table';
import { pasteBox } from './paste-box.browser';

const FIELDS: Fields = REGISTER_FIELDS;

/** Says how a manual would list the address, and offers to convert a number such as 30001. */
function addressNote(values: Raw, convert: (to: Raw) => void): JQuery[] {
  const { table, address } = values as { table?: Table; address?: number };
  if (table === undefined || address === undefined) return [];
  const meant = address > 10_000 && fromManualNumber(String(address));
  if (!meant) {
    return [element('span', '', `Many manuals list this as ${manualNumber(table, address)}.`)];
  }
  const words = `${address} is sent as it is. In many manuals it means ${meant.table} ${meant.address}. `;
  const use = button(`Use ${meant.table} ${meant.address}`, 'check').addClass(
    'red-ui-button-small',
  );
  return [element('span', '', words), use.on('click', () => convert(meant))];
}

function row(item: Raw, showsAll: () => boolean) {
  const { parts, box: cells, read: typed } = captionedFields(FIELDS, item);
  const note = element('div', 'hw-hint').css('margin', '-6px 0 10px');
  const convert = (to: Raw) => {
    for (const { key, field, input } of parts) if (key in to) writeControl(input, field, to[key]);
    note.trigger('change');
  };
  let drawn = '';
  const refresh = () => {
    const raw = typed();
    const { values, problems } = review(FIELDS, raw);
    for (const { key, field, input, cell } of parts) {
      const isWanted = !field.advanced || showsAll() || Boolean(raw[key]) || raw[key] === 0;
      cell.toggle(applies(field, values) && isWanted);
      input.toggleClass('input-error', problems.has(key));
    }
    // Leaving a box fires a change, and a button that was drawn anew would lose the click.
    const place = JSON.stringify([values.table, values.address]);
    if (place !== drawn) note.empty().append(addressNote(values, convert));
    drawn = place;
  };
  const box = element('div', 'hw-register').append(cells, note);
  box.on('input change hw-redraw', refresh);
  refresh();
  return { cells: [box], read: typed };
}

const registers: Widget = ({ host, stored, dialog }) => {
  const list = element('div');
  const all = element('input').attr('type', 'checkbox');
  const showsAll = () => all.prop('checked') === true;
  let read: () => Raw[];
  const draw = (items: readonly Raw[]) => {
    const blank = () => ({});
    read = editableTable(list.empty(), {
      headings: [],
      items,
      blank,
      row: (one) => row(one, showsAll),
    });
  };
  draw(Array.isArray(stored) ? (stored as Raw[]) : []);
  all.on('change', () => list.find('.hw-register').trigger('hw-redraw'));
  const add = (items: readonly Raw[]) => {
    const isEmpty = (item: Raw) => Object.keys(item).length === 0;
    draw([...read().filter((item) => !isEmpty(item)), ...items]);
    host.trigger('change');
  };
  const more = element('label').append(all, 'Show all settings of each register');
  host.append(list, element('div', 'hw-checks').css('margin', '8px 0').append(more), pasteBox(add));

  const copy = button('Copy its table, to change it', 'pencil').addClass('red-ui-button-small');
  const offer = element('div', 'hw-hint hw-offer').append(copy).appendTo(dialog.row('device'));
  dialog.changes.on(() => offer.toggle(Boolean(readyTable(dialog.raw().device))));
  copy.on('click', () => {
    const { device, pause: ownPause } = dialog.raw();
    const { registers, maxRegisters = '', pause = '' } = readyTable(device)!;
    add(registers.filter(({ name }) => !read().some((item) => item.name === name)));
    dialog.set({ device: 'custom', maxRegisters, pause: ownPause || pause });
  });
  return () => read();
};

export default registers;

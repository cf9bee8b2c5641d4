import { messageOf } from '../../../core/errors';
import type { Raw } from '../../../core/fields';
import { button, element, option } from '../../../editor/controls';
import { decodeSheet, SHEET_LIMIT } from '../../../drivers/modbus/sheet-cells';
import {
  NUMBERINGS,
  registersInSheet,
  type Numbering,
} from '../../../drivers/modbus/sheet-registers';

const EXAMPLE = 'Name\tAddress\tFormat\tScale\tUnit\nvoltage\t30001\tfloat32\t1\tV';

/** Takes rows from a spreadsheet, pasted or as a saved file. */
export function pasteBox(add: (registers: Raw[]) => void): JQuery {
  const text = element('textarea', 'hw-json').attr({ rows: 5, placeholder: EXAMPLE, wrap: 'off' });
  const numbering = element('select', 'hw-json').append(
    option('', 'Ask me if it is not clear how the addresses count'),
    Object.entries(NUMBERINGS).map(([value, label]) => option(value, label)),
  );
  const file = element('input').attr({ type: 'file', accept: '.csv,.tsv,.txt' }).hide();
  const open = button('Open a CSV file', 'folder-open').on('click', () => file.trigger('click'));
  const take = button('Add these registers', 'plus').addClass('hw-take-rows');
  const outcome = element('div').attr('role', 'status');
  const say = (words: string, kind: string) => outcome.empty().append(element('div', kind, words));

  file.on('change', () => {
    const chosen = (file[0] as HTMLInputElement).files?.[0];
    void chosen
      ?.slice(0, 2 * SHEET_LIMIT + 4)
      .arrayBuffer()
      .then((bytes) => {
        const sheet = decodeSheet(new Uint8Array(bytes));
        text.val(sheet.text);
        say(sheet.warning ?? '', 'hw-problem');
      })
      .catch((error) => say(messageOf(error), 'hw-problem'))
      .finally(() => file.val(''));
  });
  take.on('click', () => {
    try {
      const chosen = (numbering.val() || undefined) as Numbering | undefined;
      const { registers, notes } = registersInSheet(String(text.val()), chosen);
      add(registers);
      text.val('');
      const count =
        registers.length === 1 ? 'One register was' : `${registers.length} registers were`;
      say([`${count} added.`, ...notes].join(' '), 'hw-hint');
    } catch (error) {
      say(messageOf(error), 'hw-problem');
    }
  });

  const hint =
    'Copy the rows together with their headings. Name and Address are needed, and Table, Format, Word swap, Scale, Offset and Unit are used if they are there.';
  return element('details', 'hw-more hw-paste').append(
    element('summary', '', 'Paste from a spreadsheet'),
    element('div', 'hw-stack').append(
      element('div', 'hw-hint', hint),
      ...[text, numbering, element('div', 'hw-line').append(take, open, file), outcome],
    ),
  );
}

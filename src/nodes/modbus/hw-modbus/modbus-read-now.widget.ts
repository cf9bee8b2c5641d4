import { button, element, plainRow, valueLine } from '../../../editor/controls';
import type { Raw } from '../../../core/fields';
import type { Widget } from '../../../editor/dialog';
import { askOnClick } from '../../../editor/finder';

/** Goes under the table, and stays when a ready table hides that. */
const readNow: Widget = ({ dialog }) => {
  const trigger = button('Read now', 'play').addClass('hw-read-now');
  const answer = element('div', 'hw-found');
  plainRow('Try it', trigger).append(answer).insertAfter(dialog.row('registers'));
  askOnClick(
    trigger,
    answer,
    () => dialog.ask<{ values: Raw; units: Raw }>('hw-modbus/read'),
    ({ values, units }) =>
      Object.keys(units).map((name) =>
        name in values
          ? valueLine(name, values[name], units[name])
          : valueLine(name, 'not a number'),
      ),
  );
};

export default readNow;

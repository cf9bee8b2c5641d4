import { plainRow, valueLine } from '../../../editor/controls';
import type { Raw } from '../../../core/fields';
import type { Widget } from '../../../editor/dialog';
import { readNowButton } from '../../../editor/read-now';

/** Goes under the table, and stays when a ready table hides that. */
const readNow: Widget = ({ dialog }) => {
  const { trigger, answer } = readNowButton(
    dialog,
    ({ values, units }: { values: Raw; units: Raw }) =>
      Object.keys(units).map((name) =>
        name in values
          ? valueLine(name, values[name], units[name])
          : valueLine(name, 'not a number'),
      ),
  );
  plainRow('Try it', trigger).append(answer).insertAfter(dialog.row('registers'));
};

export default readNow;

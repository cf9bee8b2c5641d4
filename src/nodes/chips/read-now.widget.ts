import type { Adjusted } from '../../drivers/adjust/adjust';
import { tellsOfEvents } from '../../drivers/quantities';
import { chipOf } from '../../editor/chip-choice';
import { element, plainRow, valueLine } from '../../editor/controls';
import type { Widget } from '../../editor/dialog';
import { readNowButton } from '../../editor/read-now';

const readNow: Widget = ({ host, dialog }) => {
  const { trigger, answer } = readNowButton<Adjusted>(dialog, ({ values, units }) =>
    Object.entries(values).map(([name, value]) => valueLine(name, value, units[name])),
  );
  // A chip that tells of events has no interval to put the button beside.
  const ownRow = plainRow('Try it')
    .append(element('div', 'hw-hint', 'Hold a tag to the reader, or press a key within 10 s.'))
    .insertAfter(host);
  dialog.changes.on(() => {
    const row = tellsOfEvents(chipOf(dialog)?.quantities ?? {}) ? ownRow : host;
    ownRow.toggleClass('hw-hidden', row === host);
    if (!answer.parent().is(row)) row.append(answer).children('.hw-line').append(trigger);
  });
};

export default readNow;

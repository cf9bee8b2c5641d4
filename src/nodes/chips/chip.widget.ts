import { hex } from '../../core/numbers';
import { CHIPS, findChip } from '../../drivers/catalogue';
import { searchChips } from '../../drivers/search';
import { chipGroups, chipOf } from '../../editor/chip-choice';
import { element, plainRow } from '../../editor/controls';
import type { Dialog, Widget } from '../../editor/dialog';
import { candidateButton } from '../../editor/finder';

/** A box above the list that finds a chip by its name or by what it measures. */
function addSearch(dialog: Dialog, name: string, offered: (chip: string) => boolean): void {
  const box = element('input', 'hw-chip-search').attr({
    type: 'text',
    placeholder: 'Type a name, such as bme280, or what it measures',
    'aria-label': 'Search for a chip',
    spellcheck: 'false',
  });
  const found = element('div', 'hw-found');
  const chips = CHIPS.filter((chip) => offered(chip.name));
  const search = () => {
    const text = String(box.val()).trim();
    const matches = text ? searchChips(chips, text) : [];
    found.empty().append(
      matches.map((chip) =>
        candidateButton(chip.name, chip.title, () => {
          dialog.set({ [name]: chip.name });
          box.val('');
          found.empty();
        }),
      ),
    );
    if (text && matches.length === 0)
      found.append(
        element(
          'div',
          'hw-hint',
          'No chip in the catalogue matches. You can declare your own: choose "custom" below.',
        ),
      );
  };
  box.on('input', search).on('keydown', ({ key }) => {
    if (key === 'Enter') found.children('button').first().trigger('click');
  });
  dialog.row(name).before(plainRow('Find a chip', box).append(found));
}

/** Sorts the list of chips by kind, and shows the chosen one's default address. */
const chip: Widget = ({ name, field, dialog }) => {
  const select = dialog.input(name);
  const chosen = String(select.val());
  const labels = new Map(field.choices?.map(({ value, label }) => [value, label]));
  select
    .children()
    .filter((_, item) => Boolean(findChip($(item).val())))
    .remove();
  select.append(
    chipGroups(
      ({ name }) => labels.has(name),
      ({ name }) => labels.get(name) ?? name,
    ),
  );
  select.val(chosen);
  addSearch(dialog, name, (one) => labels.has(one));
  dialog.changes.on(() => {
    // Until a chip is chosen, the rarer buses would only crowd the dialog.
    for (const bus of ['onewire', 'link']) {
      const unused = !select.val() && !dialog.raw()[bus];
      dialog.row(bus).css('display', unused ? 'none' : '');
    }
    const address = chipOf(dialog)?.addresses[0];
    dialog
      .input('address')
      .attr('placeholder', address === undefined ? 'from msg.address' : hex(address));
  });
};

export default chip;

import { messageOf } from '../core/errors';
import type { Raw } from '../core/fields';
import type { Candidate } from '../nodes/shared/admin-routes';
import { button, element } from './controls';

/** Makes a button ask an admin route, and show the answer or the exact error in `panel`. */
export function askOnClick<T>(
  trigger: JQuery,
  panel: JQuery,
  request: () => Promise<T>,
  render: (answer: T) => JQuery | JQuery[],
): void {
  trigger.on('click', () => {
    trigger.prop('disabled', true);
    panel.empty().append(element('div', 'hw-hint', 'Asking…'));
    void request()
      .then(render)
      .catch((error) => element('div', 'hw-problem', messageOf(error)))
      .then((content) => {
        panel.empty().append(content);
        trigger.prop('disabled', false);
      });
  });
}

/** One line of a pick list. */
export function candidateButton(
  label: string,
  detail: string | undefined,
  pick: () => void,
): JQuery {
  return element('button', 'hw-candidate')
    .attr('type', 'button')
    .append(element('span', '', label), element('small', '', detail))
    .on('click', pick);
}

/** The dialog, or the part of one, that a search fills in. */
interface Searcher {
  ask(route: string): Promise<Candidate[]>;
  set(values: Raw): void;
}

/** A search button beside a field, which lists what is there to pick from. */
export function addFinder(box: JQuery, route: string, dialog: Searcher): void {
  const panel = element('div', 'hw-found').appendTo(box);
  const search = button('', 'search')
    .addClass('hw-find')
    .attr('title', 'List what this computer has');
  box.children('.hw-line').append(search);
  const line = ({ label, detail, set }: Candidate) =>
    candidateButton(label, detail, () => {
      dialog.set(set);
      panel.empty();
    });
  askOnClick(
    search,
    panel,
    () => dialog.ask(route),
    (found) =>
      found.length
        ? found.map(line)
        : element(
            'div',
            'hw-hint',
            'Nothing was found. Check that the device is plugged in and has power.',
          ),
  );
}

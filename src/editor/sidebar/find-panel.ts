import { messageOf } from '../../core/errors';
import { button, element } from '../controls';
import { candidateButton } from '../finder';
import { dashboardLink } from './dashboard';
import type { Find } from './finds';
import { realSearches, simulatedSearches, type Search } from './searches';
import { placeFlow, type Starter } from './starter-flow';

/** The runtime serves eight requests at once, and the dialogs need some too. */
const SEARCHES_AT_ONCE = 4;

function place(starter: Starter, outcome: JQuery): void {
  try {
    const hasGauge = placeFlow(starter);
    outcome
      .empty()
      .append(
        element('span', '', 'It is on the canvas. Press Deploy to start it. '),
        hasGauge ? dashboardLink() : [],
      );
  } catch (error) {
    outcome.empty().append(element('span', 'hw-problem', messageOf(error)));
  }
  outcome[0]?.scrollIntoView({ block: 'nearest' });
}

const questionsLast = (a: Find, b: Find) =>
  Number(a.choices.length > 1) - Number(b.choices.length > 1);

function findBox({ title, detail, choices }: Find): JQuery {
  const outcome = element('div', 'hw-hint').attr('role', 'status');
  const [only] = choices;
  if (only && choices.length === 1) {
    return element('div').append(
      candidateButton(title, detail, () => place(only.starter, outcome)),
      outcome,
    );
  }
  const buttons = choices.map(({ label, starter }) =>
    element('button', 'red-ui-button red-ui-button-small', label)
      .attr('type', 'button')
      .on('click', () => place(starter, outcome)),
  );
  return element('div', 'hw-question').append(
    element('div', '', title),
    element('div', 'hw-hint', detail),
    element('div', 'hw-guesses').append(buttons),
    outcome,
  );
}

/** Gives the search's box, and the way to fill it. */
function searchBox({ title, run, caution }: Search): [JQuery, () => Promise<void>] {
  const body = element('div');
  const fill = async () => {
    body.empty().append(element('div', 'hw-hint', 'Looking…'));
    const content = await run().then(
      (finds) =>
        finds.length
          ? finds.sort(questionsLast).map(findBox)
          : element('div', 'hw-hint', 'Nothing was found here.'),
      (error) => element('div', 'hw-hint', messageOf(error)),
    );
    body.empty().append(content);
  };
  const box = element('section').append(element('b', '', title), body);
  if (!caution) return [box, fill];
  const anyway = button('Scan it anyway', 'search').addClass('red-ui-button-small');
  body.append(
    element('div', 'hw-hint', caution),
    anyway.on('click', () => void fill()),
  );
  return [box, () => Promise.resolve()];
}

export function findPanel(): JQuery {
  const results = element('div', 'hw-finds');
  const find = button('Find devices', 'search').addClass('hw-find-devices');
  const simulate = button('Try simulated devices', 'flask').addClass('hw-find-simulated');
  const buttons = find.add(simulate);

  async function run(searches: () => Search[] | Promise<Search[]>): Promise<void> {
    if (!RED.user.hasPermission('flows.write')) {
      results
        .empty()
        .append(
          element('div', 'hw-problem', 'Looking for devices needs the permission to deploy flows.'),
        );
      return;
    }
    buttons.prop('disabled', true);
    const boxes = (await searches()).map(searchBox);
    results.empty().append(
      element('div', 'hw-hint', 'Click a device to put it on the canvas.'),
      boxes.map(([box]) => box),
    );
    const work = async () => {
      for (let next; (next = boxes.shift());) await next[1]();
    };
    await Promise.all(Array.from({ length: SEARCHES_AT_ONCE }, work));
    buttons.prop('disabled', false);
  }

  find.on('click', () => void run(realSearches));
  simulate.on('click', () => void run(simulatedSearches));
  return element('div').append(element('div', 'hw-guesses').append(buttons), results);
}

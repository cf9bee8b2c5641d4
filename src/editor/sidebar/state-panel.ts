// The deployed buses, links and adapters, with what their nodes last read.
import { messageOf } from '../../core/errors';
import type {
  ConnectionOverview,
  LastReading,
  Named,
  NodeOverview,
  Overview,
} from '../../nodes/shared/overview-types';
import { ask } from '../ask';
import { element, valueLine } from '../controls';
import { titleOf } from '../forms';

const REFRESH = 1000;
const COLOURS: Readonly<Record<string, string>> = {
  connected: 'green',
  connecting: 'yellow',
  disconnected: 'red',
  idle: 'grey',
};

const timeOf = (at: number) => new Date(at).toLocaleTimeString();
const dot = (colour = 'grey') => element('span', 'hw-dot').attr('data-colour', colour);

function nameOf({ id, type, name }: Named<object>): string {
  const node = RED.nodes.node(id);
  return name || (node ? RED.utils.getNodeLabel(node, type) : titleOf(type));
}

function readingBox({ device, values, units, at }: LastReading): JQuery {
  return element('div', 'hw-reading').append(
    element('div', 'hw-hint', `${device}, at ${timeOf(at)}`),
    Object.entries(values).map(([name, value]) => valueLine(name, value, units[name])),
  );
}

function nodeBox(node: Named<NodeOverview>): JQuery {
  const { id, fill, text, lastError, readings } = node;
  const failing = fill === 'red';
  const name = element('a', '', nameOf(node)).attr({ href: '#', 'data-reveal': id });
  const box = element('div', 'hw-device').toggleClass('hw-failing', failing);
  box.append(
    element('div', 'hw-title').append(dot(fill), name, element('small', '', text)),
    readings.map(readingBox),
  );
  if (!lastError) return box;
  const told = `Last error, at ${timeOf(lastError.at)}: ${lastError.message}`;
  return box.append(element('div', failing ? 'hw-problem' : 'hw-hint', told));
}

function connectionBox(
  connection: Named<ConnectionOverview>,
  users: Named<NodeOverview>[],
): JQuery {
  const { type, state, label, simulated, error } = connection;
  const title = element('div', 'hw-title').append(
    dot(COLOURS[state]),
    element('b', '', nameOf(connection)),
    element('small', '', state),
  );
  return element('section', 'hw-connection-state').append(
    title,
    element(
      'div',
      'hw-hint',
      simulated ? `${titleOf(type)}, simulated` : `${titleOf(type)}: ${label}`,
    ),
    element('div', 'hw-problem', error),
    users.map(nodeBox),
  );
}

function draw({ connections, nodes }: Overview): JQuery[] {
  const boxes = connections.map((one) =>
    connectionBox(
      one,
      nodes.filter(({ uses }) => uses.includes(one.id)),
    ),
  );
  const others = nodes.filter(({ uses }) => !connections.some(({ id }) => uses.includes(id)));
  if (others.length) {
    boxes.push(
      element('section', 'hw-connection-state').append(
        element('b', '', 'Other nodes'),
        others.map(nodeBox),
      ),
    );
  }
  const empty =
    'Nothing is deployed yet. Once you deploy, your buses, links and adapters show here with their readings.';
  return boxes.length ? boxes : [element('div', 'hw-hint', empty)];
}

/** Asks the runtime only while `tab` is on the screen. */
export function statePanel(tab: JQuery): JQuery {
  const list = element('div', 'hw-state');
  let visible = false;
  let polling = false;
  let shown = '';

  async function refresh(): Promise<void> {
    const answer = await ask<Overview>('overview', {}).catch(messageOf);
    // Drawing the same again would lose the user's selection.
    const text = JSON.stringify(answer);
    if (text === shown) return;
    shown = text;
    list
      .empty()
      .append(typeof answer === 'string' ? element('div', 'hw-problem', answer) : draw(answer));
  }

  async function poll(): Promise<void> {
    if (polling) return;
    polling = true;
    while (visible && !document.hidden) {
      await refresh();
      await new Promise((resolve) => setTimeout(resolve, REFRESH));
    }
    // What it shows would be stale by the time that it is opened again.
    shown = '';
    list.empty();
    polling = false;
  }

  new IntersectionObserver((changes) => {
    visible = Boolean(changes.at(-1)?.isIntersecting);
    void poll();
  }).observe(tab[0]!);
  document.addEventListener('visibilitychange', () => void poll());
  list.on('click', '[data-reveal]', (event) => {
    event.preventDefault();
    RED.view.reveal((event.currentTarget as HTMLElement).dataset.reveal ?? '');
  });
  return element('div').append(element('h4', '', 'Running now'), list);
}

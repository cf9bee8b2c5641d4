// A gauge of FlowFuse Dashboard, with the page and group that it needs.
import type { Raw } from '../../core/fields';
import { configsInReach, newNode, type NewNode } from '../canvas';
import { element } from '../controls';

export interface Gauged {
  title: string;
  unit: string;
  /** A value that it has had, for a range where the unit suggests none. */
  sample?: number;
}

const NAME = 'Hardware';
const RANGES: Readonly<Record<string, readonly [number, number]>> = {
  '°C': [-10, 50],
  '%': [0, 100],
  hPa: [950, 1050],
  lx: [0, 1000],
  ppm: [400, 2000],
  V: [0, 15],
  A: [0, 3],
  g: [-2, 2],
  µT: [-100, 100],
  '°/s': [-250, 250],
  '°': [0, 360],
};

export const hasDashboard = () => RED.nodes.getType('ui-gauge') !== undefined;

const ours = (type: string) => configsInReach([type]).find(({ name }) => name === NAME);
const first = (type: string) => configsInReach([type])[0];

function rangeOf({ unit, sample = 50 }: Gauged): readonly [number, number] {
  const usual = RANGES[unit];
  return (
    usual ?? [
      Math.min(0, Math.floor(2 * sample)),
      10 ** Math.ceil(Math.log10(Math.abs(sample) + 1.1)),
    ]
  );
}

/** The gauge, and after it the config nodes that the flows still lack. */
export function gaugeNodes(gauged: Gauged, place: Raw): [NewNode, ...NewNode[]] {
  const added: NewNode[] = [];
  const add = (type: string, properties: Raw) => {
    const node = newNode(type, properties);
    added.push(node);
    return node;
  };
  const page = () =>
    ours('ui-page') ??
    add('ui-page', {
      name: NAME,
      path: '/hardware',
      layout: 'grid',
      ui: (first('ui-base') ?? add('ui-base', { name: 'Dashboard' })).id,
      theme: (first('ui-theme') ?? add('ui-theme', { name: 'Default' })).id,
    });
  const group = ours('ui-group') ?? add('ui-group', { name: NAME, page: page().id, width: 12 });
  const [min, max] = rangeOf(gauged);
  const { title, unit: units } = gauged;
  const segments = [{ from: min, color: '#2f9e83' }];
  const gauge = newNode('ui-gauge', {
    ...place,
    group: group.id,
    name: title,
    title,
    units,
    min,
    max,
    segments,
  });
  return [gauge, ...added];
}

export function dashboardLink(): JQuery {
  const root = (RED.settings.httpNodeRoot ?? '').replace(/\/$/, '');
  const page = RED.nodes.node(String(ours('ui-group')?.page));
  const path = `${root}/${String(first('ui-base')?.path)}/${String(page?.path)}`.replace(
    /[/\\]+/g,
    '/',
  );
  return element('a', 'hw-open-dashboard', 'Then open the dashboard.').attr({
    href: path,
    target: '_blank',
  });
}

import { HardwareError } from '../../../core/errors';
import { parseChoice } from '../../../core/fields';
import { isBlank, parseDecimal, parseInteger, significant } from '../../../core/numbers';
import type { Edge } from '../../../transports/gpio/gpio';
import { defineNode } from '../../shared/define-node';
import { readingOutput } from '../../shared/reading';
import type { Message } from '../../shared/red';
import { SavedState } from '../../state/saved-state';
import { deviceOnLines } from '../levels';
import { useLines, whileConnected } from '../use-lines';
import form from './form';
import { Quadrature } from './quadrature';
import { quantitiesOf } from './quantities';
import { RateMeter } from './rate-meter';

const PERIODS = { s: 1000, min: 60_000, h: 3_600_000 };
/** Changes that follow each other faster than this share a message. */
const CHANGE_INTERVAL = 50;
const SAVE_INTERVAL = 5000;

export default defineNode({
  type: 'hw-gpio-count',
  form,
  start(node) {
    const { gpio, line: ids, mode, bias, debounce, scale, ratePer, onChange } = node.values;
    const edges = mode === 'encoder' ? 'both' : node.values.edge;
    const lines = useLines(node, gpio, { lines: ids, direction: 'input', edges, debounce, bias });
    const device = deviceOnLines(node, mode === 'encoder' ? 'encoder' : 'counter');
    const quantities = quantitiesOf(node.values);
    const units = Object.fromEntries(Object.entries(quantities).map(([n, { unit }]) => [n, unit]));
    const rateUnit = units.total ? units.rate : `per ${ratePer}`;
    // A meter that is moved to another line keeps its total.
    const saved = node.values.initial === 'last' && new SavedState(node, mode, parseInteger);
    const meter = new RateMeter(node.values.zeroAfter);
    let count = (saved && saved.restored) || 0;
    let direction = 0;
    let encoder: Quadrature | undefined;
    let changeTimer: NodeJS.Timeout | undefined;
    const save = () => (saved ? saved.save(count) : undefined);

    async function read(msg: Message, mustSave: boolean) {
      // Fails while the lines are not held: an old count must not pass for a new one.
      if (lines.connection.state.status !== 'connected') await lines.read();
      const rate = significant(meter.read() * scale * PERIODS[ratePer], 5);
      const total = significant(count * scale, 13);
      const values = { count, total, rate, ...(mode === 'encoder' && { direction }) };
      // Saved first, so that no crash can take a meter back behind what it has told.
      if (mustSave) await save();
      node.status.ok(`${total} ${units.total || 'counted'}, ${significant(rate, 3)} ${rateUnit}`);
      const reading = { values, units: { ...units }, quantities, device: { ...device } };
      return readingOutput(node.RED, msg, reading, 'object');
    }

    function sendChange(): void {
      const told = count;
      read({}, false).then(
        (output) => node.send(output),
        (error) => node.report(error, { device }),
      );
      changeTimer = setTimeout(() => {
        changeTimer = undefined;
        if (count !== told) sendChange();
      }, CHANGE_INTERVAL);
    }

    function countsOf(edge: Edge): number {
      // The kernel numbers its edges, so even those that overflowed its buffer are counted.
      if (mode === 'pulses') return 1 + (edge.missed ?? 0);
      if (edge.missed) {
        const message = `${lines.connection.label} changes faster than Node-RED reads it: ${edge.missed} edges were lost, so the position is wrong. Use a coarser encoder`;
        node.report(new HardwareError('QUEUE_FULL', message, 'edges lost'));
      }
      return encoder?.feed(edge) ?? 0;
    }

    node.onClose(
      lines.edges.on((edge) => {
        const counts = countsOf(edge);
        if (counts === 0) return;
        count += counts;
        direction = Math.sign(counts);
        meter.add(counts, edge.time);
        if (onChange && !changeTimer) sendChange();
      }),
    );
    whileConnected(node, lines.connection, async () => {
      meter.forget();
      if (mode === 'encoder')
        encoder = new Quadrature(await lines.read(), node.values.edgesPerStep);
    });
    node.poll(
      node.values.interval,
      () => read({}, true),
      () => ({ device }),
    );
    const saveTimer = setInterval(() => void save(), SAVE_INTERVAL);
    node.onClose(() => {
      clearInterval(saveTimer);
      clearTimeout(changeTimer);
      return save();
    });
    node.onInput((msg) => {
      const given = isBlank(msg.command) ? 'read' : msg.command;
      const command = parseChoice(given, 'command', ['read', 'reset', 'set']);
      if (command === 'reset') count = 0;
      if (command === 'set') {
        const counts = Math.round(parseDecimal(msg.payload, 'payload') / scale);
        count = parseInteger(counts, 'The new count');
      }
      return read(msg, true);
    });
  },
});

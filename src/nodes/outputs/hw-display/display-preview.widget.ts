import type { Values } from '../../../core/fields';
import { hex } from '../../../core/numbers';
import type { Text } from '../../../drivers/displays/render/content';
import type { Frame } from '../../../drivers/displays/render/frame';
import { render } from '../../../drivers/displays/render/render';
import { element, option } from '../../../editor/controls';
import type { Widget } from '../../../editor/dialog';
import { paint } from './paint.browser';
import { review } from '../../../editor/review';
import form, { findDisplay, findModule, styleOf } from './form';

const SAMPLE_READING = [
  { label: 'temperature', value: 21.46, unit: '°C' },
  { label: 'humidity', value: 48.2, unit: '%' },
];
const SOURCES = {
  reading: 'Preview a sample reading',
  text: 'Preview a text of mine',
  live: 'What the deployed node shows now',
};
const NOTHING_YET = 'This node has shown nothing yet. Deploy it, and send it a message.';
const STEP_TIME = 200;
const LIVE_INTERVAL = 1000;

/** Lists the chosen display's modules, and shows how it will look. */
const displayPreview: Widget = ({ host, dialog }) => {
  const select = dialog.input('module');
  const source = element('select').append(
    Object.entries(SOURCES).map(([value, label]) => option(value, label)),
  );
  const sample = element('input')
    .attr({ type: 'text', 'aria-label': 'Sample text' })
    .val('Hello, world');
  const canvas = element('canvas').css({ display: 'block', margin: '8px 0', maxWidth: '100%' });
  const note = element('div');
  host.append(
    element('div', 'hw-found hw-preview').append(canvas, note, source, sample.css('margin-top', 4)),
  );
  host.find('.hw-preview').css('max-height', 'none').children('select, input').css('width', '100%');
  let listed = '';
  let changedAt = performance.now();
  let askedAt = -Infinity;
  let painted = '';

  function listModules(): void {
    const chip = findDisplay(dialog.input('chip').val());
    if (!chip || chip.name === listed) return;
    const stored = listed ? '' : select.val();
    const options = Object.entries(chip.modules).map(([name, { label }], index) =>
      option(index === 0 && name !== stored ? '' : name, label),
    );
    select
      .empty()
      .append(options)
      .val(stored ?? '');
    if (select.val() === null) select.append(option(String(stored))).val(String(stored));
    dialog.input('address').attr('placeholder', hex(chip.addresses[0] ?? 0));
    listed = chip.name;
  }

  function show(): void {
    const defaults = Object.entries(form).map(([name, field]) => [name, field.default]);
    const values = {
      ...Object.fromEntries(defaults),
      ...review(form, dialog.raw()).values,
    } as Values<typeof form>;
    const module = findModule(values);
    const chosen = source.val();
    sample.toggle(chosen === 'text');
    const draw = (frame: Frame | undefined, problem = '') => {
      note.text(problem);
      canvas.toggle(Boolean(frame));
      const key = `${module?.label} ${frame?.width} ${frame?.cells.join()}`;
      if (frame && module && key !== painted) paint(canvas[0] as HTMLCanvasElement, frame, module);
      painted = key;
    };
    if (chosen !== 'live') {
      const { decimals } = values;
      const content: Text =
        chosen === 'text'
          ? { rows: String(sample.val()).split('\\n') }
          : { values: SAMPLE_READING.map((value) => ({ ...value, decimals })) };
      const style = styleOf(values);
      return draw(module && render(content, module, style, performance.now() - changedAt).frame);
    }
    if (performance.now() - askedAt < LIVE_INTERVAL) return;
    askedAt = performance.now();
    dialog.ask<Frame | null>('hw-display/frame', { id: dialog.node.id }).then(
      (frame) => draw(frame ?? undefined, frame ? '' : NOTHING_YET),
      (error: Error) => draw(undefined, error.message),
    );
  }

  dialog.changes.on(() => {
    listModules();
    changedAt = performance.now();
    show();
  });
  const timer = setInterval(() => (dialog.isOpen ? show() : clearInterval(timer)), STEP_TIME);
};

export default displayPreview;

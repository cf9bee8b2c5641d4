// Everything here is built from elements and text nodes, so no name can become markup.
import { formatDuration } from '../core/durations';
import type { Field } from '../core/fields';
import { isBlank, significant } from '../core/numbers';

export function element(tag: string, className = '', text = ''): JQuery {
  return $(document.createElement(tag))
    .attr('class', className || null)
    .text(text);
}

export function button(text: string, icon: string): JQuery {
  return element('button', 'red-ui-button')
    .attr('type', 'button')
    .append(element('i', `fa fa-${icon}`), text && document.createTextNode(` ${text}`));
}

export function option(value: string, label = value): JQuery {
  return element('option', '', label).attr('value', value);
}

/** A named value with its unit. */
export function valueLine(name: string, value: unknown, unit?: unknown): JQuery {
  const shown =
    typeof value === 'number' && !Number.isInteger(value) ? significant(value, 8) : value;
  const text = typeof shown === 'string' ? shown : JSON.stringify(shown);
  return element('div', 'hw-value').append(
    element('span', '', name),
    element('b', '', typeof unit === 'string' && unit ? `${text} ${unit}` : text),
  );
}

/** `page` is a file in docs/, with or without an anchor. */
export function manualLink(page: string, text: string): JQuery {
  const href = `resources/@hwflow/node-red-hardware/manual/${page.replace('.md', '.html')}`;
  return element('a', '', ` ${text}`)
    .attr({ href, target: '_blank' })
    .prepend(element('i', 'fa fa-book'));
}

/** A field's default as it would be typed. */
export function typedDefault(field: Field): string | number | boolean {
  const value = field.default;
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
    return value;
  }
  return '';
}

/** What a field does while it is blank. */
function whenBlank(name: string, field: Field): string {
  let fallback =
    field.choices?.find(({ value }) => value === field.default)?.label ??
    String(typedDefault(field));
  if (field.isTime && field.default) fallback = formatDuration(field.default as number);
  if (!field.perMessage) return fallback;
  return fallback ? `from msg.${name}, or else ${fallback}` : `from msg.${name}`;
}

export function control(name: string, field: Field): JQuery {
  if (field.kind === 'flag') return element('input').attr('type', 'checkbox');
  if (field.kind === 'data') return element('textarea').attr('rows', 4);
  const fallback = whenBlank(name, field);
  if (field.choices) {
    const select = element('select');
    if (field.perMessage || field.default === undefined) {
      select.append(option('', field.placeholder ?? (fallback || 'not set')));
    }
    return select.append(field.choices.map(({ value, label }) => option(String(value), label)));
  }
  return element('input').attr({
    type: field.kind === 'secret' ? 'password' : 'text',
    placeholder: field.placeholder ?? fallback,
    spellcheck: 'false',
  });
}

/** Shows a stored value, which may be left out or spelt in any way that the runtime takes. */
export function writeControl(input: JQuery, field: Field, stored: unknown): void {
  let value = stored;
  if (field.kind === 'flag' || field.choices) {
    try {
      if (!isBlank(stored)) value = field.parse(stored, field.label);
      else if (field.kind === 'flag' || !field.perMessage) value = field.default;
    } catch {
      // It stays as it is, and the check under the field says what is wrong.
    }
  }
  if (field.kind === 'flag') return void input.prop('checked', value === true);
  let text = typeof value === 'string' ? value : (JSON.stringify(value ?? undefined) ?? '');
  if (Array.isArray(value) && field.kind !== 'data') text = value.join(', ');
  // A one-line input would lose these.
  if (field.verbatim) text = text.replaceAll('\r', '\\r').replaceAll('\n', '\\n');
  const listed = input.find('option').is((_, item) => $(item).val() === text);
  if (field.choices && !listed) input.append(option(text));
  input.val(text);
}

export function readControl(input: JQuery): unknown {
  const value: unknown = input.is(':checkbox') ? input.prop('checked') : input.val();
  // A config-node list holds this while nothing is chosen.
  return value === '_ADD_' ? '' : value;
}

/** A labelled row, with room under it for the hint and for a problem. */
export function row(field: Field, input: JQuery): JQuery {
  const label = element('label', '', field.label).attr('for', input.attr('id') ?? null);
  const line = element('div', 'hw-line').append(input);
  const box = element('div', `form-row hw-row hw-${field.kind}`);
  if (field.kind === 'flag') box.append(element('span'), line.append(label));
  else box.append(label, line);
  if (field.unit) line.append(element('span', 'hw-unit', field.unit));
  if (field.hint) box.append(element('div', 'hw-hint', field.hint));
  return box.append(element('div', 'hw-problem').attr('role', 'alert'));
}

/** A row that belongs to no field, such as that of a button. */
export function plainRow(label: string, ...controls: JQuery[]): JQuery {
  return element('div', 'form-row hw-row').append(
    element('label', '', label),
    element('div', 'hw-line').append(controls),
  );
}

/** A bare number is milliseconds, and a time with a unit needs no second one. */
export function showUnit(box: JQuery, field: Field, typed: unknown): void {
  if (!field.isTime) return;
  const bare = /^\s*\d+\s*$/.test(String(typed));
  box
    .find('> .hw-line > .hw-unit')
    .text(bare ? 'ms' : 'ms, s, min or h')
    .toggleClass('hw-faint', !bare);
}

export function showProblem(box: JQuery, problem: string | undefined): void {
  box.children('.hw-problem').text(problem ?? '');
}

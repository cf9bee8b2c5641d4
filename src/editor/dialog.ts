import { Emitter } from '../core/emitter';
import { sourceKey, sourcesOf, type Field, type Fields, type Raw } from '../core/fields';
import { isBlank } from '../core/numbers';
import { ask } from './ask';
import { option, readControl, showProblem, showUnit, writeControl } from './controls';
import { addFinder } from './finder';
import { review } from './review';
import { TypedControl } from './typed-input';
import { withVariables } from './variables';

export interface WidgetContext {
  /** A data field's widget draws in here; any other's adds to the row of its control. A panel's gets the field beside it. */
  host: JQuery;
  name: string;
  field: Field;
  stored: unknown;
  dialog: Dialog;
}

/** A data field's widget returns the way to read its value. */
export type Widget = (context: WidgetContext) => (() => unknown) | void;
export type Widgets = Readonly<Record<string, Widget>>;

/** An open edit dialog. */
export class Dialog {
  /** Fires after any edit. */
  readonly changes = new Emitter<void>();
  readonly form: JQuery;
  /** Also while a config node's dialog covers it, though Node-RED then takes it out of the page. */
  isOpen = true;
  private readonly readers = new Map<string, () => unknown>();
  private readonly found = new Map<string, JQuery>();
  private readonly typed = new Map<string, TypedControl>();

  constructor(
    readonly node: EditorNode,
    readonly fields: Fields,
    readonly prefix: string,
  ) {
    // A config node's dialog can lie on top of another's, with the same ids.
    this.form = $(`[id="${prefix}-name"]`).last().closest('.hw-form');
    this.form.on('remove', () => (this.isOpen = false));
  }

  open(widgets: Widgets): void {
    const entries = Object.entries(this.fields);
    for (const [name, field] of entries) {
      const stored = this.node[name];
      if (field.kind === 'data') this.openData(name, field, stored);
      else if (field.kind !== 'secret' && !field.nodeTypes)
        writeControl(this.input(name), field, field.sources ? (stored ?? field.default) : stored);
      if (sourcesOf(field).length) {
        this.typed.set(
          name,
          new TypedControl(this.input(name), field, this.node[sourceKey(this.fields, name)]),
        );
      }
    }
    for (const [name, field] of entries) {
      const box = this.row(name);
      const host = field.kind === 'data' ? box.find('.hw-widget') : box;
      const widget = field.widget ? widgets[field.widget] : undefined;
      const read = widget?.({
        host,
        name,
        field,
        stored: this.readers.get(name)?.(),
        dialog: this,
      });
      if (read) this.readers.set(name, read);
      if (field.find) addFinder(box, field.find, this);
    }
    for (const panel of this.form.find('[data-panel]')) {
      const { panel: widget = '', beside: name = '' } = panel.dataset;
      widgets[widget]?.({
        host: $(panel),
        name,
        field: this.fields[name]!,
        stored: undefined,
        dialog: this,
      });
    }
    this.form.on('input change', () => this.refresh());
    this.refresh();
  }

  row(name: string): JQuery {
    return this.find(`[data-row="${name}"]`);
  }

  input(name: string): JQuery {
    return this.find(`[id="${this.prefix}-${name}"]`);
  }

  /** Each edit looks at every field several times. A widget may replace its control. */
  private find(selector: string): JQuery {
    let found = this.found.get(selector);
    if (!found?.[0]?.isConnected) this.found.set(selector, (found = this.form.find(selector)));
    return found;
  }

  /** Every field as typed. */
  raw(): Raw {
    const read = (name: string) => this.readers.get(name)?.() ?? readControl(this.input(name));
    const values = Object.keys(this.fields).map((name) => [name, read(name)] as const);
    const sources = Array.from(
      this.typed,
      ([name, { source }]) => [sourceKey(this.fields, name), source] as const,
    );
    return Object.fromEntries([...values, ...sources]);
  }

  set(values: Raw): void {
    for (const [name, field] of Object.entries(this.fields)) {
      if (!(name in values)) continue;
      writeControl(this.input(name), field, values[name]);
      this.typed.get(name)?.showValue();
    }
    for (const name of Object.keys(values)) this.input(name).trigger('change');
  }

  /** Selects a config node, which may have been added since the list was drawn. */
  chooseConfig(name: string, id: string): void {
    const select = this.input(name);
    const label = RED.utils.getNodeLabel(RED.nodes.node(id)!, id);
    if (!select.children().is((_, item) => $(item).val() === id)) select.prepend(option(id, label));
    select.val(id).trigger('change');
  }

  /** The values for a route. One that only a running flow can know is left blank. */
  private known(): Raw {
    const values = { ...this.raw() };
    for (const [name, { source }] of this.typed) {
      if (source) values[name] = source === 'env' ? `\${${String(values[name])}}` : '';
    }
    return withVariables(this.node, values);
  }

  ask<T>(route: string, extra: Raw = {}): Promise<T> {
    return ask(route, { ...this.known(), ...extra }, { id: this.node.id });
  }

  /** For a config node's dialog: the route gets the node, as it is typed here, under `self`. */
  askAbout<T>(route: string, values: Raw): Promise<T> {
    const { id, type } = this.node;
    const known = this.known();
    return ask(
      route,
      { ...known, ...values, self: id },
      { id, configs: { [id]: { ...known, type } } },
    );
  }

  save(): void {
    const { node } = this;
    for (const [name, read] of this.readers) {
      const value = read();
      const before = node[name] ?? this.fields[name]?.default ?? '';
      if (JSON.stringify(value ?? '') !== JSON.stringify(before)) node[name] = value;
    }
    for (const [name, { source }] of this.typed) node[sourceKey(this.fields, name)] = source;
    // Node-RED saves the plain controls, but compares with ==, to which 0, "" and "0x0" are all one.
    for (const [name, { kind }] of Object.entries(this.fields)) {
      const [before, typed] = [node[name], this.input(name).val()];
      const isPlain = kind === 'text' || kind === 'number' || kind === 'choice';
      const isLoose = typeof before === 'number' || typeof before === 'boolean';
      if (isPlain && isLoose && typed !== String(before)) node[name] = typed;
    }
  }

  refresh(): void {
    this.changes.emit();
    const raw = this.raw();
    const { shown, problems } = review(this.fields, raw);
    for (const [name, field] of Object.entries(this.fields)) {
      const box = this.row(name).toggleClass('hw-hidden', !shown.has(name));
      this.form.find(`[data-beside="${name}"]`).toggleClass('hw-hidden', !shown.has(name));
      this.typed.get(name)?.refresh(problems.has(name));
      if (field.otherHint)
        box
          .children('.hw-hint')
          .first()
          .text(field.otherHint(raw) || field.hint!);
      showUnit(box, field, raw[name]);
      showProblem(box, problems.get(name));
      if (problems.has(name)) box.closest('details').prop('open', true);
    }
    const more = this.form.children('.hw-more');
    more.toggleClass('hw-hidden', more.children('.hw-row').not('.hw-hidden').length === 0);
  }

  private openData(name: string, field: Field, stored: unknown): void {
    const value = isBlank(stored) ? structuredClone(field.default) : fromJson(stored);
    if (field.widget) return void this.readers.set(name, () => value);
    const input = this.row(name).find('textarea');
    writeControl(input, field, value);
    this.readers.set(name, () => fromJson(input.val()));
  }
}

/** Text that is not JSON is kept, so that the field's check can say what is wrong with it. */
function fromJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

import { invalid } from '../../core/errors';
import { parseFields, type Fields, type Raw } from '../../core/fields';
import { isBlank } from '../../core/numbers';
import type { Message } from './red';
import type { Reference } from './typed-values';

/** Going on with the default would reach another device than the one that was meant. */
function valueAt(reference: Reference, name: string, msg: Message): unknown {
  const value = reference.get(msg);
  if (value !== undefined && value !== null && value !== '') return value;
  throw invalid(`${name} is to come from ${reference.title}, which is not set`);
}

/** A node's parsed properties, with those that each message or the context fills in. */
export class NodeValues<V> {
  /** With defaults in place of whatever is not known before a message arrives. */
  readonly fixed: V;
  private readonly config: Record<string, unknown>;
  private readonly blank: string[];
  private readonly varying: [string, Reference][] = [];

  constructor(
    private readonly form: Fields,
    config: Raw,
    references: ReadonlyMap<string, Reference>,
  ) {
    this.config = { ...config };
    this.blank = Object.keys(form).filter(
      (name) => form[name]?.perMessage && isBlank(config[name]),
    );
    for (const [name, reference] of references) {
      if (!form[name]?.perMessage) continue;
      this.config[name] = reference.source === 'env' ? valueAt(reference, name, {}) : undefined;
      if (reference.source !== 'env') this.varying.push([name, reference]);
    }
    this.fixed = parseFields(form, this.config) as V;
  }

  varies(name: string): boolean {
    return this.varying.some(([one]) => one === name);
  }

  for(msg: Message): V {
    let given: Record<string, unknown> | undefined;
    for (const name of this.blank) if (!isBlank(msg[name])) (given ??= {})[name] = msg[name];
    for (const [name, reference] of this.varying)
      (given ??= {})[name] = valueAt(reference, name, msg);
    return given ? (parseFields(this.form, { ...this.config, ...given }) as V) : this.fixed;
  }
}

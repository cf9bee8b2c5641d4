// How a node that drives one kind of part, such as displays, lets its user choose among them.
import { choice, type Field } from '../../core/fields';
import { namesOf, type Chip } from '../../drivers/chip';

export function findPart<C extends Chip>(parts: readonly C[], name: unknown): C | undefined {
  return parts.find((part) => namesOf(part).includes(name as string));
}

/** The first part is the default. Aliases are taken, but not listed. */
export function partChoice(label: string, parts: readonly Chip[]): Field<string> {
  return {
    ...choice(label, parts.flatMap(namesOf), parts[0]!.name),
    choices: parts.map(({ name, title }) => ({ value: name, label: `${name}: ${title}` })),
  };
}

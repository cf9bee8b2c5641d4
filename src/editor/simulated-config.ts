import type { Raw } from '../core/fields';
import { CUSTOM, memoryValues } from '../drivers/declared-chip';
import { findChip } from '../drivers/catalogue';
import { addNodes, configsInReach, newNode, type NewNode } from './canvas';
import { declarationOf } from './chip-choice';
import { button, element } from './controls';
import type { Dialog } from './dialog';
import { FORMS, titleOf } from './forms';
import { review } from './review';

export const canSimulate = (type: string) =>
  Boolean(FORMS.get(type)?.default.backend?.choices?.some(({ value }) => value === 'simulated'));

/** A config node on the simulator, with the devices that its starting values list. */
export const newSimulated = (type: string): NewNode =>
  newNode(type, { backend: 'simulated', name: `Simulated ${titleOf(type)}` });

/** The entry of a simulated bus for the dialog's chip. Plain registers play a declared one. */
function standInFor(dialog: Dialog): Raw {
  const { chip, address } = dialog.raw();
  const declared = declarationOf(dialog);
  const at = address || declared?.address;
  const place = at ? { address: at } : {};
  if (chip !== CUSTOM) return { chip, ...place };
  return { chip: 'memory', ...place, values: declared && memoryValues(declared) };
}

/** A simulated config node with these settings: one that is there, or else a new one. */
function simulatedWith(
  type: string,
  { name, needs }: { name: string; needs: Raw },
  start?: Raw,
): string {
  const wanted = Object.entries({ backend: 'simulated', ...needs });
  const found = configsInReach([type]).find((node) =>
    wanted.every(([key, value]) => node[key] === value),
  );
  if (found) return found.id;
  const added = { ...newSimulated(type), ...start, name, ...needs };
  addNodes([added]);
  return added.id;
}

/** Under an empty config-node list: one click to a simulated bus, link or adapter. */
export function offerSimulator(dialog: Dialog, name: string, type: string): void {
  const offer = button(`Use a simulated ${titleOf(type)}`, 'flask').addClass(
    'red-ui-button-small hw-simulate',
  );
  const line = element('div', 'hw-hint hw-offer', 'No hardware at hand? ').append(offer);
  dialog.row(name).append(line);
  dialog.changes.on(() => {
    const raw = dialog.raw();
    const { shown, problems } = review(dialog.fields, raw);
    // Of a choice of buses, only the first gets the offer, and only until one is chosen.
    const buses = [...shown].filter((one) => dialog.fields[one]?.nodeTypes?.some(canSimulate));
    const isFirstChoice = buses[0] === name && !buses.some((one) => raw[one]);
    line.toggle(!raw[name] && (isFirstChoice || problems.has(name)));
  });
  offer.on('click', () => {
    const own = FORMS.get(dialog.node.type)?.appearance.simulated?.(dialog.raw());
    const start = dialog.fields[name]?.startsWith?.(dialog.raw())?.[type];
    if (own) return dialog.chooseConfig(name, simulatedWith(type, own, start));
    // A chip that is already chosen has to be on the new bus.
    const { chip, ...place } = standInFor(dialog);
    const named = chip || FORMS.get(dialog.node.type)?.appearance.chip;
    const isSideLine = type === 'hw-gpio' && !findChip(named)?.buses.includes('gpio');
    const wanted = isSideLine ? undefined : named;
    // A link has a chip at its far end only when it is told to.
    const isLink = Boolean(FORMS.get(type)?.default.farEnd);
    const holdsChip = ({ chips, farEnd }: NewNode | EditorNode) => {
      if (!wanted) return true;
      if (!Array.isArray(chips) || (isLink && farEnd !== 'chip')) return !isLink;
      return chips.some((one: { chip?: unknown }) => one.chip === wanted);
    };
    let config: NewNode | EditorNode | undefined = configsInReach([type]).find(
      (node) => node.backend === 'simulated' && !place.values && holdsChip(node),
    );
    if (!config) {
      const bench = newSimulated(type);
      const chips = [{ chip: wanted, ...place }];
      const added = holdsChip(bench)
        ? bench
        : {
            ...bench,
            name: `Simulated ${wanted as string}`,
            chips,
            ...(isLink && { farEnd: 'chip' }),
          };
      addNodes([added]);
      config = added;
    }
    dialog.chooseConfig(name, config.id);
  });
}

import { variableOf } from '../core/environment';
import { addConfigPicker, dropCircularChoices } from './config-picker';
import { option } from './controls';
import type { Dialog } from './dialog';
import { configTypes } from './forms';
import { canSimulate, offerSimulator } from './simulated-config';

function openConnection(dialog: Dialog, name: string, listed: readonly string[]): void {
  const types = configTypes(listed);
  const stored = dialog.node[name];
  if (types.length > 1) addConfigPicker(dialog, name, types);
  else if (variableOf(stored) && dialog.input(name).val() !== stored) {
    // Node-RED lists only a subflow's own properties, and would drop any other variable.
    dialog
      .input(name)
      .prepend(option(stored as string))
      .val(stored as string);
  }
  dialog.changes.on(() => dropCircularChoices(dialog, name));
  // A node that takes any config node is about one that the flow already has.
  const [first] = listed;
  if (first && canSimulate(first)) offerSimulator(dialog, name, first);
}

/** Sets up the fields that name a config node. It must run before the dialog's widgets do. */
export function openConnections(dialog: Dialog): void {
  for (const [name, { nodeTypes }] of Object.entries(dialog.fields)) {
    if (nodeTypes) openConnection(dialog, name, nodeTypes);
  }
}

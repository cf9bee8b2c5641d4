// Node-RED's own picker, and its count of a config node's users, know one type for each field.
import type { Raw } from '../core/fields';
import { configsInReach } from './canvas';
import { button, element, option } from './controls';
import type { Dialog } from './dialog';
import { candidateButton } from './finder';
import { FORMS, titleOf } from './forms';

let startingValues: Raw | undefined;

/** What the picker wants the config node to start with whose dialog is opening. */
export function takeStartingValues(): Raw | undefined {
  const values = startingValues;
  startingValues = undefined;
  return values;
}

/** A list of the config nodes of several types, with buttons to edit one and to add one. */
export function addConfigPicker(dialog: Dialog, name: string, types: readonly string[]): void {
  const input = dialog.input(name);
  const select = element('select').attr('id', input.attr('id') ?? null);
  const list = (chosen: string) => {
    const options = configsInReach(types).map((node) =>
      option(node.id, `${RED.utils.getNodeLabel(node, node.id)} (${titleOf(node.type)})`),
    );
    select.empty().append(option('', 'none'), options);
    // Such as ${LINK} in a subflow.
    if (chosen && !options.some((one) => one.val() === chosen)) select.append(option(chosen));
    select.val(chosen);
  };
  const chosen = () => String(dialog.raw()[name]);
  const open = (type: string, id: string) => RED.editor.editConfig(name, type, id, dialog.prefix);
  const edit = button('', 'pencil').attr('title', 'Edit it');
  const add = button('', 'plus').attr('title', 'Add a new one').addClass('hw-add-config');
  const kinds = element('div', 'hw-found').hide();
  for (const type of types) {
    candidateButton(`Add a new ${titleOf(type)}`, undefined, () => {
      kinds.hide();
      startingValues = dialog.fields[name]?.startsWith?.(dialog.raw())?.[type];
      open(type, '_ADD_');
    }).appendTo(kinds);
  }
  add.on('click', () => void kinds.toggle());
  edit.on('click', () => {
    const node = RED.nodes.node(chosen());
    if (node) open(node.type, node.id);
  });
  list(typeof dialog.node[name] === 'string' ? dialog.node[name] : '');
  input.replaceWith(select);
  select.after(edit, add);
  dialog.row(name).append(kinds);
  // After a config node's dialog, Node-RED fills the list with that one type.
  select.on('change', () => list(chosen()));
  dialog.changes.on(() => {
    edit.prop('disabled', !RED.nodes.node(chosen()));
    // Node-RED marks a missing value as the dialog opens, but follows only the input that was here.
    if (chosen()) select.removeClass('input-error');
  });
}

/** Node-RED starts no config node at all once one is built on itself, however indirectly. */
export function dropCircularChoices(dialog: Dialog, name: string): void {
  function leadsHere(id: unknown, seen: unknown[] = []): boolean {
    if (id === dialog.node.id) return true;
    const node = typeof id === 'string' && !seen.includes(id) && RED.nodes.node(id);
    if (!node) return false;
    const fields = Object.entries(FORMS.get(node.type)?.default ?? {});
    return fields.some(([key, { nodeTypes }]) => nodeTypes && leadsHere(node[key], [...seen, id]));
  }
  const select = dialog.input(name);
  const circular = select.find('option').filter((_, item) => leadsHere($(item).val()));
  const wasChosen = circular.is(':selected');
  circular.remove();
  if (wasChosen) select.val('_ADD_');
}

/** Without this a config node would be listed as unused, and offered for deletion. */
export function countUsers(): void {
  const usersOf = (node: EditorNode) =>
    Object.entries(FORMS.get(node.type)?.default ?? {})
      .filter(([, { nodeTypes }]) => nodeTypes)
      .flatMap(([name]) => {
        const users = RED.nodes.node(String(node[name]))?.users;
        return users ? [users] : [];
      });
  const count = (node: EditorNode) => {
    for (const users of usersOf(node))
      if (!users.some(({ id }) => id === node.id)) users.push(node);
  };
  RED.events.on('nodes:add', (node: EditorNode) => {
    count(node);
    // An import may add a config node after another that names it.
    if (node.users && FORMS.has(node.type)) RED.nodes.eachConfig(count);
  });
  RED.events.on('nodes:remove', (node: EditorNode) => {
    for (const users of usersOf(node)) {
      const index = users.findIndex(({ id }) => id === node.id);
      if (index >= 0) users.splice(index, 1);
    }
  });
}

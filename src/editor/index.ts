import { text, type Fields } from '../core/fields';
import { PALETTE_GROUPS } from '../nodes/shared/appearance';
import { countUsers, takeStartingValues } from './config-picker';
import { openConnections } from './connection-field';
import { element } from './controls';
import { Dialog, type Widgets } from './dialog';
import { formMarkup } from './form-markup';
import { FORMS, type FormModule } from './forms';
import { arrangePalette } from './palette';
import { propertiesOf } from './properties';
import { review } from './review';
import { addSidebar } from './sidebar';
import styles from './styles.css';

function define(type: string, { default: form, appearance }: FormModule, widgets: Widgets) {
  const { group, title, describe, initial = {}, icon, inputLabels, outputLabels } = appearance;
  const prefix = group === 'config' ? 'node-config-input' : 'node-input';
  const fields: Fields = { name: text('Name', undefined), ...form };
  const dialogs = new WeakMap<EditorNode, Dialog>();
  const template = $(`script[data-template-name="${type}"]`);
  template.text(formMarkup(fields, prefix, appearance));

  function close(this: EditorNode) {
    dialogs.delete(this);
  }

  function described(node: EditorNode): string | undefined {
    const { values, deferred, problems } = review(fields, node);
    const label = describe?.({ ...values, ...deferred });
    // A field with a mistake has no value to show.
    return problems.size && label?.includes('undefined') ? undefined : label;
  }

  return {
    ...(group === 'config'
      ? { category: group }
      : {
          category: PALETTE_GROUPS[group].label,
          color: PALETTE_GROUPS[group].color,
          inputs: appearance.inputs ?? 1,
          outputs: appearance.outputs ?? 1,
          onpaletteadd: arrangePalette,
        }),
    icon,
    inputLabels,
    outputLabels,
    paletteLabel: title,
    ...propertiesOf(fields, initial, (node) => dialogs.get(node)?.raw()),
    label(this: EditorNode) {
      return this.name || described(this) || title;
    },
    labelStyle(this: EditorNode) {
      return this.name ? 'node_label_italic' : '';
    },
    oneditprepare(this: EditorNode) {
      const dialog = new Dialog(this, fields, prefix);
      openConnections(dialog);
      dialog.open(widgets);
      dialogs.set(this, dialog);
      dialog.set(takeStartingValues() ?? {});
    },
    oneditsave(this: EditorNode) {
      dialogs.get(this)?.save();
      close.call(this);
    },
    oneditcancel: close,
    oneditdelete: close,
  };
}

/** Gives the nodes' HTML files `HW.node`, which builds a definition from a node's form. */
export function install(forms: Readonly<Record<string, FormModule>>, widgets: Widgets): void {
  for (const [type, form] of Object.entries(forms)) FORMS.set(type, form);
  element('style', '', styles).appendTo(document.head);
  countUsers();
  addSidebar();
  Object.assign(window, { HW: { node: (type: string) => define(type, forms[type]!, widgets) } });
}

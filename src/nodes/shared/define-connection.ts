import { toHardwareError } from '../../core/errors';
import { parseFields, type Fields, type Raw, type Values } from '../../core/fields';
import {
  addKind,
  Deployed,
  findDeployed,
  noteStart,
  type ConnectionContext,
  type ConnectionKind,
  type Resource,
} from './config-nodes';
import type { Run } from './lifetime';
import type { Red, RedNode } from './red';
import { register, type Registration } from './register';

export {
  findDeployed,
  type ConnectionContext,
  type ConnectionKind,
  type ConnectionType,
  type Resource,
} from './config-nodes';

export function defineConnection<F extends Fields, R extends Resource>(
  definition: Registration & {
    form: F;
    create(values: Values<F>, context: ConnectionContext): R;
  },
): ConnectionKind<R> {
  const build = (config: Raw, context: ConnectionContext) =>
    definition.create(parseFields(definition.form, config), context);

  function start(RED: Red, node: RedNode, config: Raw): Run {
    try {
      const lookup: ConnectionContext['lookup'] = (kind, id) =>
        findDeployed(RED, kind, id).resource;
      const resource = build(config, { RED, id: node.id, name: node.name ?? '', lookup });
      const entry = new Deployed(config, resource);
      noteStart(node, entry);
      return entry;
    } catch (failure) {
      const error = toHardwareError(failure);
      const title = node.name ? `${definition.type} "${node.name}"` : definition.type;
      noteStart(node, error.reworded(`${title}: ${error.message}`));
      const failed = {
        label: 'not started',
        simulated: false,
        state: 'disconnected',
        error: error.message,
      };
      return { close: () => Promise.resolve(), describe: () => failed };
    }
  }

  const kind: ConnectionKind<R> = {
    ...definition,
    build,
    register: (RED) => register(RED, definition, (node, config) => start(RED, node, config)),
  };
  addKind(kind);
  return kind;
}

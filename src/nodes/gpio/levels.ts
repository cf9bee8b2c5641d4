import type { Quantities } from '../../drivers/quantities';
import { bitAt, type LineId } from '../../transports/gpio/gpio';
import { GPIO_CHIP } from '../shared/bus-types';
import { findDeployed } from '../shared/config-nodes';
import type { NodeContext } from '../shared/define-node';
import type { DeviceInfo } from '../shared/reading';

/** For a status: one digit a line, the first line last. */
export function showLevels(levels: number, count: number): string {
  return count === 1 ? String(levels) : `0b${levels.toString(2).padStart(count, '0')}`;
}

/** What each line's level is called in a reading. */
export function levelNames(ids: readonly LineId[]): string[] {
  return ids.length === 1 ? ['state'] : ids.map((id) => `line_${id}`);
}

export function levelValues(names: readonly string[], levels: number): Record<string, boolean> {
  return Object.fromEntries(names.map((name, index) => [name, bitAt(levels, index) === 1]));
}

export function levelQuantities(names: readonly string[], deviceClass?: string): Quantities {
  const quantity = { unit: '', kind: 'binary', ...(deviceClass && { deviceClass }) } as const;
  return Object.fromEntries(names.map((name) => [name, quantity]));
}

/** `role` is what the lines are used as, such as `input` or `counter`. */
export function deviceOnLines(
  node: NodeContext<{ gpio: string | undefined; line: readonly LineId[] | undefined }>,
  role: string,
): DeviceInfo {
  const { gpio, line: ids = [] } = node.values;
  const { busId, connection } = findDeployed(node.RED, GPIO_CHIP, gpio).resource;
  return {
    id: [role, busId, ...ids].join('-'),
    chip: role,
    name: node.red.name || `GPIO ${role} ${ids.join(',')}`,
    address: ids.join(','),
    simulated: connection.simulated,
  };
}

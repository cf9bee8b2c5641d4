import { settleWithin } from '../../core/time';
import type { ConnectionView } from '../../transports/connection';
import type { LineRequest, Lines } from '../../transports/gpio/gpio';
import { GPIO_CHIP } from '../shared/bus-types';
import { onDeployEnd } from '../shared/deploy-end';
import type { NodeContext } from '../shared/define-node';

export const STOP_DEADLINE = 900;

/** How others are told of a node that holds a line or a channel. */
export function holderName({ red: { type, name, id } }: NodeContext): string {
  return name ? `${type} "${name}"` : `${type} ${id}`;
}

/**
 * Holds lines of an hw-gpio while a node lives, and shows their state in its status.
 * `onStop` runs on close, before they are let go. Outputs stay driven until the deploy has ended.
 */
export function useLines(
  node: NodeContext,
  gpioId: string | undefined,
  wanted: Omit<LineRequest, 'holder'> & { holder?: string },
  onStop?: (lines: Lines) => Promise<unknown>,
): Lines {
  const request = { holder: holderName(node), ...wanted };
  const { gpio, outlivesDeploy } = node.use(GPIO_CHIP, gpioId);
  const lines = gpio.claim(request);
  node.onClose(node.status.follow(lines.connection));
  node.onClose(async () => {
    await settleWithin(Promise.resolve(onStop?.(lines)), STOP_DEADLINE);
    if (!outlivesDeploy || request.direction !== 'output') return lines.release();
    gpio.park(request, lines);
    const unsubscribe = onDeployEnd(node.RED, () => {
      unsubscribe();
      void gpio.releaseParked(lines);
    });
  });
  return lines;
}

/** Runs `onConnect` each time that lines or a channel have been taken, and reports each outage. */
export function whileConnected(
  node: NodeContext,
  connection: ConnectionView,
  onConnect: () => unknown,
): void {
  const run = () =>
    new Promise((resolve) => resolve(onConnect())).catch((error) => node.report(error));
  node.onClose(
    connection.changes.on(({ status, error }) => {
      if (status === 'connected') void run();
      else if (error) node.report(error);
    }),
  );
  // Lines that were taken over are held already. The nodes after this one have yet to start.
  if (connection.state.status !== 'connected') return;
  const soon = setImmediate(() => void run());
  node.onClose(() => clearImmediate(soon));
}

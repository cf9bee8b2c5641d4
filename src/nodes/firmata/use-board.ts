import { invalid } from '../../core/errors';
import { SimulatedArduino } from '../../simulator/firmata/arduino';
import { boardOn } from '../../transports/firmata/board';
import { Link } from '../../transports/link/link';
import type { LinkResource } from '../links/define-link';
import type { ConnectionContext } from '../shared/define-connection';
import { keepOpenThroughDeploys } from './deploy-keeper';

/** The board on a config node's link, and the parts of a resource that come from it. */
export function useBoard(context: ConnectionContext, linkId: string) {
  const { link, simulation } = context.lookup<LinkResource>(undefined, linkId);
  if (!(link instanceof Link)) throw invalid('The link must be a serial port or a TCP connection');
  const board = boardOn(link);
  const stopKeeping = keepOpenThroughDeploys(context.RED, board, linkId);
  return {
    board,
    busId: `${link.connection.simulated ? 'sim' : 'firmata'}-${linkId}`,
    simulation: simulation instanceof SimulatedArduino ? simulation : undefined,
    close: () => Promise.resolve(stopKeeping()),
  };
}

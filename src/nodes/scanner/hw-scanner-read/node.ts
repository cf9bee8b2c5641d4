import type { Quantities } from '../../../drivers/quantities';
import { eventMessage } from '../../input/event-message';
import { defineNode } from '../../shared/define-node';
import scannerConfig from '../hw-scanner/node';
import form from './form';

const QUANTITIES: Quantities = { code: { unit: '', kind: 'text' } };
const LONGEST_STATUS = 24;

export default defineNode({
  type: 'hw-scanner-read',
  form,
  start(node) {
    const { scanner, connection, address, deviceId } = node.use(scannerConfig, node.values.scanner);
    const device = {
      id: deviceId,
      chip: 'scanner',
      name: node.red.name || 'Scanner',
      address,
      simulated: connection.simulated,
    };
    node.onClose(
      scanner.scans.on((code) => {
        node.status.ok(code.length > LONGEST_STATUS ? `${code.slice(0, LONGEST_STATUS)}…` : code);
        node.send(eventMessage(device, QUANTITIES, { code }, 'code'));
      }),
    );
    node.onClose(scanner.problems.on((error) => node.report(error, { device })));
    node.onClose(connection.changes.on(({ error }) => error && node.report(error, { device })));
  },
});

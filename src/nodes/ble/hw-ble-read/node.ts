import { HardwareError } from '../../../core/errors';
import { decodeCharacteristic } from '../../../drivers/ble/characteristics';
import form from './form';
import type { Advertisement } from '../../../transports/ble/ble';
import { MAIN_CHANNEL } from '../../../transports/ble/device';
import { decodeFrame } from '../../../transports/link/payload';
import { cancelOnClose, showProgress } from '../../links/link-nodes';
import { defineNode } from '../../shared/define-node';
import { readingOutput, summarise } from '../../shared/reading';
import type { Message, Output } from '../../shared/red';
import { bleDeviceInfo, readingFrom } from '../device-info';
import { transportOf, uuidOf } from '../gatt';
import kind from '../hw-ble-device/node';

export default defineNode({
  type: 'hw-ble-read',
  form,
  start(node) {
    const { characteristic, mode, interval, decode, output } = node.values;
    const { link } = node.use(kind, node.values.link);
    const { connection } = link;
    const { simulated } = connection;
    const { readCharacteristic, connect } = transportOf(link).device;
    cancelOnClose(node, link);

    /** It sets no `msg.characteristic`, which a write node further on would take for its own. */
    function outputOf(msg: Message, which: string, bytes: Buffer, from: Advertisement): Output {
      const reading = decode ? decodeCharacteristic(uuidOf(which), bytes) : undefined;
      if (reading && Object.keys(reading.values).length === 0) {
        const message = `${connection.label} marks the value of ${which} as unknown: check its sensor`;
        throw new HardwareError('CORRUPT', message, 'no value');
      }
      Object.assign(msg, { uuid: which }, simulated && { simulated });
      if (!reading)
        return Object.assign(msg, { payload: decodeFrame(bytes, link.settings.encoding) });
      node.status.ok(summarise(reading));
      const device = bleDeviceInfo('gatt', from.address, node.red.name || from.name, simulated);
      return readingOutput(node.RED, msg, readingFrom(reading, device), output);
    }

    async function read(msg: Message): Promise<Output> {
      const which = node.valuesFor(msg).characteristic ?? readCharacteristic;
      const { bytes, from } = await link.hold(
        async ({ stream }) => ({ bytes: await stream.read(which), from: stream.session.device }),
        { owner: node },
      );
      connection.traffic.emit({ address: which, read: bytes });
      return outputOf(msg, which, bytes, from);
    }

    function listen(): void {
      const wanted = transportOf(link).channelOf(characteristic);
      const which = characteristic ?? readCharacteristic;
      const sawFrame = showProgress(node, link);
      const refused = (error: HardwareError) => {
        // What can only be read is no fault: messages and the interval still read it.
        const session = link.stream?.session;
        if (session?.offers(which, 'read') && !session.offers(which, 'notify', 'indicate')) {
          node.status.ok('does not notify');
        } else node.report(error);
      };
      node.onClose(link.listen(wanted ?? MAIN_CHANNEL, refused));
      node.onClose(
        connection.changes.on(({ error }) => {
          const asleep = connect === 'sight' && error?.code === 'DISCONNECTED';
          if (error && !asleep) node.report(error);
        }),
      );
      node.onClose(
        link.reader.frames.on(({ bytes, channel }) => {
          const from = transportOf(link).lastDevice;
          if (channel !== wanted || !from) return;
          try {
            const message = outputOf({}, which, bytes, from);
            sawFrame();
            node.send(message);
          } catch (error) {
            node.report(error, { payload: Buffer.from(bytes) });
          }
        }),
      );
    }

    if (mode === 'notify') listen();
    node.onInput(read);
    node.poll(interval, () => read({}));
  },
});

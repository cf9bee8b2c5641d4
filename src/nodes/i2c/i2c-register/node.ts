import { codeOf, HardwareError, toHardwareError } from '../../../core/errors';
import { need, type Values } from '../../../core/fields';
import { sleep } from '../../../core/time';
import form from './form';
import { overI2c, Registers, type Transact } from '../../../transports/registers';
import { deviceOn, signalForWait } from '../../../transports/wire';
import { defineNode } from '../../shared/define-node';
import { planRegisterOperation, registerBytesOf } from '../../shared/register-operation';
import i2cNode from '../hw-i2c/node';

const NOTHING = new Uint8Array();

/** With a delay, a read is two transfers, and the bus is free between them. */
function withDelay(
  transact: Transact,
  { delay }: Values<typeof form>,
  signal: AbortSignal,
): Transact {
  if (delay === 0) return transact;
  return async (write, readLength) => {
    if (write.length > 0) await transact(write, 0);
    await sleep(delay, signalForWait(delay, signal));
    return readLength ? transact(NOTHING, readLength) : Buffer.alloc(0);
  };
}

/** A sleeping chip wakes at its address without acknowledging it. */
async function wake(transact: Transact): Promise<void> {
  try {
    await transact(NOTHING, 0);
  } catch (error) {
    // Some adapters, such as DesignWare's, cannot send an address alone.
    if (codeOf(error) === 'UNAVAILABLE') await transact(NOTHING, 1).catch(() => undefined);
  }
}

function unconfirmed(): HardwareError {
  const message =
    'the bytes were sent, but no chip answers a read there, and Firmata cannot tell whether a write arrived. Check the wiring, the power and the address';
  return new HardwareError('NOT_FOUND', message, 'no answer');
}

export default defineNode({
  type: 'i2c-register',
  form,
  start(node) {
    const { i2c } = node.use(i2cNode, node.values.bus);
    node.onInput(async (msg) => {
      const request = node.valuesFor(msg);
      const address = need(request.address, 'address');
      const header = [...registerBytesOf(request), ...(request.parameters ?? [])];
      const operate = planRegisterOperation(request, msg.payload);
      const transact = overI2c(i2c, address);
      const device = deviceOn(i2c, address);
      const work = async () => {
        // Asked first, as a read afterwards could take the reply that the write has called for.
        const isUnsure =
          request.operation === 'write' && (await i2c.confirmPresence?.(address)) === false;
        if (request.wake > 0) {
          await wake(transact);
          await sleep(request.wake);
        }
        const result = await operate(
          new Registers(withDelay(transact, request, node.signal), () => header),
        );
        if (isUnsure) throw unconfirmed();
        return result;
      };
      msg.payload = await device.lock.run(work, node.signal).catch((failure) => {
        const error = toHardwareError(failure);
        throw error.reworded(`I2C chip ${device.label}: ${error.message}`);
      });
      return msg;
    });
  },
});

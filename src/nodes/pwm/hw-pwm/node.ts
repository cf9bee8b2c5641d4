import { basename } from 'node:path';
import { pca9685Pwm } from '../../../drivers/pwm/pca9685-pwm';
import { PwmBench } from '../../../simulator/pwm';
import { firmataPwm } from '../../../transports/firmata/pwm';
import type { PwmChip } from '../../../transports/pwm/chip';
import { findPwmChips, linuxPwm } from '../../../transports/pwm/linux';
import { useBoard } from '../../firmata/use-board';
import type { Candidate } from '../../shared/admin-routes';
import { I2C_BUS, type BusResource } from '../../shared/bus-types';
import { defineConnection } from '../../shared/define-connection';
import form from './form';

export interface PwmResource extends BusResource {
  pwm: PwmChip;
}

async function listChips(): Promise<Candidate[]> {
  return (await findPwmChips()).map(({ path, device, channelCount }) => ({
    label: basename(path),
    detail: `${device}, ${channelCount} channels`,
    set: { path },
  }));
}

export default defineConnection({
  type: 'hw-pwm',
  form,
  routes: { 'pwm-chips': listChips },
  create(values, context): PwmResource {
    const { backend, path, address = 0x40, frequency, oscillator } = values;
    const offer = (pwm: PwmChip, busId: string) => ({ connection: pwm.connection, pwm, busId });
    if (backend === 'linux') return offer(linuxPwm(path), basename(path));
    if (backend === 'pca9685') {
      const { i2c, connection, busId } = context.lookup(I2C_BUS, values.bus);
      const pwm = pca9685Pwm({ i2c, connection, address, frequency, oscillator: oscillator * 1e6 });
      return offer(pwm, `${busId}-${address.toString(16)}`);
    }
    if (backend === 'firmata') {
      const { board, busId, ...shared } = useBoard(context, values.link);
      return { ...offer(firmataPwm(board), busId), ...shared };
    }
    const simulation = new PwmBench();
    return { ...offer(simulation.pwm, `sim-${context.id}`), simulation };
  },
});

import { basename } from 'node:path';
import form from './form';
import { GpioBench } from '../../../simulator/gpio/bench';
import { firmataGpio } from '../../../transports/firmata/gpio';
import { findChips, linuxChip } from '../../../transports/gpio/linux';
import { useBoard } from '../../firmata/use-board';
import type { Candidate, RouteRequest } from '../../shared/admin-routes';
import { GPIO_CHIP, type GpioResource } from '../../shared/bus-types';
import { defineConnection } from '../../shared/define-connection';
import { expanderResource } from './expander';

/** A choice stores the label where that is unique, since it outlasts the number. */
async function listChips(): Promise<Candidate[]> {
  const chips = await findChips();
  return chips.map(({ path, label, count, error }) => {
    const unique = chips.filter((other) => other.label === label).length === 1;
    return {
      label: path,
      detail: error?.summary ?? `${label}, ${count} lines`,
      set: { path: unique && /^(?!\/|gpiochip).*[a-z]/i.test(label ?? '') ? label : path },
    };
  });
}

/** `values.field` names the field that a choice fills in. */
async function listLines({ values, borrow }: RouteRequest): Promise<Candidate[]> {
  const field = typeof values.field === 'string' ? values.field : 'line';
  return (await borrow(GPIO_CHIP, values.gpio).gpio.list()).map(({ offset, name, holder }) => ({
    label: name ? `${offset}: ${name}` : String(offset),
    detail: holder ? `held by ${holder}` : 'free',
    set: { [field]: offset },
  }));
}

export default defineConnection({
  type: 'hw-gpio',
  form,
  routes: { 'gpio-chips': listChips, 'gpio-lines': listLines },
  create(values, context): GpioResource {
    if (values.backend === 'expander') {
      const host = values.gpio ? context.lookup(GPIO_CHIP, values.gpio) : undefined;
      return expanderResource(values, context, host);
    }
    if (values.backend === 'firmata') {
      const { board, ...shared } = useBoard(context, values.link);
      const gpio = firmataGpio(board);
      return { ...shared, connection: gpio.connection, gpio };
    }
    if (values.backend === 'linux') {
      const gpio = linuxChip(values.path.replace(/^gpiochip\d+$/, '/dev/$&'));
      return {
        connection: gpio.connection,
        gpio,
        busId: basename(values.path),
        outlivesDeploy: true,
      };
    }
    const simulation = new GpioBench(values.chips);
    const { board, controller } = simulation;
    const { gpio } = controller;
    return { connection: gpio.connection, gpio, busId: `sim-${context.id}`, simulation, board };
  },
});

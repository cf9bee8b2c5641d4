// What all sensor nodes do: poll, read on input, adjust, filter and send.
import { need, parseFields, type Fields, type Raw, type Values } from '../../core/fields';
import {
  adjust,
  checkAdjustments,
  type Adjusted,
  type Adjustments,
} from '../../drivers/adjust/adjust';
import { canDerive } from '../../drivers/adjust/derived';
import type { Chip } from '../../drivers/chip';
import type { Quantities } from '../../drivers/quantities';
import type { ChipSession, Sample } from '../../drivers/session';
import type { readingFields } from './reading-fields';
import type { Routes } from '../shared/admin-routes';
import { defineNode, type NodeContext } from '../shared/define-node';
import { readingOutput, summarise } from '../shared/reading';
import type { Message } from '../shared/red';
import { ChipBus, type BusChoice } from './chip-bus';
import { ChangeFilter } from './change-filter';

type SensorValues = Values<ReturnType<typeof readingFields>> &
  BusChoice & { address?: number; command?: string };

type SensorReading = Adjusted & Pick<Sample, 'raw'>;

/** A chip with one node's settings and adjustments. */
interface Sensor {
  session: ChipSession;
  read(signal: AbortSignal): Promise<SensorReading>;
  adjusted(sample: Sample): SensorReading;
  isWanted(sample: Sample): boolean;
}

interface SensorDefinition<F extends Fields> {
  type: string;
  form: F;
  routes?: Routes;
  /** Undefined while the chip is left to the message. */
  chipOf(this: void, values: Values<F>): Chip | undefined;
  settingsOf(this: void, values: Values<F>): Raw;
}

/** For a node whose own properties are the chip's settings. */
export function oneChip(chip: Chip) {
  return {
    type: chip.name,
    chipOf: () => chip,
    settingsOf: (values: Raw) =>
      Object.fromEntries(Object.keys(chip.settings).map((name) => [name, values[name]])),
  };
}

/** The declared first value, and not the first that a reading has: one may be left out. */
function onlyChosen(values: SensorValues, measured: Quantities): Adjustments {
  const name = values.quantity ?? Object.keys(measured)[0] ?? '';
  const derived = (one: keyof typeof canDerive) => name === one && canDerive[one](measured);
  return {
    ...values,
    quantities: [name],
    dewPoint: derived('dewPoint'),
    altitude: derived('altitude'),
  };
}

export function defineSensor<F extends Fields>(
  definition: SensorDefinition<F> & (Values<F> extends SensorValues ? unknown : never),
) {
  const { type, form, chipOf, settingsOf } = definition;
  type Own = Values<F> & SensorValues;

  function open(bus: ChipBus, values: Own): Sensor {
    const chip = need(bus.declared ?? chipOf(values), 'chip');
    const session = bus.open(chip, values.address, settingsOf(values));
    const options = values.output === 'value' ? onlyChosen(values, session.quantities) : values;
    checkAdjustments(session.chip.name, session.quantities, options);
    const steps = session.chip.resolution?.(session.settings);
    const adjusted = ({ values, raw }: Sample): SensorReading => ({
      ...adjust(values, session.quantities, options, steps),
      raw,
    });
    return {
      session,
      adjusted,
      read: async (signal) => adjusted(await session.read(signal)),
      isWanted: ({ values }) =>
        options.quantities.length === 0 || options.quantities.some((name) => name in values),
    };
  }

  function start(node: NodeContext<Own>): void {
    const bus = new ChipBus((kind, id) => node.use(kind, id), node.values);
    const fixed = (bus.declared ?? chipOf(node.values)) && open(bus, node.values);
    const filter = node.values.onChange ? new ChangeFilter(node.values.deadband) : undefined;
    const sensorFor = (values: Own) => (values === node.values && fixed) || open(bus, values);

    function outputOf(msg: Message, values: Own, { session }: Sensor, reading: SensorReading) {
      node.status.ok(summarise(reading));
      const device = bus.describe(session, node.red.name);
      const together = values.output === 'object';
      const passed = filter ? filter.pass(device.id, reading.values, together) : reading.values;
      const shape = together ? 'object' : 'split';
      return passed && readingOutput(node.RED, msg, { ...reading, values: passed, device }, shape);
    }

    async function read(msg: Message, values: Own, sensor = sensorFor(values)) {
      const reading = await sensor.read(node.signal).catch((error) => {
        filter?.reset();
        throw error;
      });
      return outputOf(msg, values, sensor, reading);
    }

    function listen(sensor: Sensor): void {
      const onSample = (sample: Sample) => {
        // What the chip tells by itself need not have the value that this node sends.
        if (sensor.isWanted(sample))
          node.send(outputOf({}, node.values, sensor, sensor.adjusted(sample)));
      };
      const onError = (error: unknown) => {
        filter?.reset();
        node.report(error, { device: bus.describe(sensor.session, node.red.name) });
      };
      const listening = sensor.session.listen(node.signal, onSample, onError);
      node.onClose(() => listening);
    }

    const board = fixed && bus.boardOf(fixed.session);
    if (board) {
      node.onClose(node.status.follow(board));
      node.onClose(board.retain());
    }

    if (fixed) {
      listen(fixed);
      const sampling = fixed.session.keepSampling(node.signal);
      node.onClose(() => sampling);
    }

    // A failed poll names its device too, so that Catch can mark it offline.
    let polled: Sensor | undefined;
    const poll = () => {
      const values = node.valuesFor({});
      return read({}, values, (polled = sensorFor(values)));
    };
    node.poll(node.values.interval, poll, () =>
      polled ? { device: bus.describe(polled.session, node.red.name) } : {},
    );
    node.onInput(async (msg) => {
      const values = node.valuesFor(msg);
      const { command = 'read' } = values;
      if (command === 'read') return read(msg, values);
      msg.payload = await sensorFor(values).session.command(command, msg.payload, node.signal);
      return msg;
    });
  }

  return defineNode({
    type,
    form,
    routes: {
      ...definition.routes,
      [`${type}/read`]: async ({ values: raw, borrow, signal }) => {
        const values = parseFields(form, { ...raw, output: 'object' }) as Own;
        const reading = await open(new ChipBus(borrow, values), values).read(signal);
        return { values: reading.values, units: reading.units, raw: reading.raw };
      },
    },
    start: (node) => start(node as NodeContext<Own>),
  });
}

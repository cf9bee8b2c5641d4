import { invalid, show } from '../../core/errors';
import { parseFields, type Fields, type Raw, type Values } from '../../core/fields';
import type { replayFields } from '../shared/replay-fields';
import type { BenchEntry, Simulation } from '../../simulator/bench';
import { FarEnd, type FarEndSettings } from '../../simulator/far-end';
import { SimulatedArduino } from '../../simulator/firmata/arduino';
import { ModbusBus } from '../../simulator/modbus/bus';
import type { ModbusDeviceName } from '../../simulator/modbus/devices';
import { SerialPart } from '../../simulator/serial-part';
import { DEFAULT_SILENCE } from '../../transports/framing';
import { retarget } from '../../transports/link/control';
import { Link } from '../../transports/link/link';
import { StreamReplay } from '../../transports/link/replay';
import type { LinkSettings } from '../../transports/link/settings';
import type { Target } from '../../transports/link/target-pool';
import type { Stream, Transport } from '../../transports/link/transport';
import {
  defineConnection,
  type ConnectionContext,
  type ConnectionKind,
  type Resource,
} from '../shared/define-connection';
import type { Registration } from '../shared/register';
import { replayOptions } from '../shared/user-file';
import { hasTargets } from './network-fields';
import { stepsOf } from './on-connect';
import type { onConnectFields } from './on-connect-fields';

/** Checks its arguments, and returns the action. A simulated far end skips the action. */
export type LinkCommand<S extends Stream = Stream> = (args: Raw) => (stream: S) => Promise<unknown>;

export interface LinkResource<S extends Stream = Stream> extends Resource {
  readonly link: Link<S>;
  readonly commands: Readonly<Record<string, LinkCommand<S>>>;
  /** Its streams are a far end's, and lack what the real transport's have. */
  readonly hasFarEnd: boolean;
  /** Changes the transport's settings until the next deploy. */
  configure(changes: Raw, owner: unknown): Promise<void>;
}

export type LinkKind<S extends Stream = Stream> = ConnectionKind<LinkResource<S>>;

export interface LinkDefinition<F extends Fields, S extends Stream> extends Registration {
  /** Holds `linkFields`, and `farEndFields` if its `backend` can be `simulated`. */
  form: F;
  /** Touches no device. It is not called for a simulated far end. */
  transport(
    values: Values<F>,
    context: ConnectionContext,
  ): Transport<S> & { simulation?: Simulation };
  /** The fields that hw-link-control's `configure` may change. */
  adjustable?:
    readonly (keyof F & string)[] | ((values: Values<F>) => readonly (keyof F & string)[]);
  /** Further commands for hw-link-control. They run in turn with the messages. */
  commands?: Readonly<Record<string, LinkCommand<S>>>;
}

/** Stands for the devices that messages name. It is never opened itself. */
function anyTarget(type: string, { name }: ConnectionContext): Transport {
  const label = name ? `${type} ${show(name)}` : `The ${type} link`;
  return { label, open: () => Promise.reject(invalid(`${label} has no host of its own`)) };
}

/** Defines a link's config node. */
export function defineLink<F extends Fields, S extends Stream = Stream>(
  definition: LinkDefinition<F, S> & (Values<F> extends LinkSettings ? unknown : never),
): LinkKind<S> {
  const { type, form, routes, commands = {} } = definition;

  /** A simulated far end or a replay, in place of the real transport. */
  function standIn(
    values: Raw,
    { name, RED }: ConnectionContext,
  ): (Transport & { simulation?: Simulation }) | undefined {
    if (values.backend === 'replay')
      return new StreamReplay(type, replayOptions(RED, values as Values<typeof replayFields>));
    if (values.backend !== 'simulated' || !('farEnd' in form)) return undefined;
    const label = `Simulated ${name ? show(name) : type}`;
    if (values.farEnd === 'chip') return new SerialPart(label, values.chips as BenchEntry[]);
    if (values.farEnd === 'firmata')
      return new SimulatedArduino(label, values.i2cChips as BenchEntry[]);
    if (values.farEnd === 'modbus')
      return new ModbusBus(label, values.modbusDevice as ModbusDeviceName);
    return new FarEnd(label, values as unknown as FarEndSettings);
  }

  function create(values: Values<F>, context: ConnectionContext): LinkResource<S> {
    const settings = { ...values } as unknown as LinkSettings;
    if (settings.framing === 'silence') settings.silence ||= DEFAULT_SILENCE;
    const { onConnect, ...secrets } = values as Values<typeof onConnectFields>;
    settings.steps = stepsOf(
      onConnect,
      settings,
      values.backend === 'replay' ? undefined : secrets,
    );
    const farEnd = standIn(values, context);
    const hasFarEnd = farEnd !== undefined;
    const transportFor = (target?: Target) =>
      definition.transport({ ...values, ...target }, context);
    const targeting = hasTargets(values)
      ? { limit: values.maxTargets as number, transportFor }
      : undefined;
    if (targeting) settings.connect = 'demand';
    const transport: ReturnType<typeof standIn> =
      farEnd ?? (targeting ? anyTarget(type, context) : transportFor());
    const link = new Link<S>(transport, settings, targeting);
    const { adjustable: given = [] } = definition;
    const adjustable: readonly string[] = typeof given === 'function' ? given(values) : given;
    let current = values;

    async function configure(changes: Raw, owner: unknown): Promise<void> {
      if (targeting)
        throw invalid('configure needs a link with a host of its own: send msg.host instead');
      const names = Object.keys(changes);
      const stranger = names.find((name) => !adjustable.includes(name));
      if (stranger !== undefined || names.length === 0) {
        const problem =
          stranger === undefined ? 'was given nothing' : `cannot change ${show(stranger)}`;
        throw invalid(
          `configure ${problem}; on ${type} it takes: ${adjustable.join(', ') || 'nothing'}`,
        );
      }
      const fields = names.map((name) => [name, { ...form[name]!, when: undefined }] as const);
      const before = current;
      const next = (current = { ...current, ...parseFields(Object.fromEntries(fields), changes) });
      try {
        if (!farEnd) await retarget(link, definition.transport(next, context), owner);
      } catch (error) {
        if (current === next) current = before;
        throw error;
      }
    }

    const simulation = transport instanceof FarEnd ? transport : transport.simulation;
    return { connection: link.connection, link, commands, hasFarEnd, configure, simulation };
  }

  return defineConnection({ type, form, routes, create });
}

import type { Unsubscribe } from '../../core/emitter';
import type { Raw } from '../../core/fields';
import { getOrAdd } from '../../core/maps';
import type { Quantities } from '../../drivers/quantities';
import type { ConnectionView } from '../../transports/connection';
import type { NodeContext } from '../shared/define-node';
import type { DeviceInfo } from '../shared/reading';
import type { Message } from '../shared/red';
import { offerControls, type Controls } from './controls';
import { wiredTo } from './wires';

/** A value that is not known is null. */
export type StateValues = Record<string, number | boolean | string | null>;

export interface ReporterOptions {
  device: DeviceInfo;
  quantities: Quantities;
  /** The state is known while all of these are connected. */
  connections: readonly ConnectionView[];
  /** Left out, nothing can be commanded. */
  controls?: Controls;
  /** Whether the output carries the state itself, or only passes messages on. */
  emit: 'input' | 'state';
  /** The state is read only on request, so it ages as a sensor's reading does. */
  sampled?: boolean;
}

/**
 * A sensor's reading no longer describes the payload. And a dashboard switch sends the last message
 * that it got back with the next click, where a pulse or a fade would apply again.
 */
const NOT_IN_A_STATE = ['device', 'units', 'quantities', 'pulse', 'mask', 'fade'];

const reporters = new Map<string, Set<StateReporter>>();

/** Whether a running node knows this device's state now, however long ago it last changed. */
export function isStateKnown(deviceId: string): boolean {
  return [...(reporters.get(deviceId) ?? [])].some((reporter) => reporter.isKnown);
}

function readingKey({ device, timestamp }: Message): string {
  const id = (device as Raw | null | undefined)?.id;
  return typeof id === 'string' && typeof timestamp === 'number' ? `${id} ${timestamp}` : '';
}

/**
 * The state that a message tells of, if any. It may also hold a sensor's reading, and then the later
 * of the two counts. A device that the flow's author has put in always does.
 */
export function deviceStateOf(msg: Message): Message | undefined {
  const state = msg.deviceState as Message | null | undefined;
  const isLater = !msg.device || (msg.units && state?.follows && state.follows === readingKey(msg));
  return state && isLater ? state : undefined;
}

/**
 * Tells of a pin or an output, whose payload is one bare value. `msg.deviceState` holds the same as
 * a reading. An hw-mqtt-publish that is wired to the node hears of each change, whatever `emit` is.
 */
export class StateReporter {
  private last: { payload: unknown; values: StateValues } | undefined;
  private withdraw: Unsubscribe | undefined;

  constructor(
    private readonly node: NodeContext,
    private readonly options: ReporterOptions,
  ) {
    const { id } = options.device;
    const peers = getOrAdd(reporters, id, () => new Set()).add(this);
    this.offer();
    // A deploy may have restarted or rewired the nodes after this one.
    node.afterDeploy(() => {
      this.offer();
      if (this.isKnown && !options.sampled) this.announce();
    });
    for (const { changes } of options.connections) {
      node.onClose(changes.on(({ status }) => status !== 'connected' && (this.last = undefined)));
    }
    node.onClose(() => {
      this.withdraw?.();
      if (peers.delete(this) && peers.size === 0) reporters.delete(id);
    });
  }

  get isKnown(): boolean {
    const { connections } = this.options;
    return Boolean(this.last) && connections.every(({ state }) => state.status === 'connected');
  }

  /** Notes the state, and tells of it if it is new. Gives what to send for the `cause`, if any. */
  update(payload: unknown, values: StateValues, cause?: Message): Message | undefined {
    const changed = Object.keys(values).some((name) => values[name] !== this.last?.values[name]);
    this.last = { payload, values };
    if (cause && this.options.emit === 'state') {
      for (const name of NOT_IN_A_STATE) delete cause[name];
      return changed ? this.describe(Object.assign(cause, { payload }), values) : undefined;
    }
    // A message that names a device of its own may be published as that one.
    if (changed && (!cause || cause.device)) this.announce();
    return cause && this.describe(cause, values);
  }

  /** Marks a message as telling of these values. */
  describe(msg: Message, values: StateValues): Message {
    const { device, quantities, sampled } = this.options;
    msg.deviceState = {
      payload: values,
      device: { ...device },
      quantities,
      lasting: !sampled,
      follows: readingKey(msg),
    };
    return msg;
  }

  private announce(): void {
    const { node, last } = this;
    if (!last || node.signal.aborted) return;
    const message = () => this.describe({ payload: last.payload }, last.values);
    if (this.options.emit === 'state') return node.send(message());
    for (const next of wiredTo(node)) if (next.type === 'hw-mqtt-publish') next.receive(message());
  }

  /** Each offer is made of new objects, so that a publisher that is no longer wired loses its own. */
  private offer(): void {
    const { device, controls = {} } = this.options;
    const copies = Object.entries(controls).map(([name, one]) => [name, { ...one }] as const);
    this.withdraw?.();
    this.withdraw = offerControls(device.id, Object.fromEntries(copies));
  }
}

export function isToggle(payload: unknown): boolean {
  return typeof payload === 'string' && payload.trim().toLowerCase() === 'toggle';
}

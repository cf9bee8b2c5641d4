// The package's config nodes: what each type offers, and how a running one is found.
import { invalid, type HardwareError } from '../../core/errors';
import type { Fields, Raw } from '../../core/fields';
import { settleWithin } from '../../core/time';
import type { Simulation } from '../../simulator/bench';
import type { ConnectionView, Release } from '../../transports/connection';
import type { ConnectionOverview } from './overview-types';
import type { Red, RedNode } from './red';

/** What a config node offers to the nodes that name it. */
export interface Resource {
  readonly connection: ConnectionView;
  /** Present on a simulated backend. */
  readonly simulation?: Simulation;
  /** What the locks of its chips belong to. */
  readonly wire?: object;
  /** For anything that outlives the last user. */
  close?(): Promise<void>;
}

/** Names a type of config node, and says what it offers. */
export interface ConnectionType<R extends Resource> {
  type: string;
  /** Never set: it only carries the type. */
  offers?: R;
}

export interface ConnectionContext {
  RED: Red;
  id: string;
  name: string;
  /** Another config node's resource, of any type if no `kind` is given. Retain it only while using it. */
  lookup<R extends Resource>(kind: ConnectionType<R> | undefined, id: string | undefined): R;
}

export interface ConnectionKind<R extends Resource> extends ConnectionType<R> {
  form: Fields;
  /** Builds the resource without touching the device. */
  build(config: Raw, context: ConnectionContext): R;
  register(RED: Red): void;
}

const USERS_DEADLINE = 1100;
const RELEASE_DEADLINE = 800;

/** A running config node. It knows its users, so that its close can wait for them. */
export class Deployed<R extends Resource = Resource> {
  private readonly users = new Map<Release, Promise<void>>();

  constructor(
    readonly config: Raw,
    readonly resource: R,
  ) {}

  retain(): Release {
    const release = this.resource.connection.retain();
    let finish: () => void;
    this.users.set(release, new Promise((resolve) => (finish = resolve)));
    return async () => {
      await release();
      this.users.delete(release);
      finish();
    };
  }

  describe(): ConnectionOverview {
    const { label, simulated, state } = this.resource.connection;
    return { label, simulated, state: state.status, error: state.error?.message };
  }

  async close(): Promise<void> {
    // Users close at the same time, and may have a last word for the device.
    await settleWithin(Promise.all(this.users.values()), USERS_DEADLINE);
    const releases = Array.from(this.users.keys(), (release) => release());
    await settleWithin(Promise.all([...releases, this.resource.close?.()]), RELEASE_DEADLINE);
  }
}

const kinds = new Map<string, ConnectionKind<Resource>>();

export function addKind(kind: ConnectionKind<Resource>): void {
  kinds.set(kind.type, kind);
}

/** The definition of one of this package's types of config node. */
export function findKind(type: unknown): ConnectionKind<Resource> | undefined {
  return kinds.get(type as string);
}

const deployed = new WeakMap<RedNode, Deployed | HardwareError>();

/** Notes how a config node's start went. Each of its users shows and reports a failure. */
export function noteStart(node: RedNode, outcome: Deployed | HardwareError): void {
  deployed.set(node, outcome);
}

/** Undefined unless the id names a config node of ours that started. */
export function findRunning(RED: Red, id: string): Deployed | undefined {
  const node = RED.nodes.getNode(id);
  const entry = node && deployed.get(node);
  return entry instanceof Deployed ? entry : undefined;
}

/** With no `kind`, any config node of this package will do. */
export function findDeployed<R extends Resource>(
  RED: Red,
  kind: ConnectionType<R> | undefined,
  id: string | undefined,
): Deployed<R> {
  const node = id ? RED.nodes.getNode(id) : undefined;
  const entry = node && (!kind || node.type === kind.type) ? deployed.get(node) : undefined;
  if (entry instanceof Deployed) return entry as Deployed<R>;
  if (node && kind && node.type !== kind.type) {
    throw invalid(`It needs a ${kind.type}, but names a ${node.type}: choose one in the node`);
  }
  const wanted = kind?.type ?? 'bus or link';
  throw entry ?? invalid(`No ${wanted} is selected, or it is disabled: choose one in the node`);
}

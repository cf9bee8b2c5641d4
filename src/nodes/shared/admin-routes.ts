import { isDeepStrictEqual } from 'node:util';
import { holdsVariable, substitute } from '../../core/environment';
import { HardwareError, invalid, toHardwareError } from '../../core/errors';
import { parseFields, parseObject, STORED_SECRET, type Raw } from '../../core/fields';
import { settleWithin, withDeadline } from '../../core/time';
import type { Release } from '../../transports/connection';
import {
  findKind,
  findRunning,
  type ConnectionKind,
  type ConnectionType,
  type Resource,
} from './config-nodes';
import type { Red } from './red';

/** One line of a dialog's pick list. Choosing it copies `set` into the fields. */
export interface Candidate {
  label: string;
  detail?: string;
  set: Raw;
}

export interface RouteRequest {
  /** The dialog's fields as typed, with environment variables filled in. */
  values: Raw;
  /** Aborted once the request has ended or run out of time. */
  signal: AbortSignal;
  /** Opens a config node as the editor has it, deployed or not, until the request ends. With no `kind`, any of ours will do. The deployed one serves if only the fields in `mayDiffer` were edited. */
  borrow<R extends Resource>(
    this: void,
    kind: ConnectionType<R> | undefined,
    id: unknown,
    mayDiffer?: readonly string[],
  ): R;
}

/** Each is served as POST <httpAdminRoot>/hwflow/<name>. */
export type Routes = Readonly<Record<string, (request: RouteRequest) => unknown>>;

export type Views = Readonly<Record<string, () => unknown>>;

const DEADLINE = 20_000;
const REQUEST_LIMIT = 8;
let running = 0;

/** The editor sees no credentials, and not every environment variable. */
function withUnseen({ form }: ConnectionKind<Resource>, edited: Raw, live: Raw = {}): Raw {
  const isUnseen = (name: string) =>
    form[name]?.kind === 'secret'
      ? (edited[name] ?? STORED_SECRET) === STORED_SECRET
      : name in live && holdsVariable(edited[name]);
  const unseen = Object.keys(form).filter(isUnseen);
  return { ...edited, ...Object.fromEntries(unseen.map((name) => [name, live[name]])) };
}

/** Opening a dialog fills in defaults and turns numbers into text, which changes nothing. */
function sameSettings({ form }: ConnectionKind<Resource>, a: Raw, b: Raw): boolean {
  return isDeepStrictEqual(parseFields(form, a), parseFields(form, b));
}

/** The editor has filled in the variables that it knows. The rest are as the deployed node has them. */
function withVariables(RED: Red, id: unknown, values: Raw): Raw {
  const node = typeof id === 'string' ? (RED.nodes.getNode(id) ?? undefined) : undefined;
  return substitute(values, (name) =>
    RED.util.getSetting(node, node ? name : name.replace(/^(\$parent\.)+/, '')),
  );
}

function borrower(RED: Red, configs: Raw, releases: Release[]): RouteRequest['borrow'] {
  const resolving = new Set<string>();
  function lookup<R extends Resource>(
    wanted: ConnectionType<R> | undefined,
    id: unknown,
    mayDiffer: readonly string[] = [],
  ): R {
    const known = typeof id === 'string' && Object.hasOwn(configs, id) && !resolving.has(id);
    const config = known ? withVariables(RED, id, parseObject(configs[id], 'configs')) : undefined;
    const kind = findKind(wanted?.type ?? config?.type);
    if (!known || !kind || config?.type !== kind.type) {
      throw invalid(`Choose or add a ${wanted?.type ?? 'bus or link'} first`);
    }
    const running = findRunning(RED, id);
    const live = running?.config.type === kind.type ? running : undefined;
    const edited = withUnseen(kind, config, live?.config);
    const spared = Object.fromEntries(mayDiffer.map((name) => [name, edited[name]]));
    if (live && sameSettings(kind, edited, { ...live.config, ...spared }))
      return live.resource as R;
    resolving.add(id);
    const resource = kind.build(edited, { RED, id, name: '', lookup });
    resolving.delete(id);
    releases.push(async () => resource.close?.());
    return resource as R;
  }
  return (kind, id, mayDiffer) => {
    const resource = lookup(kind, id, mayDiffer);
    releases.push(resource.connection.retain());
    return resource;
  };
}

async function serve(RED: Red, route: Routes[string], body: unknown): Promise<unknown> {
  if (running >= REQUEST_LIMIT) {
    throw new HardwareError('QUEUE_FULL', 'Too many searches are running: try again shortly');
  }
  const { id, values = {}, configs = {} } = parseObject(body ?? {}, 'The request');
  const releases: Release[] = [];
  const ended = new AbortController();
  const request = {
    values: withVariables(RED, id, parseObject(values, 'values')),
    signal: ended.signal,
    borrow: borrower(RED, parseObject(configs, 'configs'), releases),
  };
  running++;
  try {
    const late = () => new HardwareError('TIMEOUT', `No answer within ${DEADLINE / 1000} s`);
    return await withDeadline(Promise.resolve(route(request)), DEADLINE, late);
  } finally {
    ended.abort();
    for (const release of releases.reverse()) await settleWithin(release(), 1000);
    running--;
  }
}

export function addRoutes(RED: Red, routes: Routes): void {
  for (const [name, route] of Object.entries(routes)) {
    // Whoever may deploy a flow may already touch the hardware; a read-only user may not.
    RED.httpAdmin.post(`/hwflow/${name}`, RED.auth.needsPermission('flows.write'), (req, res) => {
      serve(RED, route, req.body)
        .then((result) => res.json(result))
        .catch((failure) => {
          const { code, message } = toHardwareError(failure);
          res.status(code === 'INVALID' ? 400 : 503).json({ code, message });
        });
    });
  }
}

export function addViews(RED: Red, views: Views): void {
  for (const [name, view] of Object.entries(views)) {
    RED.httpAdmin.post(`/hwflow/${name}`, RED.auth.needsPermission('flows.read'), (_, res) =>
      res.json(view()),
    );
  }
}

import { codeOf, HardwareError, messageOf } from '../core/errors';
import { thisPlace } from './place';

/** How to run a command where the packages are installed. */
export function toRun(command: string, { kind } = thisPlace()): string {
  return {
    computer: `Run "${command}" in the Node-RED user folder, then restart Node-RED`,
    container: `Run "${command}" in the container's user folder (in the official image: docker exec -w /data CONTAINER ${command}), then restart the container`,
    'add-on': `Add "cd /config && ${command}" to init_commands in the add-on's configuration, then restart the add-on`,
  }[kind];
}

export function toInstall(name: string, place = thisPlace()): string {
  if (place.kind !== 'add-on') return toRun(`npm install ${name}`, place);
  return `Add ${name} to npm_packages in the add-on's configuration, then restart the add-on`;
}

/** A loader that tries several binaries keeps the system's own words among the error's causes. */
function reasonOf(error: unknown): string {
  const firstLine = (one: unknown) => messageOf(one).trim().split('\n')[0]!;
  for (let cause = (error as Error).cause; cause; cause = (cause as Error).cause) {
    if (!firstLine(cause).startsWith('Cannot find module')) return firstLine(cause);
  }
  return firstLine(error);
}

export type Loaded<T> = { exports: T } | { problem: string; isAbsent?: boolean };

/** A `problem` completes "… needs the package, which". */
export function tryLoading<T>(request: string): Loaded<T> {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return { exports: require(request) as T };
  } catch (error) {
    const reason = reasonOf(error);
    const isAbsent = codeOf(error) === 'MODULE_NOT_FOUND' && reason.includes(`'${request}'`);
    return { problem: isAbsent ? 'is not installed' : `failed to load (${reason})`, isAbsent };
  }
}

export function packageUnusable(name: string, purpose: string, problem: string, remedy: string) {
  const message = `${purpose} needs the package ${name}, which ${problem}. ${remedy}`;
  const state = problem.startsWith('crashes') ? 'crashes' : 'missing';
  return new HardwareError('UNAVAILABLE', message, `${name} ${state}`);
}

/**
 * Loads an optional dependency on first use, so that every node loads without it.
 * `purpose` completes the sentence "… needs the package". `request` may name a file in the package.
 */
export function loadOptional<T>(request: string, purpose: string): T {
  const loaded = tryLoading<T>(request);
  if ('exports' in loaded) return loaded.exports;
  const name = request.split('/', request.startsWith('@') ? 2 : 1).join('/');
  const remedy = loaded.isAbsent ? toInstall(name) : toRun(`npm rebuild ${name}`);
  throw packageUnusable(name, purpose, loaded.problem, remedy);
}

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { mkdir, open, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, HardwareError, messageOf } from '../../core/errors';
import { getOrAdd } from '../../core/maps';
import { settleWithin } from '../../core/time';
import type { NodeContext } from '../shared/define-node';
import type { Red } from '../shared/red';

const FOLDER = 'hardware-state';
/** A stalled disk must not hold up an output. */
const SAVE_DEADLINE = 800;

/** A crash leaves either the old file or the new one. */
async function replaceFile(path: string, text: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const file = await open(`${path}.new`, 'w');
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(`${path}.new`, path);
  // Only this makes the new name outlast a power cut. Windows cannot sync a folder.
  const folder = await open(dirname(path)).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

/** One node's file. It outlives the node, so that a deploy never reads behind a write. */
class StateFile {
  private text: string | undefined;
  private written: string | undefined;
  private writing = Promise.resolve();
  private queued = false;

  constructor(readonly path: string | undefined) {}

  read(): string | undefined {
    try {
      if (this.path) this.text ??= this.written = readFileSync(this.path, 'utf8');
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    }
    return this.text;
  }

  write(text: string): Promise<void> {
    this.text = text;
    if (this.queued) return this.writing;
    this.queued = true;
    const flush = () => this.flush();
    return (this.writing = this.writing.then(flush, flush));
  }

  private async flush(): Promise<void> {
    const { path, text = '' } = this;
    this.queued = false;
    if (path && text !== this.written) await replaceFile(path, text);
    this.written = text;
  }
}

const files = new WeakMap<Red, Map<string, StateFile>>();

function fileOf({ RED, red }: NodeContext): StateFile {
  const userDir = RED.settings.readOnly ? undefined : RED.settings.userDir;
  const name = /^[\w-]{1,100}$/.test(red.id)
    ? red.id
    : createHash('sha256').update(red.id).digest('hex');
  const path = userDir && join(userDir, FOLDER, `${name}.json`);
  const known = getOrAdd(files, RED, () => new Map());
  return getOrAdd(known, red.id, () => new StateFile(path));
}

/**
 * A value that a node keeps across deploys and restarts. `subject` says what it belongs to, such as
 * a line: a node that has been given another subject starts afresh.
 */
export class SavedState<T> {
  readonly restored: T | undefined;
  /** Resolves once the last save has ended. */
  settled = Promise.resolve();
  private readonly file: StateFile;

  constructor(
    private readonly node: NodeContext,
    private readonly subject: string,
    parse: (value: unknown, name: string) => T,
  ) {
    this.file = fileOf(node);
    node.onClose(() => this.settled);
    try {
      const saved = JSON.parse(this.file.read() ?? '{}') as { subject?: string; value?: unknown };
      if (saved.subject === subject) this.restored = parse(saved.value, 'its value');
    } catch (error) {
      node.red.warn(`Starting afresh, as ${this.file.path} cannot be read: ${messageOf(error)}`);
    }
  }

  /** Never fails: a full or read-only disk is reported, and the output goes on working. */
  save(value: T): Promise<void> {
    const { node, subject, file } = this;
    const writing = file.write(JSON.stringify({ subject, value })).catch((error) => {
      const message = `The state was not saved, and will be lost at a restart (${messageOf(error)}). Check that the disk has room and can be written`;
      node.report(new HardwareError('UNAVAILABLE', message, 'state not saved'));
    });
    return (this.settled = settleWithin(writing, SAVE_DEADLINE));
  }
}

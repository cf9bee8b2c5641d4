// The lab's cache, and the parts in it that the scripts in parts/ make.
const { spawn } = require('node:child_process');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../../scripts/sources');

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };

/** `tools` gives the Debian package of each program. */
function requireTools(tools) {
  const has = (tool) => env.PATH.split(':').some((dir) => fs.existsSync(path.join(dir, tool)));
  const missing = Object.keys(tools).filter((tool) => !has(tool));
  if (missing.length === 0) return;
  throw new Error(
    `The lab needs Debian 12 with ${missing.join(', ')}. Install with:\n` +
      `  sudo apt-get install ${missing.map((tool) => tools[tool]).join(' ')}`,
  );
}

/** A folder in the cache, which several checkouts may share through a link. */
function cached(...parts) {
  const cache = path.join(root, '.cache/lab');
  fs.mkdirSync(cache, { recursive: true });
  return path.join(fs.realpathSync(cache), ...parts);
}

/**
 * The folder that parts/<name>.sh fills. It is named after the scripts and the arguments, so a
 * change to them makes a new one, and a checkout without that change keeps its own.
 */
async function part(name, ...args) {
  const scripts = ['debian.sh', `parts/${name}.sh`];
  const texts = scripts.map((script) => fs.readFileSync(path.join(__dirname, script)));
  const version = createHash('sha256')
    .update([...texts, ...args].join())
    .digest('hex');
  const folder = cached(`${name}-${version.slice(0, 8)}`);
  const words = [path.join(__dirname, 'make-part.sh'), folder, name, ...args];
  const [status] = await once(spawn('bash', words, { env, stdio: 'inherit' }), 'exit');
  if (status !== 0) throw new Error(`The lab could not be prepared: parts/${name}.sh failed`);
  return folder;
}

module.exports = { cached, part, requireTools };

const { execFile } = require('node:child_process');
const { promisify } = require('node:util');
const { root } = require('../../scripts/sources');

// `npm run` passes its own settings down, and they would point npm at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_local_prefix|package|lifecycle)/.test(name),
  ),
);

/** As in Node-RED's registry/lib/installer.js. */
const PALETTE = [
  '--no-audit',
  '--no-update-notifier',
  '--no-fund',
  '--save',
  '--save-prefix=~',
  '--omit=dev',
  '--engine-strict',
];

const run = (command, args, cwd, PATH = env.PATH) =>
  promisify(execFile)(command, args, { cwd, env: { ...env, PATH }, maxBuffer: 2 ** 26 });

/** Builds the tarball in a folder, and gives npm's account of it. */
async function pack(folder) {
  const { stdout } = await run('npm', ['pack', '--json', '--pack-destination', folder], root);
  return JSON.parse(stdout.slice(stdout.search(/^\[/m)))[0];
}

module.exports = { env, pack, PALETTE, run };

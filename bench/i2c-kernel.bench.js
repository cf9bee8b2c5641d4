// An I2C register read through Linux, against the i2c-bus package. It runs in the real-kernel lab.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { runInGuest } = require('../test/kernel/host/boot');
const { cached } = require('../test/kernel/host/cache');
const { prepareSystem } = require('../test/kernel/host/systems');

/** It needs a compiler, so it goes into the lab's cache and is no dependency. */
function installRival() {
  const folder = cached('i2c-bus');
  if (fs.existsSync(path.join(folder, 'node_modules/i2c-bus/build/Release/i2c.node'))) return;
  const nodedir = path.resolve(process.execPath, '../..');
  const hasHeaders = fs.existsSync(path.join(nodedir, 'include/node/node.h'));
  const env = hasHeaders ? { ...process.env, npm_config_nodedir: nodedir } : process.env;
  const args = ['install', '--prefix', folder, '--no-audit', '--no-fund', 'i2c-bus@5.2.3'];
  execFileSync('npm', args, { env });
}

async function main() {
  try {
    await prepareSystem();
  } catch (error) {
    return console.log(`  Skipped. ${error.message}`);
  }
  installRival();
  const { status, problem } = await runInGuest(
    'node -r ./test/kernel/guest/sources.js bench/i2c-kernel.guest.js',
  );
  if (status !== 0) throw new Error(problem ?? 'The benchmark failed in the guest');
}

main();

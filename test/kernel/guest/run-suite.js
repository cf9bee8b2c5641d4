// Runs one suite under mocha, and leaves the counts where init finds them.
const fs = require('node:fs');
const path = require('node:path');
require('./sources');

// A system with an older Node.js brings an older mocha.
const loaded = require(require.resolve('mocha', { paths: ['/lab/run/packages', __dirname] }));
const Mocha = loaded.default ?? loaded;

const [suite, grep] = process.argv.slice(2);
const mocha = new Mocha({ timeout: 360_000, slow: 2000, color: false, reporter: 'spec', grep });
mocha.addFile(path.join(__dirname, '../suites', `${suite}.js`));

const runner = mocha.run(() => {
  const { passes, failures } = runner.stats;
  fs.writeFileSync('/lab/run/counts', JSON.stringify({ passed: passes, failed: failures }));
  process.exit(failures ? 1 : 0);
});
// The summary comes too late for a guest that hangs afterwards.
runner.on('fail', (_test, error) => console.log(`      ${error.message.split('\n')[0]}`));

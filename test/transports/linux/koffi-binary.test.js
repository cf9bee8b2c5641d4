const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');
const { root } = require('../../../scripts/sources');

/** The real koffi, but for a crash at the last step of its trial. */
const CRASHING = `module.exports = {
  ...require(${JSON.stringify(require.resolve('koffi'))}),
  errno: () => process.kill(process.pid, 'SIGILL'),
};`;

describe('a koffi binary that crashes', () => {
  it('is explained, and is not loaded', async function () {
    // Only Linux has the devices that need it.
    if (process.platform !== 'linux') this.skip();
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-koffi-'));
    const file = path.join(folder, 'koffi.js');
    fs.writeFileSync(file, CRASHING);
    const program = `const Module = require('node:module');
      const resolve = Module._resolveFilename;
      Module._resolveFilename = (name, ...rest) =>
        resolve.call(Module, name === 'koffi' ? process.argv[1] : name, ...rest);
      require('./src/transports/linux/syscalls').loadSyscalls('I2C').catch(({ code, message }) =>
        console.log(code, message, process.argv[1] in require.cache));`;
    const options = ['-r', 'tsx/cjs', '-e', program, file];
    const { stdout } = await promisify(execFile)(process.execPath, options, { cwd: root }).finally(
      () => fs.rmSync(folder, { recursive: true }),
    );
    assert.match(stdout, /^UNAVAILABLE I2C needs .*koffi.*SIGILL.*npm rebuild koffi.* false$/m);
  }).timeout(60_000);
});

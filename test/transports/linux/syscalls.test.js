const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { loadAddon } = require('../../../src/transports/linux/libc-addon');
const { loadKoffi } = require('../../../src/transports/linux/libc-koffi');
const { runReplacing } = require('../../support/replace-modules');

const { EBADF, ENOTTY } = os.constants.errno;
const [FIONREAD, F_GETFD, O_CLOEXEC] = [0x541b, 1, 0o2000000];

/** The real koffi, but for a crash at the last step of its trial. */
const CRASHING = `module.exports = {
  ...require(${JSON.stringify(require.resolve('koffi'))}),
  errno: () => process.kill(process.pid, 'SIGILL'),
};`;

describe('system calls', function () {
  this.timeout(60_000);
  before(function () {
    // Only Linux has the devices that need them.
    if (process.platform !== 'linux') this.skip();
  });

  for (const [name, load] of [
    ['koffi', async () => (await loadKoffi()).exports],
    ['the addon that gcc builds', loadAddon],
  ]) {
    it(`give results, memory and errors through ${name}`, async () => {
      const libc = await load();
      const later = (...args) => new Promise((done) => libc.ioctlLater(...args, done));
      const ends = new Int32Array(2);
      assert.equal(libc.pipe2(ends, O_CLOEXEC), 0);
      assert.equal(libc.fcntl(ends[0], F_GETFD, 0), 1);
      fs.writeSync(ends[1], 'seven..');

      const memory = Buffer.from(new ArrayBuffer(8));
      assert.equal(await later(ends[0], FIONREAD, memory.subarray(4)), 0);
      assert.equal(memory.toString('hex'), '0000000007000000');
      assert.equal(libc.address(memory.subarray(4)) - libc.address(memory), 4n);
      assert.deepEqual(await Promise.all([later(-1, FIONREAD, memory), later(ends[0], 0, 0)]), [
        -EBADF,
        -ENOTTY,
      ]);
      assert.equal(libc.ioctl(-1, 0, 0), -EBADF);
      assert.equal(libc.dup3(ends[0], ends[1], O_CLOEXEC), ends[1]);
      for (const end of ends) fs.closeSync(end);
    });
  }

  it('ask for gcc where koffi crashes, and start once that is there', async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-koffi-'));
    const file = path.join(folder, 'koffi.js');
    fs.writeFileSync(file, CRASHING);
    const program = `const { ioctl, loadSyscalls } = require('./src/transports/linux/syscalls');
      const { PATH } = process.env;
      process.env.PATH = '/nowhere';
      loadSyscalls('I2C').catch(async ({ code, message }) => {
        process.env.PATH = PATH;
        await loadSyscalls('I2C');
        const failure = await ioctl(-1, 0, 0).catch((error) => error.code);
        console.log(code, message, failure, require.resolve('koffi') in require.cache);
      });`;
    assert.match(
      await runReplacing({ '^koffi$': file }, program).finally(() =>
        fs.rmSync(folder, { recursive: true }),
      ),
      /^UNAVAILABLE I2C needs .*koffi.*SIGILL.*gcc is not installed.* EBADF false$/,
    );
  });
});

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { root } = require('../../../scripts/sources');
const { startNodeRed } = require('../../support/node-red');
const { openPty } = require('../../support/pty');

/** As the binaries for 32-bit Alpine have done: loads well, and crashes as a port opens. */
const CRASHING = `exports.autoDetect = () => ({
  open: async () => process.kill(process.pid, 'SIGSEGV'),
});`;

describe('a serialport binary that crashes', () => {
  it('is explained, leaves a real Node-RED running, and gives way to a sound copy', async function () {
    this.timeout(120_000);
    const userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-'));
    const modules = path.join(userDir, 'node_modules');
    for (const part of ['package.json', 'dist', 'nodes']) {
      const copy = path.join(modules, '@hwflow/node-red-hardware', part);
      fs.cpSync(path.join(root, part), copy, { recursive: true });
    }
    const bindings = '@hwflow/node-red-hardware/dist/node_modules/@serialport/bindings-cpp';
    fs.writeFileSync(path.join(modules, bindings, 'dist/index.js'), CRASHING);
    const pty = await openPty();
    let red;
    try {
      const nodes = [
        { id: 'port', type: 'hw-serial', path: pty.path, timeout: 50 },
        { id: 'write', type: 'hw-serial-write', link: 'port' },
      ];
      red = await startNodeRed(nodes, { userDir });
      await red.status('write', /bindings-cpp crashes/);
      await assert.rejects(red.ask('write', { payload: 'x' }), {
        code: 'UNAVAILABLE',
        message: /SIGSEGV.*npm run rebuild --prefix \S+@serialport\/bindings-cpp/,
      });
      assert.deepEqual(await red.stop(), [0, null]);

      // The Home Assistant add-on has a copy of its own on NODE_PATH.
      const env = { ...process.env, NODE_PATH: path.join(root, 'node_modules') };
      red = await startNodeRed(nodes, { userDir, env });
      await red.status('write', /^connected/);
    } finally {
      await red?.stop();
      await pty.close();
      fs.rmSync(userDir, { recursive: true });
    }
  });
});

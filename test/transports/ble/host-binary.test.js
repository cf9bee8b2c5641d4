const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { openHostedRadio } = require('../../../src/transports/ble/host/client');

const CRASHING = `require('node:fs').appendFileSync(__filename + '.log', 'x');
process.kill(process.pid, 'SIGILL');`;

describe('a Bluetooth library whose binary crashes', () => {
  it('is explained, and is started only once', async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-host-'));
    const file = path.join(folder, 'crash.js');
    fs.writeFileSync(file, CRASHING);
    const { NODE_OPTIONS = '' } = process.env;
    process.env.NODE_OPTIONS = `--require ${JSON.stringify(file)}`;
    try {
      for (let attempt = 0; attempt < 2; attempt++) {
        await assert.rejects(openHostedRadio(0, {}, new AbortController().signal), {
          code: 'UNAVAILABLE',
          message: /SIGILL.*npm run rebuild --prefix \S+\/bluetooth-hci-socket/,
        });
      }
      assert.equal(fs.readFileSync(`${file}.log`, 'utf8'), 'x');
    } finally {
      process.env.NODE_OPTIONS = NODE_OPTIONS;
      fs.rmSync(folder, { recursive: true });
    }
  });
});

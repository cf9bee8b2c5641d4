const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { runReplacing } = require('../../support/replace-modules');

const PROGRAM = `require('./src/transports/usb/library').loadUsb().catch(({ message }) => console.log(message))`;

describe('the usb package, when it does not load', function () {
  this.timeout(60_000);

  it("gives the system's reason for a binary that does not suit", async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-usb-'));
    const binary = path.join(folder, 'usb.node');
    fs.writeFileSync(binary, 'no binary');
    const message = await runReplacing({ '^@node-usb/': binary }, PROGRAM).finally(() =>
      fs.rmSync(folder, { recursive: true }),
    );
    assert.match(message, /failed to load \(.*usb\.node.*\)\. Its binary does not suit/);
    assert.doesNotMatch(message, /npm/);
  });

  it('says how to install a binary that is absent', async () => {
    assert.match(
      await runReplacing({ '^@node-usb/': null }, PROGRAM),
      /binary for this computer is not installed.*npm install usb --include=optional/,
    );
  });
});

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { tryNative } = require('../../src/transports/native-module');
const { loadOptional } = require('../../src/transports/optional-module');

describe('loading a module on first use', () => {
  let folder;
  before(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-native-'))));
  after(() => fs.rmSync(folder, { recursive: true }));

  function moduleOf(name, source) {
    fs.writeFileSync(path.join(folder, `${name}.js`), source);
    return path.join(folder, `${name}.js`);
  }

  it('keeps a module that crashes as it loads out of this process', async () => {
    const name = moduleOf('illegal', "process.kill(process.pid, 'SIGILL')");
    assert.match((await tryNative(name, '')).problem, /crashes on this computer \(SIGILL\)/);
  });

  it('tries a module once, and loads it though the trial throws', async () => {
    const name = moduleOf(
      'sound',
      `exports.use = () => {
        require('node:fs').appendFileSync(__filename + '.log', 'x');
        throw new Error('no device');
      };`,
    );
    const load = () => tryNative(name, 'native.use()');
    const results = [...(await Promise.all([load(), load()])), await load()];
    for (const loaded of results) assert.equal(loaded.exports, require(name));
    assert.equal(fs.readFileSync(`${name}.log`, 'utf8'), 'x');
  });

  it('says which module is missing, or failed to build', () => {
    assert.throws(() => loadOptional('hwflow-absent', 'A test'), {
      code: 'UNAVAILABLE',
      message: /hwflow-absent, which is not installed.*npm install hwflow-absent/,
    });
    const name = moduleOf('unbuilt', "throw new Error('No native build was found')");
    assert.throws(() => loadOptional(name, 'A test'), { message: /No native build.*npm rebuild/ });
  });
});

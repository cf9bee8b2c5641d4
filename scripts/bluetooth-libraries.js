// The files of noble and bleno that go into dist/node_modules. As dependencies they would bring
// about a hundred packages that are never loaded: their build tools, and drivers for other adapters.
const fs = require('node:fs');
const path = require('node:path');

const PACKAGES = ['noble', 'bleno', 'bluetooth-hci-socket'].map((name) => `@stoprocent/${name}`);
/** The code, the licence, the binaries, and what compiles a binary that does not suit. */
const KEPT = /^(index\.js|LICENSE|binding\.gyp|(lib|prebuilds|src|include)\/.*)$/;

/** Gives each file's name and bytes. */
function* bluetoothFiles() {
  for (const name of PACKAGES) {
    const manifest = require.resolve(`${name}/package.json`);
    const folder = path.dirname(manifest);
    const { version, license, repository, main, scripts } = require(manifest);
    const kept = {
      name,
      version,
      license,
      repository,
      main,
      scripts: { rebuild: scripts.rebuild },
    };
    yield [`${name}/package.json`, Buffer.from(JSON.stringify(kept, null, 2))];
    for (const entry of fs.readdirSync(folder, { recursive: true })) {
      const file = path.join(folder, entry);
      if (KEPT.test(entry.replaceAll(path.sep, '/')) && fs.statSync(file).isFile())
        yield [path.join(name, entry), fs.readFileSync(file)];
    }
  }
}

module.exports = { bluetoothFiles };

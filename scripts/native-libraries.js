// The native packages that go into dist/node_modules. As dependencies, noble and bleno would bring
// about a hundred packages that are never loaded. The serial bindings would either be optional, which
// Home Assistant's add-on leaves out, or fail the whole install where they cannot be compiled.
const fs = require('node:fs');
const path = require('node:path');

const PACKAGES = [
  ...['noble', 'bleno', 'bluetooth-hci-socket'].map((name) => `@stoprocent/${name}`),
  '@serialport/bindings-cpp',
];
/** The code, the licence, the binaries, and what compiles a binary that does not suit. */
const KEPT = /^(index\.js|LICENSE|binding\.gyp|dist\/.*\.js|(lib|prebuilds|src|include)\/.*)$/;

/** Gives each file's name and bytes. */
function* nativeFiles() {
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

module.exports = { nativeFiles };

// The two ways to install into Home Assistant's Node-RED add-on, which has musl and no compiler.
// See node-red/Dockerfile and init-customizations/run in github.com/hassio-addons/addon-node-red.
const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { startNodeRed } = require('../support/node-red');
const { openPty } = require('../support/pty');
const { env, pack, PALETTE, run } = require('./npm');

const NPM_PACKAGES = ['--no-optional', '--only=production'];

describe('the Home Assistant add-on', () => {
  let scratch, tarball, npm, node, addOnEnv, pty, red;

  /** This Node.js for musl crashes on the network, so it only runs the packages' install scripts. */
  async function install(cwd, args) {
    const download = [
      'install',
      '--prefer-offline',
      '--no-audit',
      '--ignore-scripts',
      '--libc=musl',
    ];
    await run('npm', [...download, ...args], cwd);
    const rebuild = [npm, 'rebuild', '--offline', '--no-update-notifier'];
    await promisify(execFile)(node, rebuild, { cwd, env: addOnEnv });
  }

  async function startWith(flags) {
    const userDir = fs.mkdtempSync(path.join(scratch, 'user-'));
    fs.writeFileSync(path.join(userDir, 'package.json'), '{"private": true}');
    await install(userDir, [...flags, tarball]);
    const line = { framing: 'line', encoding: 'utf8', suffix: '\\n', timeout: 20_000 };
    const nodes = [
      { id: 'port', type: 'hw-serial', path: pty.path, ...line },
      { id: 'ask', type: 'hw-serial-request', link: 'port' },
      { id: 'bus', type: 'hw-i2c', path: '/dev/i2c-987' },
      { id: 'sensor', type: 'sht31', bus: 'bus' },
    ];
    red = await startNodeRed(nodes, { userDir, execPath: node, env: addOnEnv });
    assert.equal((await red.ask('ask', { payload: 'ping' })).payload, 'ping');
    assert.match(
      fs.readFileSync(`/proc/${red.child.pid}/maps`, 'utf8'),
      /bindings-cpp\.musl\.node/,
    );
    await assert.rejects(red.ask('sensor'), { message: /add-on is given only serial ports/ });
    return userDir;
  }

  before(async function () {
    // The Node.js for musl is made from Debian's packages for this processor.
    if (`${process.platform} ${process.arch}` !== 'linux x64') this.skip();
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-add-on-'));
    await run(path.join(__dirname, 'musl-node.sh'), [], scratch);
    tarball = path.join(scratch, (await pack(scratch)).filename);
    npm = fs.realpathSync((await run('sh', ['-c', 'command -v npm'])).stdout.trim());
    node = path.join(scratch, 'bin/node');
    fs.symlinkSync('/bin/sh', path.join(scratch, 'bin/sh'));
    // LIBC stands for the file /etc/alpine-release.
    addOnEnv = { ...env, PATH: path.dirname(node), LIBC: 'musl', SUPERVISOR_TOKEN: 'test' };
    pty = await openPty({ echo: true });
  });
  afterEach(async () => {
    if (red) assert.deepEqual(await red.stop(), [0, null]);
    red = undefined;
  });
  after(async () => {
    await pty?.close();
    if (scratch) fs.rmSync(scratch, { recursive: true, force: true });
  });

  it('has serial ports when installed from the palette', () => startWith(PALETTE));

  it('has them when installed by npm_packages, which can add an optional package', async () => {
    const userDir = await startWith(NPM_PACKAGES);
    const optional = path.join(userDir, 'node_modules/pngjs');
    assert.equal(fs.existsSync(optional), false);
    await install(userDir, [...NPM_PACKAGES, 'pngjs']);
    assert.equal(fs.existsSync(optional), true);
  });
});

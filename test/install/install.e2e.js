// Installs the package as users do, outside the checkout, and runs the main example.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { nodeTypes, root } = require('../../scripts/sources');
const { readExample, watched } = require('../support/examples');
const { startNodeRed } = require('../support/node-red');
const { env, pack, PALETTE, run } = require('./npm');

const NAME = '@hwflow/node-red-hardware';
/** A plain install on Linux for x64. docs/figures.md has the present figures. */
const MOST = { packages: 25, megabytes: 20 };

describe('installing', () => {
  let scratch, tarball, packed, red;

  function folder(name) {
    const made = path.join(scratch, name);
    fs.mkdirSync(made);
    fs.writeFileSync(path.join(made, 'package.json'), '{"private": true}');
    return made;
  }

  async function install(name, args, PATH) {
    const userDir = folder(name);
    await run('npm', ['install', ...PALETTE, '--prefer-offline', ...args], userDir, PATH);
    return userDir;
  }

  async function assertWorks(userDir, options) {
    const example = readExample('Read a sensor');
    red = await startNodeRed(watched(example), { asIs: true, userDir, ...options });
    const sets = await (
      await fetch(`${red.url}/nodes`, { headers: { accept: 'application/json' } })
    ).json();
    assert.deepEqual(
      sets.filter(({ err }) => err),
      [],
    );
    assert.deepEqual(
      sets
        .filter(({ module }) => module === NAME)
        .flatMap(({ types }) => types)
        .sort(),
      nodeTypes(),
    );
    const { id } = example.find(({ name }) => name === 'climate');
    assert.deepEqual(Object.keys((await red.inbox(id).next()).payload), [
      'temperature',
      'humidity',
    ]);
    assert.equal((await fetch(`${red.url}/resources/${NAME}/editor.js`)).status, 200);
    return sets;
  }

  before(async () => {
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-install-'));
    packed = await pack(scratch);
    tarball = path.join(scratch, packed.filename);
  });
  afterEach(async () => {
    if (red) assert.deepEqual(await red.stop(), [0, null]);
    red = undefined;
  });
  after(() => fs.rmSync(scratch, { recursive: true, force: true }));

  it("meets the scorecard's rules that need no registry or repository", () => {
    const manifest = require('../../package.json');
    const files = packed.files.map((file) => file.path);
    assert.ok(manifest.license && manifest.engines.node && manifest['node-red'].version);
    assert.ok(manifest.name.startsWith('@') && manifest.keywords.includes('node-red'));
    assert.ok(Object.keys(manifest.dependencies ?? {}).length <= 6);
    for (const file of [
      'README.md',
      'LICENSE',
      'examples/Read a sensor.json',
      manifest.main,
      manifest.types,
    ]) {
      assert.ok(files.includes(file), `${file} is not packed`);
    }
    assert.deepEqual(
      files.filter((file) => /^(src|test|demo|bench)\//.test(file)),
      [],
    );
  });

  it("works from the tarball with the palette's flags, beside node-red-node-serialport", async () => {
    const sets = await assertWorks(
      await install('palette', [tarball, 'node-red-node-serialport']),
      { settings: { externalModules: {} } },
    );
    assert.ok(sets.some(({ types }) => types.includes('serial-port')));
  });

  it('works on Node.js 22 with Node-RED 5', async () => {
    const host = folder('node-red-5');
    await run(
      'npm',
      ['install', '--no-audit', '--no-fund', '--prefer-offline', 'node@22', 'node-red@5'],
      host,
    );
    const bin = path.join(host, 'node_modules', 'node', 'bin');
    const userDir = await install('node-22', [tarball], `${bin}${path.delimiter}${env.PATH}`);
    await assertWorks(userDir, { host });
    assert.match(red.log(), /Node-RED version: v5\.[^]*Node\.js +version: v22\./);
  });

  it('works with --ignore-scripts, prebuilt modules included', async () => {
    const userDir = await install('no-scripts', ['--ignore-scripts', tarball]);
    await assertWorks(userDir);
    const requests = [
      'koffi',
      'usb',
      '@serialport/bindings-cpp',
      '@stoprocent/noble/lib/hci-socket/bindings',
      '@stoprocent/bleno/lib/hci-socket/bindings',
    ];
    const program = `const load = module.constructor.createRequire(require.resolve('${NAME}'));
      for (const request of process.argv.slice(1)) load(request);`;
    await run(process.execPath, ['-e', program, ...requests], userDir);
  });

  it('brings few packages, none of them deprecated, and compiles nothing', async () => {
    const modules = path.join(await install('plain', [tarball]), 'node_modules');
    const packages = Object.entries(require(path.join(modules, '.package-lock.json')).packages);
    const files = fs.readdirSync(modules, { recursive: true });
    const sizes = files.map((file) => fs.lstatSync(path.join(modules, file)));
    const megabytes = sizes.reduce((sum, one) => sum + (one.isFile() ? one.size : 0), 0) / 1e6;
    console.log(`      ${packages.length} packages, ${megabytes.toFixed(1)} MB`);
    assert.ok(packages.length <= MOST.packages, packages.map(([name]) => name).join('\n'));
    assert.ok(megabytes <= MOST.megabytes);
    assert.deepEqual(
      packages.filter(([name, { deprecated }]) => deprecated || /usocket|patch-package/.test(name)),
      [],
    );
    assert.deepEqual(
      files.filter((file) => /build[\\/]Release/.test(file)),
      [],
    );
    // Where a package that is not optional cannot run its script, nothing is installed at all.
    assert.deepEqual(
      packages.filter(([, { hasInstallScript, optional }]) => hasInstallScript && !optional),
      [],
    );
    for (const name of ['noble', 'bindings-cpp']) {
      for (const system of ['darwin-x64+arm64', 'win32-x64'])
        assert.ok(files.some((file) => file.includes(`${name}/prebuilds/${system}/`)));
    }
  });

  it('takes one version of koffi, which has a binary for 32-bit ARM', () => {
    // Its versions 3.0 and 3.1 have none, so a range could lose it again.
    const { version, optionalDependencies } = JSON.parse(
      fs.readFileSync(path.join(root, 'node_modules/koffi/package.json')),
    );
    assert.equal(require('../../package.json').optionalDependencies.koffi, version);
    assert.ok('@koromix/koffi-linux-arm' in optionalDependencies);
  });

  it('works with --omit=optional, says what is missing, and is a typed library', async () => {
    const userDir = await install('no-optional', ['--omit=optional', tarball]);
    await assertWorks(userDir);
    await red.redeploy(
      watched([
        { id: 'tab', type: 'tab' },
        { id: 'link', type: 'hw-usb', vendorId: '0xffff', productId: '0xffff' },
        { id: 'read', type: 'hw-usb-read', link: 'link', z: 'tab', x: 1, y: 1, wires: [] },
      ]),
    );
    const { error } = await red.errors.next();
    assert.equal(error.code, 'UNAVAILABLE');
    assert.match(error.message, /npm install usb/);

    const program = `import { openChip, type I2c } from '${NAME}';
      const i2c: I2c = { transfer: async () => Buffer.from('beef92beef92', 'hex') };
      const { temperature }: Record<string, number> = await (await openChip('sht31', { i2c })).read();
      console.log(temperature.toFixed(1));`;
    fs.writeFileSync(path.join(userDir, 'program.mts'), program);
    const types = ['--typeRoots', path.join(root, 'node_modules', '@types'), '--types', 'node'];
    await run(
      process.execPath,
      [
        require.resolve('typescript/bin/tsc'),
        '--strict',
        '--module',
        'nodenext',
        ...types,
        'program.mts',
      ],
      userDir,
    );
    assert.equal((await run(process.execPath, ['program.mjs'], userDir)).stdout, '85.5\n');
  });

  it('works from a git URL', async () => {
    await assertWorks(await install('git', [`git+${pathToFileURL(root)}`]));
  });
});

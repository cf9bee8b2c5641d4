// A real Node-RED on a real /dev/gpiochipN, which gpio-sim provides.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { linuxChip } = require('../../../src/transports/gpio/linux');
const { replacing } = require('../../support/replace-modules');
const { delay, until } = require('../../support/wait');
const { startGpio } = require('../rigs/gpio');
const { groupId, startLabNodeRed } = require('../rigs/node-red');
const { openFiles } = require('../rigs/system');

const reader = (more) => ({
  id: 'in',
  type: 'hw-gpio-read',
  gpio: 'gpio',
  line: 'BUTTON',
  ...more,
});
const writer = (more) => ({ id: 'out', type: 'hw-gpio-write', gpio: 'gpio', line: 4, ...more });

describe('GPIO in Node-RED, without root rights', () => {
  let chip, red, config;

  function allow(group = 'gpio') {
    fs.chownSync(chip.path, 0, groupId(group));
    fs.chmodSync(chip.path, 0o660);
  }

  async function deploy(...nodes) {
    await red.redeploy([config, ...nodes]);
    for (const inbox of [red.errors, red.outputs('in')]) inbox.skip();
  }

  /** Reads once, so that the line is held and earlier messages are passed over. */
  async function settled() {
    const { payload } = await red.ask('in');
    red.outputs('in').skip();
    return payload;
  }

  const nextLevel = async () => (await red.outputs('in').next()).payload;
  const levels = async (...lines) => (await Promise.all(lines.map(chip.level))).join('');
  const descriptors = async () =>
    (await openFiles(red.child.pid)).filter((file) => /gpio/.test(file));

  before(async () => {
    chip = await startGpio({ lines: 40, label: 'header', names: { 3: 'BUTTON' } });
    allow();
    config = { id: 'gpio', type: 'hw-gpio', path: chip.path };
    red = await startLabNodeRed([], {
      asUser: true,
      group: 'gpio',
      coreNodes: ['common', 'storage'],
    });
  });
  after(() => red.stop());

  it('writes a line and a masked group, from their initial levels', async () => {
    await deploy(
      writer({ activeLow: true }),
      writer({ id: 'group', line: '7,5,6', initial: '0b001' }),
    );
    await until(async () => (await levels(4, 7, 5, 6)) === '1100');
    await red.ask('out', { payload: 'ON' });
    await red.ask('group', { payload: 0b110, mask: 0b101 });
    assert.equal(await levels(4, 7, 5, 6), '0001');
  });

  it('keeps the level that a line has, and ends a pulse', async () => {
    await chip.pull(8, true);
    await deploy(writer({ line: '8,9', initial: 'keep' }));
    await red.ask('out', { payload: 0b10, mask: 0b10, pulse: 1500 });
    assert.equal(await levels(8, 9), '11');
    await until(async () => (await levels(8, 9)) === '10');
  });

  it('sets the bias, and sends edges in order', async () => {
    await deploy(reader({ bias: 'pull-up', activeLow: true }));
    assert.equal(await settled(), 0);
    assert.equal(await chip.bias(3), 'pull-up');
    for (const level of [0, 1, 0, 1]) {
      await chip.pull(3, level);
      const { payload, edge } = await red.outputs('in').next();
      assert.deepEqual([payload, edge], level ? [0, 'falling'] : [1, 'rising']);
    }
  });

  it('debounces', async () => {
    await deploy(reader({ bias: 'pull-down', debounce: 1500 }));
    await settled();
    const before = red.outputs('in').all.length;
    for (const level of [1, 0, 1, 0, 1]) await chip.pull(3, level);
    assert.equal(await nextLevel(), 1);
    for (const level of [0, 1]) await chip.pull(3, level);
    await delay(2000);
    assert.equal(red.outputs('in').all.length, before + 1);
  });

  it('tells how many edges it lost while it could not run, and ends on the right level', async () => {
    await deploy(reader({ bias: 'pull-down', edge: 'rising' }));
    await settled();
    red.child.kill('SIGSTOP');
    for (let edge = 1; edge <= 1101; edge++) await chip.pull(3, edge % 2);
    red.child.kill('SIGCONT');
    assert.match((await red.errors.next()).error.message, /77 edges were lost/);
    await red.outputs('in').take(512);
    await red.status('in', /^1$/);
  });

  it('lets go of its lines at once on a redeploy', async () => {
    for (let round = 0; round < 4; round++) {
      await red.redeploy([config, round % 2 ? reader() : writer({ line: 3, safe: 'off' })]);
      await red.ask(round % 2 ? 'in' : 'out', { payload: 1 });
    }
    await red.redeploy([]);
    assert.deepEqual(await descriptors(), []);
    assert.deepEqual(
      red.errors.all.filter(({ error }) => /held by/.test(error.message)),
      [],
    );
  });

  it('names another program that holds a line, lists it, and takes the line once it is free', async () => {
    const other = linuxChip(chip.path).claim({
      lines: [4],
      holder: 'elsewhere',
      direction: 'input',
    });
    await other.read();
    await deploy(writer({ initial: 1 }));
    await assert.rejects(red.ask('out', { payload: 1 }), {
      message: /line 4 is held by "Node-RED elsewhere"/,
    });
    const lines = await red.route('gpio-lines', { gpio: 'gpio' }, [config]);
    assert.deepEqual(
      lines.slice(3, 5).map(({ label, detail }) => [label, detail]),
      [
        ['3: BUTTON', 'free'],
        ['4', 'held by "Node-RED elsewhere"'],
      ],
    );
    assert.deepEqual(await red.route('gpio-chips'), [
      { label: chip.path, detail: 'header, 40 lines', set: { path: 'header' } },
    ]);
    await other.release();
    await until(() => chip.level(4));
  });

  it('still does file work while it watches 32 lines', async () => {
    const readers = Array.from({ length: 32 }, (_, line) =>
      reader({ id: `in${line}`, line, bias: 'pull-down' }),
    );
    const file = {
      id: 'file',
      type: 'file in',
      filename: '/proc/version',
      filenameType: 'str',
      format: 'utf8',
    };
    await deploy(...readers, file);
    for (const { id } of readers) await red.ask(id);
    assert.match((await red.ask('file')).payload, /^Linux/);
    for (const { id, line } of readers) {
      await chip.pull(line, true);
      assert.equal((await red.outputs(id).next(({ edge }) => edge)).payload, 1);
    }
  });

  it('turns a line around for a DHT22, and says that none answers', async () => {
    await deploy({
      id: 'dht',
      type: 'sensor-read',
      gpio: 'gpio',
      chip: 'dht22',
      settings: { line: 35 },
    });
    await assert.rejects(red.ask('dht'), { code: 'NOT_FOUND', message: /no answer/ });
  });

  it('finds its chip by label again after it was unplugged', async () => {
    config = { ...config, path: 'HEADER' };
    await deploy(reader({ bias: 'pull-down' }), writer());
    await settled();
    await red.ask('out', { payload: 1 });
    await chip.unplug();
    await assert.rejects(red.ask('out', { payload: 0 }), { code: /DISCONNECTED|NOT_FOUND/ });
    await until(async () => (await descriptors()).length === 0, 'the descriptors to close');
    await chip.plug();
    allow();
    await until(() => chip.level(4));
    await settled();
    await chip.pull(3, true);
    assert.equal(await nextLevel(), 1);
  });

  it('names the group that it lacks', async () => {
    await deploy();
    allow('root');
    await deploy(writer());
    await assert.rejects(red.ask('out', { payload: 1 }), {
      code: 'PERMISSION',
      message: /gpio group/,
    });
    allow();
  });

  it('exits on Ctrl-C while it watches a line', async () => {
    await deploy(reader());
    await settled();
    assert.deepEqual(await red.stop(), [0, null]);
  });
});

describe('GPIO in a Node-RED that lacks koffi and gcc', () => {
  it('says what is missing, and fails the write', async () => {
    const chip = await startGpio();
    const hook = '/tmp/without-koffi.js';
    fs.writeFileSync(hook, replacing({ '^koffi$': null }));
    const nodes = [{ id: 'gpio', type: 'hw-gpio', path: chip.path }, writer()];
    const env = { ...process.env, PATH: '/nowhere' };
    const red = await startLabNodeRed(nodes, { execArgv: ['-r', hook], env });
    try {
      await assert.rejects(red.ask('out', { payload: 1 }), {
        code: 'UNAVAILABLE',
        message: /needs the package koffi, which is not installed.*install gcc.*npm install koffi/,
      });
      await red.status('out', /koffi missing/);
      assert.equal(await chip.level(4), 0);
    } finally {
      await red.stop();
    }
  });
});

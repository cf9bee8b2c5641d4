// What each real backend must do, with its central on one controller and its peripheral on the other.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { until } = require('../support/wait');
const { startBluetooth } = require('./rigs/bluetooth');
const { list, readText, run } = require('./rigs/system');

const SERVICES = [
  {
    uuid: 'fff0',
    characteristics: [
      { uuid: 'fff1', properties: ['write', 'writeWithoutResponse'] },
      { uuid: 'fff2', properties: ['read', 'notify'], value: 'first' },
      { uuid: 'fff3', properties: ['indicate'] },
    ],
  },
  {
    uuid: '180f',
    characteristics: [{ uuid: '2a19', properties: ['read', 'notify'], value: [77] }],
  },
];

const adapterNode = (id, backend, { name }) => ({
  id,
  type: 'hw-ble-adapter',
  backend,
  adapterId: name,
});

const isLinked = async () => /handle/.test(await run('hcitool', 'con'));

async function hostProcesses() {
  const found = [];
  for (const pid of (await list('/proc')).map(Number).filter(Boolean)) {
    const command = await readText(`/proc/${pid}/cmdline`).catch(() => '');
    if (command.includes('ble-host.js')) found.push(pid);
  }
  return found;
}

/** A flow that starts before there is any adapter. */
const EARLY_FLOW = [
  { id: 'early', type: 'hw-ble-adapter' },
  { id: 'waiting', type: 'ble-scan', adapter: 'early' },
];

function linkNodes(link) {
  const pair = { writeCharacteristic: 'fff1', readCharacteristic: 'fff2' };
  const timeouts = { timeout: 30_000, connectTimeout: 20_000 };
  return [
    {
      id: 'link',
      type: 'hw-ble-device',
      adapter: 'near',
      encoding: 'utf8',
      ...timeouts,
      ...pair,
      ...link,
    },
    { id: 'control', type: 'hw-link-control', link: 'link' },
    ...['read', 'write', 'request', 'services'].map((id) => ({
      id,
      type: `hw-ble-${id}`,
      link: 'link',
    })),
  ];
}

/** `lab.red` runs EARLY_FLOW in a process group of its own, and `lab.power(adapter, on)` is the
 * switch. The tests build on each other. */
function scenarios(backend, lab) {
  const adapters = () => [
    adapterNode('near', backend, lab.adapters[0]),
    adapterNode('far', backend, lab.adapters[1]),
  ];
  const server = (more) => ({
    id: 'server',
    type: 'hw-ble-peripheral',
    adapter: 'far',
    localName: 'Läb',
    services: SERVICES,
    encoding: 'utf8',
    ...more,
  });
  const scanner = { id: 'scan', type: 'ble-scan', adapter: 'near', duplicates: true };
  const central = () => [
    ...adapters(),
    scanner,
    ...linkNodes({ service: 'fff0' }),
    { id: 'commands', type: 'hw-ble-write', link: 'link', response: 'without' },
    { id: 'indications', type: 'hw-ble-read', link: 'link', characteristic: 'fff3' },
    { id: 'descriptors', type: 'hw-ble-descriptor', link: 'link' },
    {
      id: 'subscription',
      type: 'hw-ble-descriptor',
      link: 'link',
      operation: 'read',
      descriptor: '2902',
    },
    { id: 'battery', type: 'hw-ble-read', link: 'link', characteristic: '2a19' },
  ];
  const vblackFlow = () => [
    ...adapters(),
    server({ preset: 'vblack', localName: '' }),
    linkNodes({ writeCharacteristic: '', readCharacteristic: '', localName: 'V-BLACK' })[0],
    { id: 'vblack', type: 'hw-vblack', link: 'link' },
  ];
  const arrives = (id, text) => lab.red.outputs(id).next(({ payload }) => payload === text);
  const stateIs = (wanted) =>
    until(() => lab.red.statuses('write').at(-1)?.state === wanted, `the link to be ${wanted}`);

  /** A write, and a notification in reply. */
  async function exchange(word) {
    // A peer that is just starting can be reached before it has all its services.
    const complete = ({ payload }) =>
      payload.some(({ uuid }) => uuid === 'fff0') && payload.some(({ uuid }) => uuid === '180f');
    await until(async () => complete(await lab.red.ask('services')), 'the services');
    const reply = lab.red.ask('request', { payload: word });
    await Promise.race([reply, arrives('server', word)]);
    lab.red.send('server', { payload: `re: ${word}` });
    assert.equal((await reply).payload, `re: ${word}`);
  }

  async function plugIn() {
    ({ adapters: lab.adapters, stop: lab.unplug } = await startBluetooth());
    for (const adapter of lab.adapters) await lab.power(adapter, true);
  }

  return {
    adapters,
    exchange,
    server,
    flow: () => [...central(), server()],
    first() {
      it('waits for an adapter that comes late, with the backend on auto', async () => {
        await lab.red.status('waiting', /no adapter/);
        await plugIn();
        await until(() => lab.red.statuses('waiting').at(-1).state === 'connected');
      });

      it('scans', async () => {
        await lab.red.redeploy([...adapters(), scanner, server()]);
        const { payload } = await lab.red.outputs('scan').next((msg) => msg.payload.name === 'Läb');
        assert.equal(payload.address, lab.adapters[1].address.toLowerCase());
        assert.deepEqual(payload.services, ['fff0']);
      });

      it('scans passively where the backend can, and says so where it cannot', async () => {
        await lab.red.redeploy([...adapters(), { ...scanner, passive: true }, server()]);
        lab.red.outputs('scan').skip();
        const { payload } = await lab.red.outputs('scan').next();
        assert.deepEqual(payload.services, ['fff0']);
        // The name is in the scan response, which a passive scan never asks for.
        if (backend === 'noble') assert.equal(payload.name, undefined);
        else await lab.red.status('scan', /cannot be passive/);
        await lab.red.redeploy([...adapters(), scanner, server()], 'nodes');
      });

      it("serves the dialogs' searches", async () => {
        const address = lab.adapters[1].address.toLowerCase();
        assert.deepEqual(
          (await lab.red.route('ble-adapters')).map(({ label }) => label),
          lab.adapters.map(({ name }) => name),
        );
        const [found] = await lab.red.route('ble-devices', { adapter: 'near' }, adapters());
        assert.deepEqual([found.label, found.set], ['Läb', { address }]);
        const tree = await lab.red.route('ble-gatt', { adapter: 'near', address }, adapters());
        assert.ok(tree.some(({ name }) => name === 'Battery'));
      });

      it('connects, and lists the services', async () => {
        await lab.red.redeploy([...central(), server()], 'nodes');
        const { payload, packetSize } = await lab.red.ask('services');
        const { characteristics } = payload.find(({ uuid }) => uuid === 'fff0');
        assert.deepEqual(
          characteristics,
          SERVICES[0].characteristics.map(({ uuid, properties }) => ({ uuid, properties })),
        );
        assert.ok(packetSize > 20);
      });

      it('reads, and takes no read for a notification', async () => {
        assert.deepEqual((await lab.red.ask('battery')).payload, { battery: 77 });
        assert.equal((await lab.red.ask('read')).payload, 'first');
        await exchange('flush');
        assert.equal(lab.red.outputs('read').all.length, 1);
      });

      it('writes with and without response, in order, split to the MTU', async () => {
        const { packetSize } = await lab.red.ask('services');
        const long = '0123456789'.repeat(130);
        const words = Array.from({ length: 40 }, (_, at) => `word ${at}`);
        for (const id of ['write', 'commands']) {
          lab.red.outputs('server').skip();
          for (const payload of [...words, long]) lab.red.send(id, { payload });
          const count = words.length + Math.ceil(long.length / packetSize);
          const writes = await lab.red.outputs('server').take(count);
          const texts = writes.map(({ payload }) => payload);
          assert.deepEqual(texts.slice(0, words.length), words);
          assert.equal(texts.slice(words.length).join(''), long);
          assert.equal(writes[0].central, lab.adapters[0].address.toLowerCase());
        }
      });

      it('gets notifications and indications, long ones too', async () => {
        const long = 'abcdefghij'.repeat(110);
        for (const [id, characteristic] of [
          ['read', 'fff2'],
          ['indications', 'fff3'],
        ]) {
          lab.red.outputs(id).skip();
          lab.red.send('server', { characteristic, payload: long });
          let text = '';
          while (text.length < long.length) text += (await lab.red.outputs(id).next()).payload;
          assert.equal(text, long);
        }
        lab.red.send('server', { characteristic: '2a19', payload: [12] });
        await lab.red.outputs('battery').next(({ payload }) => payload.battery === 12);
      });

      it('reads a value that is longer than a packet', async () => {
        const value = 'x'.repeat(511) + 'y';
        lab.red.send('server', { characteristic: 'fff2', payload: value });
        assert.equal((await lab.red.ask('read')).payload, value);
      });

      it('lists and reads descriptors', async () => {
        const listed = await lab.red.ask('descriptors');
        assert.ok(listed.payload.some(({ uuid }) => uuid === '2902'));
        assert.equal((await lab.red.ask('subscription')).payload, '\x01\x00');
      });

      it('disconnects and connects on command', async () => {
        await lab.red.ask('control', { payload: 'disconnect' });
        await until(async () => !(await isLinked()), 'the controller to disconnect');
        await lab.red.ask('control', { payload: 'connect' });
        await exchange('on command');
      });

      it('recovers from a restart of the peer', async () => {
        await lab.red.redeploy(central(), 'nodes');
        await stateIs('disconnected');
        await lab.red.redeploy([...central(), server()], 'nodes');
        await exchange('after the restart');
      });

      it('recovers from the adapter going down and up', async () => {
        await lab.power(lab.adapters[0], false);
        await lab.red.status('write', /adapter off/);
        await lab.power(lab.adapters[0], true);
        await exchange('after the outage');
      });

      it('recovers from unplugging', async () => {
        await lab.unplug();
        // Linux gives a controller another number while a socket still holds its old one.
        for (const id of ['scan', 'server']) await lab.red.status(id, /no adapter/);
        await plugIn();
        await exchange('after the replug');
      });
    },
    last() {
      it('lets hw-vblack configure the V-BLACK preset', async () => {
        await lab.red.redeploy(vblackFlow());
        await lab.red.ask(
          'vblack',
          { command: 'set', payload: { minThreshold: 900, gain: 33 } },
          2,
        );
        const { payload } = await lab.red.ask('vblack', { command: 'get' }, 2);
        assert.deepEqual(payload, { minThreshold: 900, maxThreshold: 4000, gain: 33 });
        lab.red.send('server', { payload: { vibration: 3100 } });
        await lab.red.outputs('vblack').next((msg) => msg.payload.vibration === 3100);
        await lab.red.outputs('vblack', 1).next();
      });

      it('answers the first message after a full deploy', async () => {
        await lab.red.redeploy(vblackFlow());
        assert.equal((await lab.red.ask('vblack', { command: 'get' }, 2)).payload.gain, 128);
      });

      it('ends cleanly on Ctrl-C, and lets go of the device', async () => {
        const { child } = lab.red;
        assert.ok(await isLinked());
        const exited = once(child, 'exit');
        process.kill(-child.pid, 'SIGINT');
        assert.deepEqual(await exited, [0, null]);
        assert.doesNotMatch(lab.red.log(), /Uncaught|Error stopping|timed out/);
        await until(async () => !(await isLinked()), 'the controller to disconnect');
        await until(async () => (await hostProcesses()).length === 0, 'the host processes to end');
      });
    },
  };
}

/** Prints what a failed test leaves behind, and spares the later ones their long waits. */
function explainFailures(lab) {
  let failures = 0;
  beforeEach(function () {
    if (failures >= 2) this.skip();
  });
  afterEach(function () {
    if (this.currentTest.state !== 'failed') return;
    failures++;
    const statuses = lab.red.inbox('statuses').all.slice(-20);
    console.log(statuses.map(({ status }) => `${status.source.id}: ${status.text}`).join('\n'));
    console.log(lab.red.log().slice(-600), lab.control?.output().slice(-2000) ?? '');
  });
}

module.exports = { EARLY_FLOW, explainFailures, hostProcesses, isLinked, linkNodes, scenarios };

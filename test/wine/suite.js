// A real Node-RED on Node.js for Windows. run.js starts this under Wine, and plays its ports.
const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const { startLabNodeRed } = require('../kernel/rigs/node-red');
const { assertNear } = require('../support/assert-near');
const { CHIPS, allConnected, firmataFlow } = require('../support/firmata-flow');
const { HOST, eachLine, startPeer, stopPeers } = require('../support/tcp-peer');
const { until } = require('../support/wait');

const LINES = { framing: 'line', encoding: 'utf8', suffix: '\\n' };

/** Wine 8 fails a connection for which keepalive is set before it is made, as `fetch` does. */
async function fetchWithoutKeepAlive() {
  await fetch('data:,');
  const key = Symbol.for('undici.globalDispatcher.1');
  globalThis[key] = new globalThis[key].constructor({ connect: { keepAlive: false } });
}

describe(`Node.js ${process.version} for Windows, under Wine`, () => {
  let red;
  const ask = async (id, msg) => (await red.ask(id, msg)).payload;

  async function request(bus, settings, payload) {
    await red.redeploy([
      { id: 'link', type: `hw-${bus}`, timeout: 60_000, ...settings },
      { id: bus, type: `hw-${bus}-request`, link: 'link' },
    ]);
    return ask(bus, { payload });
  }

  before(async () => {
    assert.equal(process.platform, 'win32');
    await fetchWithoutKeepAlive();
    red = await startLabNodeRed([], { userDir: process.env.USER_DIR });
  });
  afterEach(stopPeers);
  after(() => red?.stop());

  it('loads every node', async () => {
    const response = await fetch(`${red.url}/nodes`, { headers: { accept: 'application/json' } });
    const ours = (await response.json()).filter(({ module }) => module.startsWith('@hwflow/'));
    const expected = Object.keys(require('../../package.json')['node-red'].nodes);
    assert.deepEqual(ours.flatMap(({ types, err }) => err ?? types).sort(), expected.sort());
  });

  it('talks on a COM port, and again after a deploy', async () => {
    for (const path of ['COM12', 'com12']) {
      assert.equal(await request('serial', { ...LINES, path }, path), path);
    }
  });

  it('says that a COM port is not there', async () => {
    await red.redeploy([
      { id: 'link', type: 'hw-serial', path: 'COM99' },
      { id: 'control', type: 'hw-link-control', link: 'link' },
    ]);
    const error = await until(async () => (await ask('control', { payload: 'status' })).error);
    assert.equal(error.code, 'NOT_FOUND', error.message);
  });

  it('reads an I2C sensor through a Firmata board on a COM port', async () => {
    await red.redeploy(firmataFlow({ type: 'hw-serial', path: 'COM13', baudRate: 57_600 }));
    await allConnected(red);
    assertNear(await ask('sht31'), CHIPS[0].values, 0.01);
  });

  it('has a TCP request answered', async () => {
    const { port } = await startPeer(eachLine((line, socket) => socket.write(`got:${line}\n`)));
    assert.equal(await request('tcp', { ...LINES, host: HOST, port }, 'hello'), 'got:hello');
  });

  it('has a UDP request answered', async () => {
    const peer = dgram.createSocket('udp4', (text, { port }) =>
      peer.send(`got:${text}`, port, HOST),
    );
    await once(peer.bind(0, HOST), 'listening');
    const { port } = peer.address();
    assert.equal(
      await request('udp', { encoding: 'utf8', host: HOST, port }, 'hello'),
      'got:hello',
    );
    peer.close();
  });

  it("reads a simulated sensor, and says that the computer's own I2C needs Linux", async () => {
    const chips = [{ chip: 'sht31', values: { temperature: 25, humidity: 40 } }];
    await red.redeploy([
      { id: 'simulator', type: 'hw-i2c', backend: 'simulated', chips },
      { id: 'own', type: 'hw-i2c' },
      { id: 'simulated', type: 'sensor-read', bus: 'simulator', chip: 'sht31' },
      { id: 'real', type: 'sensor-read', bus: 'own', chip: 'sht31' },
    ]);
    assertNear(await ask('simulated'), chips[0].values, 0.01);
    await assert.rejects(ask('real'), { code: 'UNAVAILABLE', message: /Linux/ });
  });
});

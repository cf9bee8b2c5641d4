const assert = require('node:assert/strict');
const { selfSigned } = require('../../support/certificate');
const { dial, freePort, startPeer } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');
const { startSecure, startTcp, stopAll } = require('./link-flow');

const device = selfSigned('device');
const stranger = selfSigned('stranger');

describe('hw-tcp with TLS', () => {
  afterEach(stopAll);

  it('talks to a server that it trusts, and closes with no lost bytes', async () => {
    const peer = await startPeer((socket) => socket.pipe(socket), { secure: device });
    const flow = await startSecure({ port: peer.port, closeAfterSend: true }, { ca: device.cert });
    assert.equal(await flow.request('hello'), 'hello');
    await flow.write(Buffer.alloc(500_000));
    await until(() => peer.sockets[1]?.readableEnded);
    assert.equal(peer.sockets[1].bytes().length, 500_001);
  });

  it('sends nothing to a server that it does not trust', async () => {
    const peer = await startPeer(undefined, { secure: stranger });
    const flow = await startSecure({ port: peer.port }, { ca: device.cert });
    await flow.status('write', /TLS failed/);
    const refused = flow.request('secret', { timeout: 20 });
    await assert.rejects(refused, { code: 'PERMISSION', message: /certificate/ });
    assert.equal(peer.bytes().length, 0);
  });

  it('takes false as text for no TLS, and says what true lacks', async () => {
    const refused = await startTcp({ port: await freePort(), tls: true });
    await assert.rejects(refused.write('x'), /must name a tls-config node/);
    await stopAll();
    const plain = await startPeer();
    await (await startTcp({ port: plain.port, tls: 'False' })).write('hello');
    await plain.got('hello');
  });

  it('gives up on a peer that never answers the handshake', async () => {
    const peer = await startPeer();
    const flow = await startSecure({ port: peer.port, timeout: 50 }, {});
    assert.match((await flow.errors.next()).error.message, /did not open within 50 ms/);
    await until(() => peer.sockets[0]?.closed);
  });

  it('serves only clients that have its certificate', async () => {
    const port = await freePort();
    const link = { mode: 'server', port, requireClientCertificate: true };
    const flow = await startSecure(link, { ...device, ca: device.cert });
    await flow.connected();
    const trust = { ca: device.cert, servername: 'device' };
    for (const client of [await dial(port), await dial(port, { ...trust, ...stranger })]) {
      client.write('let me in\n');
      await until(() => client.closed);
    }
    const client = await dial(port, { ...trust, ...device });
    client.write('hello\n');
    const { payload, session } = await flow.outputs('read').next();
    await flow.write(`${payload} back`, { session });
    await client.got('hello back\n');
  });

  it('refuses settings that cannot work', async () => {
    for (const [secrets, message] of [
      [{}, /needs a certificate/],
      [{ cert: device.cert, key: stranger.key }, /key or passphrase is wrong/],
    ]) {
      const flow = await startSecure({ mode: 'server', port: await freePort() }, secrets);
      await assert.rejects(flow.write('x'), { code: 'INVALID', message });
      await stopAll();
    }
  });
});

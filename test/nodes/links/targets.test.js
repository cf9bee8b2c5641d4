const assert = require('node:assert/strict');
const { eachLine, freePort, HOST, startPeer } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');
const { LINES, startTcp, stopAll } = require('./link-flow');

const to = ({ port }) => ({ host: HOST, port });

describe('a TCP link with no host of its own', () => {
  afterEach(stopAll);

  it('prints each job on its own printer, and none on another when that is off', async () => {
    const [a, b, off] = [await startPeer(), await startPeer(), { port: await freePort() }];
    const flow = await startTcp({ host: '', port: b.port, timeout: 60_000 });
    flow.send('write', { payload: 'kept', ...to(off) });
    await Promise.all([
      flow.write('a1', to(a)),
      flow.write('b', { host: HOST }),
      flow.write('a2', to(a)),
    ]);
    await Promise.all([a.got('a1a2'), b.got('b')]);
    assert.equal((await flow.control('status')).queued, 1);
    await (await startPeer(undefined, off)).got('kept');
    assert.deepEqual([a.sockets.length, flow.errors.all], [1, []]);
  });

  it('names the device of each unasked frame, and lets go of it when idle', async () => {
    const peer = await startPeer(eachLine((line, socket) => socket.write(`re ${line}\nevent\n`)));
    const flow = await startTcp({ host: '', ...LINES, idleTimeout: 20 });
    assert.equal(await flow.request('a', to(peer)), 're a');
    const { payload, host, port } = await flow.outputs('read').next();
    assert.deepEqual([payload, host, port], ['event', HOST, peer.port]);
    await until(() => peer.sockets[0].readableEnded);
    await until(() => flow.resource('link').link.targets.links.length === 0);
  });

  it('makes room among idle devices, and refuses one more than it may talk to', async () => {
    const [a, b, c] = [await startPeer(), await startPeer(), await startPeer()];
    const flow = await startTcp({ host: '', maxTargets: 1, timeout: 60_000, idleTimeout: 60_000 });
    await flow.write('a', to(a));
    const waiting = assert.rejects(flow.request('b', to(b)), { code: 'DISCONNECTED' });
    await Promise.all([b.got('b'), until(() => a.sockets[0].readableEnded)]);
    await assert.rejects(flow.write('c', to(c)), { code: 'QUEUE_FULL' });
    await Promise.all([waiting, flow.control('reconnect')]);
  });

  it('obeys link control, and closes every connection at a deploy', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ host: '', idleTimeout: 60_000 });
    await flow.control('disconnect');
    const flushed = assert.rejects(flow.write('old', to(peer)), { code: 'CLOSED' });
    await Promise.all([flushed, flow.control('flush')]);
    await Promise.all([flow.write('new', to(peer)), flow.control('connect')]);
    await flow.redeploy();
    await until(() => peer.sockets[0].readableEnded);
    await peer.got('new');
    for (const msg of [{}, { host: 'a b' }, { host: {} }, { host: HOST, port: 0 }]) {
      await assert.rejects(flow.write('x', msg), { code: 'INVALID', message: /host|port/ });
    }
    await assert.rejects(flow.control({ port: peer.port }), { code: 'INVALID' });
  });
});

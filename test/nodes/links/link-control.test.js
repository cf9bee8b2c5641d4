const assert = require('node:assert/strict');
const { freePort, startPeer } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');
const { LINES, startTcp, stopAll } = require('./link-flow');

describe('hw-link-control', () => {
  afterEach(stopAll);

  it('disconnects behind earlier messages, connects again, and tells of each state', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port });
    flow.send('write', { payload: 'before' });
    assert.equal((await flow.control('Disconnect')).state, 'idle');
    await until(() => peer.sockets[0]?.readableEnded);
    flow.send('write', { payload: 'after' });
    assert.equal((await flow.control({ command: 'status' })).queued, 1);
    assert.equal((await flow.control('ignored', { command: 'connect' })).state, 'connected');
    await (await peer.socket(1)).got('after');
    assert.equal(peer.sockets[0].text(), 'before');
    const topics = flow.outputs('control', 1).all.map(({ topic }) => topic);
    assert.deepEqual(topics.slice(-3), ['idle', 'connecting', 'connected']);
  });

  it('reconnects at once, even while a request hangs', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port, timeout: 60_000 });
    const hanging = assert.rejects(flow.request('x'), { code: 'DISCONNECTED' });
    await peer.got('x');
    await flow.control('reconnect');
    await Promise.all([hanging, peer.socket(1)]);
  });

  it('stays closed until told, and flushes what waits', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port, connect: 'manual' });
    const flushed = assert.rejects(flow.write('old'), { code: 'CLOSED' });
    await Promise.all([flushed, flow.control('flush')]);
    assert.equal(peer.sockets.length, 0);
    await flow.control('connect');
    await flow.write('new');
    await peer.got('new');
  });

  for (const link of [{}, { connect: 'demand' }, { closeAfterSend: true }]) {
    it(`sends each message to the target of its time, with ${JSON.stringify(link)}`, async () => {
      const [a, b] = [await startPeer(), await startPeer()];
      const flow = await startTcp({ port: a.port, ...link });
      flow.send('write', { payload: '1' });
      flow.send('control', { payload: { command: 'configure', port: String(b.port) } });
      await flow.write('2');
      await Promise.all([a.got('1'), b.got('2')]);
      await flow.redeploy();
      await flow.write('3');
      await a.got('13');
    });
  }

  it('moves waiting messages from a dead target to a new one', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: await freePort() });
    await flow.status('write', /refused/);
    flow.send('write', { payload: 'kept' });
    await flow.control({ port: peer.port });
    await peer.got('kept');
  });

  it('refuses what it cannot do, and leaves the link as it was', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port });
    const proto = '{"__proto__": 1}';
    for (const payload of [
      undefined,
      'jump',
      'constructor',
      {},
      [],
      { port: 0 },
      { host: '' },
      { tls: '' },
      proto,
    ]) {
      await assert.rejects(flow.control(payload), { code: 'INVALID' });
    }
    await flow.write('x');
    await peer.got('x');
  });
});

describe('a simulated link', () => {
  afterEach(stopAll);
  const simulated = { backend: 'simulated', host: '', ...LINES };

  it('echoes, and says that it is simulated', async () => {
    const flow = await startTcp(simulated);
    assert.equal(await flow.request('hello'), 'hello');
    await flow.write('aside');
    const { payload, simulated: mark } = await flow.outputs('read').next();
    assert.deepEqual([payload, mark], ['aside', true]);
    await flow.status('read', /\(simulated\)$/);
    assert.equal((await flow.outputs('control', 1).next()).topic, 'connected');
  });

  it('follows its script, also for a command in chunks, and talks unasked', async () => {
    const replies = [
      { when: '*IDN?\\n', reply: 'ACME\\n', delay: 5 },
      { when: '0x01', reply: '0x41 0x0a' },
    ];
    const script = { farEnd: 'script', replies, unsolicited: '21.5\\n', unsolicitedInterval: 5 };
    const flow = await startTcp(
      { ...simulated, ...script, chunkSize: 2 },
      { request: { match: '^A' } },
    );
    assert.equal(await flow.request('*IDN?'), 'ACME');
    assert.equal(await flow.request([1]), 'A');
    await assert.rejects(flow.request('other', { timeout: 20 }), { code: 'TIMEOUT' });
    assert.deepEqual(await flow.frames(2), ['21.5', '21.5']);
  });

  it('can be unplugged and stalled, and recovers', async () => {
    const more = [{ id: 'simulate', type: 'hw-simulate', bus: 'link' }];
    const flow = await startTcp({ ...simulated, timeout: 100 }, { more });
    const fault = (name) => flow.ask('simulate', { payload: { fault: name } });
    for (const [name, message] of [
      ['absent', /is absent/],
      ['stall', /took no data/],
    ]) {
      await fault(name);
      await assert.rejects(flow.write('lost'), { code: 'TIMEOUT', message });
      await fault('none');
      assert.equal(await flow.request(name, { timeout: 5000 }), name);
    }
    await assert.rejects(fault('melt'), { code: 'INVALID' });
    assert.deepEqual(flow.outputs('read').all, []);
  });
});

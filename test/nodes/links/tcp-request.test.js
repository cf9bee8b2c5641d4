const assert = require('node:assert/strict');
const { eachLine, startPeer } = require('../../support/tcp-peer');
const { delay, until } = require('../../support/wait');
const { LINES, startTcp, stopAll } = require('./link-flow');

/** Answers every line but those that start with `mute`. */
const instrument = eachLine(
  (line, socket) => line.startsWith('mute') || socket.write(`re ${line}\n`),
);

describe('hw-tcp-request', () => {
  afterEach(stopAll);

  it('gives each message its own reply, one at a time', async () => {
    let open = 0;
    let most = 0;
    const peer = await startPeer(
      eachLine((line, socket) => {
        most = Math.max(most, ++open);
        setImmediate(() => socket.write(`re ${line}\nextra ${open--}\n`));
      }),
    );
    const flow = await startTcp({ port: peer.port, ...LINES });
    const asks = Array.from({ length: 30 }, (_, n) => flow.ask('request', { payload: n, n }));
    for (const { payload, n } of await Promise.all(asks)) assert.equal(payload, `re ${n}`);
    assert.equal(most, 1);
    assert.deepEqual(await flow.frames(30), Array(30).fill('extra 1'));
  });

  it('leaves frames that do not match to the read nodes', async () => {
    const peer = await startPeer(eachLine((line, s) => s.write(`EVENT\nOK ${line}\nID ${line}\n`)));
    const more = [{ id: 'fixed', type: 'hw-tcp-request', link: 'link', match: '^OK' }];
    const flow = await startTcp({ port: peer.port, ...LINES }, { more });
    assert.equal((await flow.ask('fixed', { payload: 1, match: '^ID' })).payload, 'OK 1');
    assert.equal(await flow.request(2, { match: /^id/gi }), 'ID 2');
    assert.deepEqual(await flow.frames(4), ['EVENT', 'ID 1', 'EVENT', 'OK 2']);
    await assert.rejects(flow.request(3, { match: '(' }), { code: 'INVALID' });
  });

  it('stops a pattern that would never end, and goes on', async () => {
    const peer = await startPeer(instrument);
    const flow = await startTcp({ port: peer.port, ...LINES, lateReplyWait: 0 });
    const stuck = flow.request(`${'a'.repeat(60)}!`, { match: '(a+)+$' });
    await assert.rejects(stuck, { code: 'INVALID', message: /takes too long/ });
    assert.equal(await flow.request('b'), 're b');
  });

  it('passes a late reply to the read nodes, and not to the next request', async () => {
    const peer = await startPeer(instrument);
    const flow = await startTcp({ port: peer.port, ...LINES, lateReplyWait: 9000 });
    await flow.connected();
    const first = flow.request('mute', { timeout: 30 });
    const second = flow.request('b');
    await assert.rejects(first, { code: 'TIMEOUT', message: /did not reply within 30 ms/ });
    peer.sockets[0].write('late\n');
    assert.equal(await second, 're b');
    assert.deepEqual(await flow.frames(1), ['late']);
    assert.equal(peer.sockets.length, 1);
  });

  it('uses a new connection while a reply is still owed', async () => {
    const peer = await startPeer(
      eachLine((line, socket) => {
        if (line === 'mute') return;
        peer.sockets[0].write('very late\n');
        socket.write(`re ${line}\n`);
      }),
    );
    const flow = await startTcp({ port: peer.port, ...LINES });
    await flow.connected();
    await assert.rejects(flow.request('mute', { timeout: 30 }), { code: 'TIMEOUT' });
    assert.equal(await flow.request('b'), 're b');
    assert.deepEqual(flow.failures('read'), []);
  });

  it('can keep the connection, and then forgets half a reply', async () => {
    const peer = await startPeer(eachLine((line, s) => s.write(line === 'a' ? 'hal' : 'whole\n')));
    const settings = { reconnectAfterTimeout: false, lateReplyWait: 20 };
    const flow = await startTcp({ port: peer.port, ...LINES, ...settings });
    await flow.connected();
    await assert.rejects(flow.request('a', { timeout: 200 }), { message: /3 byte.*framing/ });
    assert.equal(await flow.request('b'), 'whole');
    assert.equal(peer.sockets.length, 1);
  });

  it('times out by the link setting, and gives up a backlog for a silent device', async () => {
    const peer = await startPeer(instrument);
    const flow = await startTcp({ port: peer.port, ...LINES, timeout: 100, lateReplyWait: 0 });
    await flow.connected();
    for (let count = 0; count < 200; count++) flow.send('request', { payload: 'mute' });
    await until(() => flow.failures('request').length === 200);
    assert.ok(flow.failures('request').every(({ error }) => error.code === 'TIMEOUT'));
    assert.equal(await flow.request('b', { timeout: 5000 }), 're b');
  });

  it('does not count the wait behind answered requests', async () => {
    const peer = await startPeer(eachLine((line, s) => delay(15).then(() => s.write(`${line}\n`))));
    const flow = await startTcp({ port: peer.port, ...LINES }, { request: { timeout: 400 } });
    await flow.connected();
    const sent = Array.from({ length: 35 }, (_, n) => String(n));
    assert.deepEqual(await Promise.all(sent.map((n) => flow.request(n))), sent);
  });

  it('fails at once when the peer hangs up, and lets writes by while it waits', async () => {
    const peer = await startPeer(eachLine((line, socket) => line === 'abort' && socket.end()));
    const flow = await startTcp({ port: peer.port, ...LINES, timeout: 60_000 });
    const waiting = assert.rejects(flow.request('measure'), { code: 'DISCONNECTED' });
    await Promise.all([waiting, flow.write('abort')]);
  });

  it('fails a request whose reply is too long', async () => {
    const peer = await startPeer(instrument);
    const flow = await startTcp({ port: peer.port, ...LINES, maxFrame: 8 });
    await assert.rejects(flow.request('0123456789'), { code: 'CORRUPT' });
    assert.equal(await flow.request('b'), 're b');
  });

  it('takes a whole connection as the reply', async () => {
    const peer = await startPeer(
      eachLine((line, socket) => socket.write('re\n', () => socket.end(line))),
    );
    const link = { port: peer.port, ...LINES, framing: 'connection', closeAfterSend: true };
    const flow = await startTcp(link);
    assert.deepEqual(await Promise.all([flow.request('a'), flow.request('b')]), ['re\na', 're\nb']);
    await flow.status('request', /idle/);
    assert.deepEqual(flow.errors.all, []);
  });
});

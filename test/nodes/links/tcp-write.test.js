const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const { freePort, startPeer } = require('../../support/tcp-peer');
const { delay, until } = require('../../support/wait');
const { startTcp, stopAll, tcpNodes } = require('./link-flow');

const numbered = (count) => Array.from({ length: count }, (_, index) => `${index},`);

describe('tcp-write', () => {
  afterEach(stopAll);

  it('sends every form of payload, and passes the message on', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: ` ${peer.port} ` });
    const bytes = [Buffer.from('a'), Uint8Array.of(98), [99], { type: 'Buffer', data: [100] }];
    for (const payload of [...bytes, 'é', '', 0, 1.5, false, { a: 1 }]) {
      const msg = await flow.write(payload, { topic: 'kept' });
      assert.deepEqual([msg.topic, msg.payload], ['kept', payload]);
    }
    await peer.got('abcdé01.5false{"a":1}');
  });

  for (const [encoding, texts, bad] of [
    ['hex', ['1be9', '1B E9', '0x1b, 0xe9', '1b:e9'], '1be'],
    ['base64', ['G+k='], 'G*k='],
    ['latin1', ['\x1bé'], '€'],
  ]) {
    it(`takes ${encoding} text, and refuses what is not`, async () => {
      const peer = await startPeer();
      const flow = await startTcp({ port: peer.port, encoding });
      await assert.rejects(flow.write(bad), { code: 'INVALID' });
      for (const text of texts) await flow.write(text);
      await until(() => peer.bytes().toString('hex') === '1be9'.repeat(texts.length));
    });
  }

  it('refuses payloads that have no bytes, and sends nothing of them', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port, suffix: '\r\n' });
    for (const payload of [undefined, null, NaN, [1, 256], [-1], ['a'], new Uint16Array(1)]) {
      await assert.rejects(flow.write(payload), { code: 'INVALID' });
    }
    await flow.write('ok');
    await peer.got('ok\r\n');
  });

  it('adds nothing from fields that the framing hides', async () => {
    const peer = await startPeer();
    const hidden = { delimiter: '\\q', frameLength: 'x', suffix: '' };
    const flow = await startTcp({ port: peer.port, framing: 'silence', silence: 200, ...hidden });
    await flow.write('AT+CMGF=1');
    await flow.write('|');
    await peer.got('AT+CMGF=1|');
  });

  it('keeps order through a burst larger than the queue', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port, queueLimit: 100 });
    await flow.connected();
    for (const payload of numbered(3000)) flow.send('write', { payload });
    await peer.got(numbered(3000).join(''));
    assert.deepEqual(flow.errors.all, []);
  });

  it('holds messages while the device is away, and a copy of their bytes', async () => {
    const port = await freePort();
    const flow = await startTcp({ port });
    await flow.status('write', /refused/);
    const payload = Buffer.from('one');
    flow.send('write', { payload });
    flow.send('write', { payload: 'two' });
    await until(async () => (await flow.control('status')).queued === 2);
    payload.fill(0);
    const peer = await startPeer(undefined, { port });
    await peer.got('onetwo');
    await peer.stop();
    await flow.status('write', /refused|disconnected/);
    flow.send('write', { payload: 'three' });
    await (await startPeer(undefined, { port })).got('three');
  });

  it('fails what does not fit or waits too long, and never sends it later', async () => {
    const port = await freePort();
    const flow = await startTcp({ port, queueLimit: 2, timeout: 150 });
    for (const payload of ['a', 'b', 'c']) flow.send('write', { payload });
    await until(() => flow.failures('write').length === 3);
    const outcomes = flow.failures('write').map(({ payload, error }) => `${payload} ${error.code}`);
    assert.deepEqual(outcomes, ['c QUEUE_FULL', 'a TIMEOUT', 'b TIMEOUT']);
    assert.match(flow.failures('write')[1].error.message, new RegExp(`127.0.0.1:${port}`));
    const peer = await startPeer(undefined, { port });
    await flow.connected();
    await flow.write('d');
    await peer.got('d');
  });

  it('bounds the bytes that wait for a peer that never reads, and fails them all', async () => {
    const peer = await startPeer((socket) => socket.pause());
    const flow = await startTcp({ port: peer.port, timeout: 200, queueBytes: 24 * 2 ** 20 });
    await flow.connected();
    const payload = Buffer.alloc(2 ** 20);
    for (let count = 0; count < 100; count++) flow.send('write', { payload });
    await until(() => flow.failures('write').length + flow.outputs('write').all.length === 100);
    const codes = new Set(flow.failures('write').map(({ error }) => error.code));
    assert.deepEqual([...codes], ['QUEUE_FULL', 'TIMEOUT']);
  });

  it('sends a 10 MB job whole, then closes, to a slow peer that talks back', async () => {
    const job = randomBytes(10e6);
    const peer = await startPeer((socket) => {
      socket.on('data', () => socket.write('busy'));
      socket.pause();
      setTimeout(() => socket.resume(), 50);
    });
    const flow = await startTcp({ port: peer.port, closeAfterSend: true });
    await Promise.all([flow.write(job), flow.write('next')]);
    await until(() => peer.sockets[1]?.readableEnded);
    assert.ok(peer.sockets[0].bytes().equals(job));
    assert.equal(peer.sockets[1].text(), 'next');
    await flow.status('write', /idle/);
    assert.equal(peer.sockets.length, 2);
    assert.deepEqual(flow.errors.all, []);
  });

  it('fails a message that was cut off, and does not send it again', async () => {
    const peer = await startPeer((socket) => {
      if (peer.sockets.length === 1) socket.once('data', () => socket.resetAndDestroy());
    });
    const flow = await startTcp({ port: peer.port });
    const cut = assert.rejects(flow.write(Buffer.alloc(30e6)), { code: 'DISCONNECTED' });
    await Promise.all([cut, flow.write('next')]);
    await (await peer.socket(1)).got('next');
  });

  it('pauses between chunks, for longer in all than the timeout', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port, chunkSize: 2, chunkPause: 60, timeout: 200 });
    await flow.connected();
    const start = performance.now();
    await Promise.all([flow.write('0123456789'), flow.write('ab')]);
    assert.ok(performance.now() - start >= 290);
    await peer.got('0123456789ab');
  });

  it('connects on demand, and lets go when idle', async () => {
    const peer = await startPeer();
    const flow = await startTcp({ port: peer.port, connect: 'demand', idleTimeout: 30 });
    await delay(30);
    assert.equal(peer.sockets.length, 0);
    for (const [index, text] of ['a', 'b'].entries()) {
      await flow.write(text);
      await until(() => peer.sockets[index]?.readableEnded);
      assert.equal(peer.sockets[index].text(), text);
    }
    await flow.status('write', /idle/);
  });

  it('drops the messages of a removed node, and keeps the link for the others', async () => {
    const port = await freePort();
    const flow = await startTcp({ port });
    flow.send('write', { payload: 'orphan' });
    await flow.redeploy(
      tcpNodes({ port }).filter(({ id }) => id !== 'write'),
      'nodes',
    );
    await until(() => flow.failures('write')[0]?.error.code === 'CLOSED');
    const peer = await startPeer((socket) => socket.pipe(socket), { port });
    assert.equal(String(await flow.request('mine')), 'mine');
    await flow.redeploy(
      tcpNodes({ port }).filter(({ id }) => !/write|read/.test(id)),
      'nodes',
    );
    assert.equal(String(await flow.request('!')), '!');
    assert.deepEqual(
      peer.sockets.map((socket) => socket.text()),
      ['mine!'],
    );
  });

  it('says what is wrong with its link', async () => {
    for (const [link, text] of [
      [{ host: '' }, /host is missing/],
      [{ host: '127.0.0.1:9100' }, /no port/],
      [{ port: 70_000 }, /port must be/],
      [{ framing: 'delimiter' }, /delimiter is missing/],
      [{ framing: 'length', frameLength: 9, maxFrame: 8 }, /above maxFrame/],
      [{ tls: 'gone' }, /tls-config/],
    ]) {
      const flow = await startTcp({ port: await freePort(), ...link });
      await assert.rejects(flow.write('x'), { code: 'INVALID', message: text });
      await stopAll();
    }
  });
});

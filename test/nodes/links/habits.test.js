// Devices that greet, hang up and want a login, over real sockets.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { dial, eachLine, freePort, startPeer } = require('../../support/tcp-peer');
const { delay, until } = require('../../support/wait');
const { useScratch } = require('../../support/scratch');
const { LINES, startTcp, stopAll, tcpNodes } = require('./link-flow');

const answer = (line, socket) => line.startsWith('mute') || socket.write(`re ${line}\n`);
const codeOf = (work) => work.catch(({ code }) => code);

async function talkTo(serve, link, options) {
  const peer = await startPeer(serve);
  return { peer, flow: await startTcp({ port: peer.port, ...LINES, ...link }, options) };
}

describe('a device with habits', () => {
  const scratch = useScratch();
  afterEach(stopAll);

  it('hangs up after each reply: no request is lost or kept waiting', async () => {
    const { peer, flow } = await talkTo(eachLine((line, socket) => socket.end(`re ${line}\n`)));
    const lines = Array.from({ length: 30 }, (_, n) => String(n));
    // With a growing backoff, these would take half a minute.
    const replies = await Promise.all(lines.map((line) => flow.request(line)));
    assert.deepEqual(
      replies,
      lines.map((line) => `re ${line}`),
    );
    assert.deepEqual(
      peer.sockets.slice(0, 30).map((socket) => socket.text().trim()),
      lines,
    );
  });

  it('greets, also on the connection that follows a timeout', async () => {
    const serve = (socket) => {
      eachLine(answer)(socket);
      socket.write('PJLINK');
      setTimeout(() => socket.write(' 0\r'), 10);
    };
    const { flow } = await talkTo(serve, { onConnect: [{ expect: '^PJLINK' }], lateReplyWait: 0 });
    const asks = [
      flow.request('a'),
      codeOf(flow.request('mute', { timeout: 200 })),
      flow.request('b'),
    ];
    assert.deepEqual(await Promise.all(asks), ['re a', 'TIMEOUT', 're b']);
    assert.deepEqual(await flow.frames(2), ['PJLINK 0', 'PJLINK 0']);
  });

  it('wants a password before the command that waited, and echoes it', async () => {
    const port = await freePort();
    const path = scratch('login.jsonl');
    const onConnect = [{ expect: '^Password: ' }, { send: '{{password}}' }, { expect: '^> ' }];
    const more = [{ id: 'monitor', type: 'hw-monitor', bus: 'link', file: path }];
    const credentials = { link: { password: 'sésame ' } };
    const flow = await startTcp({ port, ...LINES, onConnect }, { more, credentials });
    const waited = flow.request('status');
    await flow.status('request', /refused/);
    const login = (line, socket) => {
      if (line !== 'sésame ') return answer(line, socket);
      socket.write('sés');
      setTimeout(() => socket.write('ame \n> '), 10);
    };
    const peer = await startPeer(
      (socket) => eachLine(login)(socket.write('Hello\nPassword: ') && socket),
      { port },
    );
    assert.equal(await waited, 're status');
    assert.equal(peer.sockets[0].text(), 'sésame \nstatus\n');
    assert.deepEqual(
      flow.outputs('read').all.map(({ payload }) => payload),
      ['Hello'],
    );

    await flow.redeploy(tcpNodes({ backend: 'replay', file: path, ...LINES, onConnect }));
    assert.equal(await flow.request('status'), 're status');
    const recorded = fs.readFileSync(path, 'utf8').replaceAll(' ', '');
    assert.ok(recorded.includes(Buffer.from('{{password}}').toString('hex')));
    for (const part of ['sés', 'ame '])
      assert.ok(!recorded.includes(Buffer.from(part).toString('hex')));
  });

  for (const sends of [['{{username}} {{password}}'], ['{{password}}', '{{username}}']]) {
    it(`echoes a password that starts with the user name: ${sends}`, async () => {
      const path = scratch('echo.jsonl');
      const onConnect = [...sends.map((send) => ({ send })), { expect: 'welcome' }];
      const more = [{ id: 'monitor', type: 'hw-monitor', bus: 'link', file: path }];
      const credentials = { link: { username: 'admin', password: 'admin4711' } };
      let lines = 0;
      const serve = eachLine((_, socket) => {
        if (++lines >= sends.length) socket.write('welcome admin admin4711\n');
      });
      const { flow } = await talkTo(serve, { onConnect }, { more, credentials });
      await flow.connected();
      await stopAll();
      const recorded = fs.readFileSync(path, 'utf8').replaceAll(' ', '');
      const holds = (text) => recorded.includes(Buffer.from(text).toString('hex'));
      assert.deepEqual([holds('welcome {{username}} {{password}}'), holds('4711')], [true, false]);
    });
  }

  it('wants a password that Latin-1 cannot spell', async () => {
    const link = {
      backend: 'simulated',
      encoding: 'latin1',
      onConnect: [{ send: '{{password}}' }],
    };
    const flow = await startTcp(link, { credentials: { link: { password: 'ten€' } } });
    await assert.rejects(flow.write('x'), { code: 'INVALID', message: /^[^€]*latin1 lacks[^€]*$/ });
  });

  it('does not greet as expected: messages fail with the reason, unsent', async () => {
    const link = { onConnect: [{ expect: 'login:' }], timeout: 100 };
    const { peer, flow } = await talkTo((socket) => socket.write('Busy\n'), link);
    await assert.rejects(flow.write('x'), { code: 'TIMEOUT', message: /did not send "login:"/ });
    assert.equal(peer.bytes().length, 0);
  });

  it('keeps talking on a link that connects on demand', async () => {
    const { peer, flow } = await talkTo(undefined, { connect: 'demand', idleTimeout: 80 });
    await flow.write('x');
    const socket = await peer.socket();
    await until(() => socket.readableEnded || !socket.write('chatter\n'));
  });

  it('ignores the close after a message', async () => {
    const peer = await startPeer(undefined, { allowHalfOpen: true });
    const link = { port: peer.port, closeAfterSend: true, closeTimeout: 10, timeout: 60_000 };
    const flow = await startTcp(link);
    await Promise.all(['a', 'b', 'c'].map((job) => flow.write(job)));
    await peer.got('abc');
  });

  it('refuses a link whose frames are whole connections', async () => {
    const port = await freePort();
    const flow = await startTcp({ port, framing: 'connection', encoding: 'utf8' });
    assert.match((await flow.errors.next()).error.message, /refused/);
    await startPeer((socket) => socket.end('noon'), { port });
    assert.deepEqual(await flow.frames(1), ['noon']);
    assert.ok(flow.errors.all.every(({ error }) => /refused/.test(error.message)));
  });

  it('is simulated as a meter, whatever the line ending', async () => {
    for (const suffix of ['\\r\\n', '']) {
      const flow = await startTcp({ backend: 'simulated', farEnd: 'instrument', ...LINES, suffix });
      await flow.write('VOLT 3.3\r');
      const replies = await Promise.all(
        ['*idn?', 'MEAS:VOLT? 10,0.001', 'VOLT?'].map((line) => flow.request(line)),
      );
      assert.match(replies.join(' | '), /^hwflow,Simulated instrument,.* \| [45]\.\d{4} \| 3\.3$/);
      assert.deepEqual(flow.outputs('read').all, []);
      await stopAll();
    }
  });

  it('is set up wrongly, and the link says how', async () => {
    for (const [link, message] of [
      [{ onConnect: [{ send: '{{password}}' }] }, /not set/],
      [{ onConnect: [{ send: '{{pin}}' }] }, /only \{\{username/],
      [{ onConnect: [{ wait: 1, send: 'x' }] }, /step 1 must have/],
      [{ onConnect: [{ expect: '(' }] }, /cannot be used/],
      [
        { framing: 'delimiter', delimiter: 'x', trailer: 1, checksum: 'crc32' },
        /must hold a checksum/,
      ],
    ]) {
      const flow = await startTcp({ backend: 'simulated', ...link });
      await assert.rejects(flow.write('x'), { code: 'INVALID', message });
      await stopAll();
    }
  });
});

describe('the clients of a server', () => {
  afterEach(stopAll);

  async function serve(link) {
    const port = await freePort();
    const flow = await startTcp({ mode: 'server', port, ...LINES, timeout: 60_000, ...link });
    await flow.connected();
    const join = async () => {
      const client = await dial(port);
      const { session } = await flow.outputs('control', 1).next(({ topic }) => topic === 'joined');
      return Object.assign(client, { session });
    };
    return { flow, join };
  }

  it('do not wait for one that is silent or takes no data', async () => {
    const { flow, join } = await serve();
    const [silent, deaf, healthy] = [await join(), await join(), await join()];
    eachLine(answer)(healthy);
    deaf.pause();
    flow.send('request', { payload: 'a', session: silent.session });
    flow.send('write', { payload: Buffer.alloc(20e6), session: deaf.session });
    assert.equal(await flow.request('b', { session: healthy.session }), 're b');
    deaf.destroy();
    silent.destroy();
  });

  it('all get a request that names none, and the slower reply goes to no other', async () => {
    const { flow, join } = await serve();
    const [quick, slow] = [await join(), await join()];
    eachLine(answer)(quick);
    assert.deepEqual(await Promise.all([flow.request('a'), flow.request('b')]), ['re a', 're b']);
    const own = flow.request('c', { session: slow.session });
    await slow.got('a\nb\n');
    slow.write('slow a\nslow b\n');
    await slow.got('a\nb\nc\n');
    slow.write('slow c\n');
    assert.deepEqual([await own, await flow.frames(2)], ['slow c', ['slow a', 'slow b']]);
  });

  it('are answered long after they have finished sending, and then let go', async () => {
    const { flow, join } = await serve();
    const client = await join();
    client.end('question\n');
    const { session } = await flow.outputs('read').next();
    await delay(600);
    await flow.write('answer', { session });
    await until(() => client.closed);
    assert.equal(client.text(), 'answer\n');
  });

  it('each log in before they are asked', async () => {
    const { flow, join } = await serve({ onConnect: [{ send: 'who' }, { expect: '^re who' }] });
    const client = await join();
    const reply = flow.request('a', { session: client.session });
    await client.got('who\n');
    eachLine(answer)(client).write('re who\n');
    assert.equal(await reply, 're a');
  });
});

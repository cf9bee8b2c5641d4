// The habits of serial devices: on a real pty, and on a real socket as behind a serial server.
const assert = require('node:assert/strict');
const { openPty } = require('../../support/pty');
const { eachLine, startPeer } = require('../../support/tcp-peer');
const { delay, until } = require('../../support/wait');
const { LINES, startSerial, startTcp, stopAll } = require('./link-flow');

const answer = (line, socket) => line.startsWith('mute') || socket.write(`re ${line}\n`);
const echo = (socket) => socket.on('data', (chunk) => socket.write(chunk));
const hex = (text) => Buffer.from(text, 'hex');
const codeOf = (work) => work.catch(({ code }) => code);

let pty;

async function onSocket(serve, link, options) {
  const peer = await startPeer(serve);
  return { peer, flow: await startTcp({ port: peer.port, ...LINES, ...link }, options) };
}

async function onPty(serve, link, options) {
  let heard = '';
  pty = await openPty();
  pty.on('data', (chunk) => (heard += chunk));
  serve?.(pty);
  const peer = { socket: () => pty, got: (wanted) => until(() => heard === wanted, wanted) };
  return { peer, flow: await startSerial({ path: pty.path, ...LINES, ...link }, options) };
}

function habits(bus, talkTo) {
  afterEach(async () => {
    await stopAll();
    await pty?.close();
  });

  it('sends a stray byte, then its reply after a pause', async () => {
    const serve = (socket) =>
      socket.on('data', ([unit]) => {
        socket.write(hex('00'));
        setTimeout(() => socket.write(Buffer.of(unit, 3, 1, 7)), 150);
      });
    const link = { framing: 'prefix', lengthOffset: 2, silence: 20, encoding: 'hex', suffix: '' };
    const { flow } = await talkTo(serve, link);
    assert.deepEqual(await Promise.all([flow.request('01'), flow.request('02')]), [
      '01030107',
      '02030107',
    ]);
  });

  it('sends a stray byte while idle', async () => {
    const link = { framing: 'length', frameLength: 9, encoding: 'hex', suffix: '' };
    const { peer, flow } = await talkTo(echo, link);
    await flow.connected();
    (await peer.socket()).write(hex('00'));
    await until(async () => (await flow.control('status')).bytesWaiting === 1);
    const frames = ['ff8601020304050607', 'ff8608090a0b0c0d0e'];
    assert.deepEqual(await Promise.all(frames.map((frame) => flow.request(frame))), frames);
    assert.deepEqual(
      flow.failures('read').map(({ error }) => error.code),
      ['CORRUPT'],
    );
  });

  it('is deaf for longer than a timeout after it is opened', async () => {
    const awakeAt = performance.now() + 350;
    const serve = eachLine((line, socket) => performance.now() > awakeAt && answer(line, socket));
    const { flow } = await talkTo(serve, { onConnect: [{ wait: '0.4 s' }] });
    assert.equal(await flow.request('a', { timeout: 300 }), 're a');
    assert.equal(flow.outputs('control', 1).all[0].topic, 'connecting');
  });

  it('shares a bus with a dead unit', async () => {
    const link = { timeout: 5000, lateReplyWait: 0, reconnectAfterTimeout: false };
    const { peer, flow } = await talkTo(eachLine(answer), link);
    await flow.connected();
    const lines = ['mute 1', 'mute 2', 'mute 3', 'a', 'b'];
    for (const cycle of [1, 2]) {
      await Promise.all(lines.map((line) => codeOf(flow.request(line, { timeout: 20 }))));
      await peer.got(`${lines.join('\n')}\n`.repeat(cycle));
    }
  });

  it('replies in binary, which a pattern matches byte by byte', async () => {
    const link = { framing: 'length', frameLength: 3, encoding: 'buffer', suffix: '' };
    const { flow } = await talkTo(echo, link);
    assert.deepEqual(
      await flow.request(hex('ff7900ff8601'), { match: '^\\xff\\x86' }),
      hex('ff8601'),
    );
    assert.deepEqual(
      await flow.request(hex('000000c2b001'), { match: '^\\xc2\\xb0' }),
      hex('c2b001'),
    );
    assert.equal(String(await flow.request('abc°C', { match: '^°C' })), '°C');
  });

  it('echoes through a two-wire adapter', async () => {
    const serve = (socket) => eachLine(answer)(echo(socket));
    const { flow } = await talkTo(serve, { echo: true, lateReplyWait: 0 });
    const asks = [
      flow.write('mute'),
      flow.request('re'),
      codeOf(flow.request('mute', { timeout: 100 })),
    ];
    assert.deepEqual((await Promise.all(asks)).slice(1), ['re re', 'TIMEOUT']);
    assert.deepEqual(flow.outputs('read').all, []);
  });

  it('is deaf for a moment after each reply', async () => {
    let repliedAt = -Infinity;
    const serve = eachLine((line, socket) => {
      if (performance.now() - repliedAt < 30) return;
      repliedAt = performance.now();
      answer(line, socket);
    });
    const { flow } = await talkTo(serve, { gap: 30 });
    const replies = await Promise.all(['a', 'b', 'c'].map((line) => flow.request(line)));
    assert.deepEqual(replies, ['re a', 're b', 're c']);
  });

  it('answers a fixed command with several lines', async () => {
    const serve = eachLine((line, socket) => socket.write(`\r\n+${line}: 21\r\nRING\r\nOK\r\n`));
    const { flow } = await talkTo(serve, {}, { request: { send: 'CSQ', until: '^(OK|ERROR)' } });
    assert.deepEqual(await Promise.all([flow.request(1), flow.request(null, { match: '^\\+' })]), [
      ['', '+CSQ: 21', 'RING', 'OK'],
      ['+CSQ: 21', 'OK'],
    ]);
    assert.deepEqual(await flow.frames(2), ['', 'RING']);
  });

  it('never sends the last line: the others go to the read nodes', async () => {
    const { flow } = await talkTo(eachLine(answer), {}, { request: { until: '^OK' } });
    await flow.connected();
    await assert.rejects(flow.request('a', { timeout: 200 }), {
      code: 'TIMEOUT',
      message: /until/,
    });
    assert.deepEqual(await flow.frames(1), ['re a']);
  });

  it('damages one reply, and the next is read', async () => {
    const serve = eachLine((line, socket) => socket.write(`${line.replace('bad', 'mad')}\n`));
    const { flow } = await talkTo(serve, { checksum: 'nmea', addChecksum: true, lateReplyWait: 0 });
    assert.deepEqual(await Promise.all([codeOf(flow.request('$bad')), flow.request('$AB')]), [
      'CORRUPT',
      '$AB*03',
    ]);
  });

  it('takes one byte with no line ending', async () => {
    const { peer, flow } = await talkTo(undefined, { suffix: '\\r' });
    await Promise.all([flow.write('go'), flow.write([3], { noSuffix: true }), flow.write('on')]);
    await peer.got('go\r\x03on\r');
  });

  it('sends lines, and blocks that hold line feeds', async () => {
    const serve = eachLine(async (line, socket) => {
      if (line === 'count') return socket.write('\n\n\nafter\n');
      if (line !== 'curve') return answer(line, socket);
      socket.write(Buffer.from('#14a\n\xffb', 'latin1'));
      await delay(5);
      socket.write('\n');
    });
    const more = [
      { id: 'curve', type: `hw-${bus}-request`, link: 'link', send: 'curve', framing: 'block' },
    ];
    const { flow } = await talkTo(serve, {}, { more });
    const replyShape = { framing: 'length', frameLength: 3, encoding: 'hex' };
    const asks = [
      flow.ask('curve'),
      flow.request('a'),
      flow.request('count', { replyShape }),
      flow.request('b'),
    ];
    const [curve, ...rest] = await Promise.all(asks);
    assert.deepEqual([curve.payload, ...rest], [hex('610aff62'), 're a', '0a0a0a', 're b']);
    assert.deepEqual(await flow.frames(1), ['after']);
    await assert.rejects(flow.request('a', { replyShape: { framing: 'length' } }), {
      code: 'INVALID',
    });
  });
}

describe('a serial device on a pty', () => habits('serial', onPty));
describe('a serial device behind a socket', () => habits('tcp', onSocket));

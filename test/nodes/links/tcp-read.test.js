const assert = require('node:assert/strict');
const net = require('node:net');
const { startPeer } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');
const { LINES, startTcp, stopAll } = require('./link-flow');

async function listenTo(link, options) {
  const peer = await startPeer();
  const flow = await startTcp({ port: peer.port, encoding: 'utf8', ...link }, options);
  const waiting = (count) =>
    until(async () => (await flow.control('status')).bytesWaiting === count);
  return { peer, flow, waiting, socket: await peer.socket() };
}

describe('hw-tcp-read', () => {
  afterEach(stopAll);

  for (const [link, sent, frames] of [
    [{ framing: 'line' }, 'a\rb\nc\r\nd\n', ['a', 'b', 'c', 'd']],
    [{ framing: 'delimiter', delimiter: '\\r\\n' }, 'a\rb\r\nc\r\n', ['a\rb', 'c']],
    [{ framing: 'delimiter', delimiter: '\n', keepDelimiter: 'true' }, 'a\nb\n', ['a\n', 'b\n']],
    [{ framing: 'delimiter', delimiter: '0x03', startMarker: '\\x02' }, '?\x02a\x03', ['a']],
    [{ framing: 'length', frameLength: '2', encoding: 'hex' }, 'abcd', ['6162', '6364']],
    [{ framing: 'prefix', lengthFormat: 'U16BE' }, '\0\x01a\0\0', ['\0\x01a', '\0\0']],
    [{ framing: 'silence', silence: 10 }, 'abc', ['abc']],
    [{ framing: 'slip', encoding: 'latin1' }, '\xc0a\xdb\xdc\xc0', ['a\xc0']],
    [{ encoding: undefined }, 'abc', [Buffer.from('abc')]],
  ]) {
    it(`frames by ${JSON.stringify(link)}, also after closing and opening`, async () => {
      const { peer, flow, socket } = await listenTo(link);
      socket.write(sent, 'latin1');
      assert.deepEqual(await flow.frames(frames.length), frames);
      await flow.control('disconnect');
      await flow.control('connect');
      (await peer.socket(1)).write(sent, 'latin1');
      assert.deepEqual(await flow.frames(frames.length), frames);
      assert.deepEqual(flow.errors.all, []);
    });
  }

  it('ends a frame a fixed time after its first byte, though the data never pauses', async () => {
    const { flow, socket } = await listenTo({ framing: 'time', frameTime: 30 });
    await until(() => socket.write('x') && flow.outputs('read').all.length >= 2);
    assert.match((await flow.frames(2)).join(), /^x+,x+$/);
  });

  it('keeps a character whole that is split across chunks', async () => {
    const { flow, socket, waiting } = await listenTo({});
    const bytes = Buffer.from('a€b');
    socket.write(bytes.subarray(0, 3));
    await waiting(2);
    socket.write(bytes.subarray(3));
    assert.deepEqual(await flow.frames(2), ['a', '€b']);
  });

  it('finds the start of fixed-length packets after a pause', async () => {
    const { flow, socket } = await listenTo({ framing: 'length', frameLength: 43, silence: 20 });
    const packet = `<${'x'.repeat(41)}>`;
    socket.write(packet.slice(-10));
    assert.match((await flow.errors.next()).error.message, /after 10 byte/);
    socket.write(packet.repeat(3));
    assert.deepEqual(await flow.frames(3), [packet, packet, packet]);
  });

  it('shows the bytes that wait for a delimiter that never comes', async () => {
    const { flow, socket } = await listenTo({ framing: 'delimiter', delimiter: '\\n' });
    socket.write('21.5\r');
    assert.equal((await flow.status('read', /^5 bytes waiting/)).fill, 'yellow');
    socket.write('\n');
    assert.equal((await flow.status('read', /^connected/)).fill, 'green');
  });

  it('reports a frame that is too long once, and reads on', async () => {
    const { flow, socket } = await listenTo({ ...LINES, maxFrame: 1000 });
    socket.write(`${'x'.repeat(1e6)}\nnext\n`);
    assert.deepEqual(await flow.frames(1), ['next']);
    assert.deepEqual(
      flow.errors.all.map(({ error }) => error.code),
      ['CORRUPT'],
    );
  });

  it('does not join half a frame to the next connection', async () => {
    const { peer, flow, socket } = await listenTo(LINES);
    socket.end('21.');
    (await peer.socket(1)).write('22.5\n');
    assert.deepEqual(await flow.frames(1), ['22.5']);
    assert.deepEqual(
      flow.errors.all.map(({ error }) => error.code),
      ['CORRUPT', 'DISCONNECTED'],
    );
  });

  it('gives each read node its own bytes and topic', async () => {
    const more = [{ id: 'other', type: 'hw-tcp-read', link: 'link', topic: 'scale' }];
    const { flow, socket } = await listenTo({ framing: 'line', encoding: 'buffer' }, { more });
    socket.write('ab\n');
    (await flow.frames(1))[0].fill(0);
    const { payload, topic } = await flow.outputs('other').next();
    assert.deepEqual([String(payload), topic], ['ab', 'scale']);
  });

  it('reconnects to a peer that has vanished without a word', async () => {
    const { peer, flow } = await listenTo({ ...LINES, watchdog: 50 });
    const { error } = await flow.errors.next();
    assert.deepEqual([error.code, /sent nothing for 50 ms/.test(error.message)], ['TIMEOUT', true]);
    await peer.socket(1);
  });

  it('asks the kernel for keepalive probes', async () => {
    const { setKeepAlive } = net.Socket.prototype;
    const calls = [];
    net.Socket.prototype.setKeepAlive = function (...args) {
      calls.push(args);
      return setKeepAlive.apply(this, args);
    };
    try {
      await (await listenTo({ keepAlive: 7000 })).flow.connected();
    } finally {
      net.Socket.prototype.setKeepAlive = setKeepAlive;
    }
    assert.deepEqual(calls, [[true, 7000]]);
  });
});

const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const { startFlow, stopFlow } = require('../../support/flow');
const { HOST } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');

const sockets = new Set();

/** `serve` gets the text of each datagram, and a function that answers it. */
async function device(serve = () => undefined, address = HOST) {
  const socket = dgram.createSocket('udp4');
  const heard = [];
  sockets.add(socket);
  socket.on('message', (datagram, { port }) => {
    heard.push(String(datagram));
    serve(String(datagram), (text) => socket.send(text, port, HOST));
  });
  await once(socket.bind(0, address), 'listening');
  return {
    heard,
    port: socket.address().port,
    send: (text, port) => socket.send(text, port, HOST),
    got: (...texts) => until(() => heard.join('|') === texts.join('|'), texts.join('|')),
    close: () => sockets.delete(socket) && new Promise((done) => socket.close(done)),
  };
}

async function unusedPort() {
  const { port, close } = await device();
  await close();
  return port;
}

async function start(link) {
  const users = ['write', 'read', 'request'].map((id) => ({
    id,
    type: `hw-udp-${id}`,
    link: 'link',
  }));
  const flow = await startFlow([
    { id: 'link', type: 'hw-udp', host: HOST, encoding: 'utf8', ...link },
    ...users,
  ]);
  if (link.host !== '') await flow.status('read', /^connected/);
  const request = async (payload, rest) =>
    (await flow.ask('request', { payload, ...rest })).payload;
  return Object.assign(flow, {
    request,
    write: (payload, rest) => flow.ask('write', { payload, ...rest }),
  });
}

describe('hw-udp', () => {
  afterEach(async () => {
    await stopFlow();
    for (const socket of sockets) socket.close();
    sockets.clear();
  });

  it('sends each message as one datagram, and takes each datagram as one frame', async () => {
    const lamp = await device(
      (text, reply) => text.startsWith('?') && reply(`${text}\n${'x'.repeat(9000)}`),
    );
    const flow = await start({ port: lamp.port });
    await Promise.all(['a', 'b', 'c'].map((text) => flow.write(text)));
    const replies = await Promise.all([flow.request('?1'), flow.request('?2')]);
    assert.deepEqual(
      replies,
      ['?1', '?2'].map((text) => `${text}\n${'x'.repeat(9000)}`),
    );
    await assert.rejects(flow.write(Buffer.alloc(70_000)), { code: 'INVALID', message: /65507/ });
    await flow.write('d');
    await lamp.got('a', 'b', 'c', '?1', '?2', 'd');
  });

  it('keeps a late reply from the next request', async () => {
    let late;
    const slow = await device((text, reply) => {
      if (text === 'slow') return void (late = reply);
      late('late');
      reply(`re ${text}`);
    });
    const flow = await start({ port: slow.port });
    await assert.rejects(flow.request('slow', { timeout: 20 }), { code: 'TIMEOUT' });
    assert.equal(await flow.request('b'), 're b');
  });

  it('says when nothing listens', async () => {
    const flow = await start({ port: await unusedPort() });
    await assert.rejects(flow.request('a'), { code: 'DISCONNECTED', message: /Nothing listens/ });
  });

  it('sends to the host and port of each message', async () => {
    const devices = [
      await device((_, reply) => reply('one')),
      await device((_, reply) => reply('two')),
    ];
    const flow = await start({ host: '' });
    const replies = await Promise.all(
      devices.map(({ port }) => flow.request('?', { host: 'localhost', port })),
    );
    assert.deepEqual(replies, ['one', 'two']);
    await assert.rejects(flow.write('x', { host: HOST }), {
      code: 'INVALID',
      message: /port is missing/,
    });
  });

  it('takes a reply from another port once broadcasts are allowed', async () => {
    const [localPort, other] = [await unusedPort(), await device()];
    const asked = await device(() => other.send('here', localPort));
    const flow = await start({ port: asked.port, localPort, broadcast: true });
    assert.equal(await flow.request('who'), 'here');
  });

  it('sends a broadcast only once that is allowed', async function () {
    // Only Linux has a broadcast address on loopback.
    if (process.platform !== 'linux') this.skip();
    const host = '127.255.255.255';
    const { port, heard } = await device((text, reply) => reply(`re ${text}`), host);
    const allowed = await start({ host, port, broadcast: true });
    assert.equal(await allowed.request('who'), 're who');
    await stopFlow();
    const link = { id: 'link', type: 'hw-udp', host, port };
    const refused = await startFlow([link, { id: 'write', type: 'hw-udp-write', link: 'link' }]);
    await assert.rejects(refused.ask('write', { payload: 'no', timeout: 200 }), /Allow broadcasts/);
    assert.deepEqual(heard, ['who']);
  });

  it('listens, answers each sender, and writes to one that it has forgotten or never heard', async () => {
    const port = await unusedPort();
    const flow = await start({
      mode: 'server',
      port,
      maxClients: 1,
      checksum: 'nmea',
      removeChecksum: true,
    });
    const [a, b, stranger] = [
      await device(),
      await device(),
      await device((_, reply) => reply('$AB*03')),
    ];
    a.send('$A*41', port);
    const first = await flow.outputs('read').next();
    b.send('$B*00', port);
    b.send('$B*42', port);
    const second = await flow.outputs('read').next();
    assert.deepEqual(
      [first.payload, first.ip, first.port, second.payload],
      ['$A', HOST, a.port, '$B'],
    );
    assert.equal((await flow.errors.next()).error.code, 'CORRUPT');
    await flow.write('all');
    await flow.write('to a', { session: first.session });
    assert.equal(await flow.request('?', { host: HOST, port: stranger.port }), '$AB');
    await Promise.all([a.got('to a'), b.got('all')]);
    await assert.rejects(flow.write('x', { session: 'nobody' }), { code: 'DISCONNECTED' });
  });
});

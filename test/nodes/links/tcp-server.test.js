const assert = require('node:assert/strict');
const { dial, freePort, startPeer } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');
const { LINES, startTcp, stopAll } = require('./link-flow');

async function startServer(link, options) {
  const port = await freePort();
  const flow = await startTcp({ mode: 'server', port, ...LINES, ...link }, options);
  await flow.connected();
  const event = (topic) => flow.outputs('control', 1).next((msg) => msg.topic === topic);
  async function join() {
    const client = await dial(port);
    return Object.assign(client, { session: (await event('joined')).session });
  }
  return Object.assign(flow, { port, join, event });
}

const ECHO = { more: [{ id: 'echo', type: 'hw-tcp-read', link: 'link', wires: [['write']] }] };

describe('hw-tcp as a server', () => {
  afterEach(stopAll);

  it('frames each client apart, and replies to the sender', async () => {
    const flow = await startServer({}, ECHO);
    const [a, b] = [await flow.join(), await flow.join()];
    a.write('from ');
    await until(async () => (await flow.control('status')).bytesWaiting === 5);
    b.write('from b\n');
    await b.got('from b\n');
    a.write('a\n');
    await a.got('from a\n');
    const { ip, port, session } = await flow.outputs('read').next();
    assert.deepEqual([ip, port, session], ['127.0.0.1', b.localPort, b.session]);
    assert.equal(b.text(), 'from b\n');
  });

  it('broadcasts a message that names no client, once there is one', async () => {
    const more = [{ id: 'all', type: 'tcp-write', link: 'link', broadcast: true }];
    const flow = await startServer({}, { more });
    flow.send('write', { payload: 'early' });
    const [a, b] = [await flow.join(), await flow.join()];
    await flow.write('both');
    await flow.ask('all', { payload: 'again', session: a.session });
    await a.got('early\nboth\nagain\n');
    await b.got('both\nagain\n');
  });

  it('asks one client, and takes the reply from no other', async () => {
    const flow = await startServer();
    const [a, b] = [await flow.join(), await flow.join()];
    const reply = flow.request('who', { session: b.session });
    await b.got('who\n');
    a.write('a\n');
    assert.deepEqual(await flow.frames(1), ['a']);
    b.write('b\n');
    assert.equal(await reply, 'b');
  });

  it('fails a reply to a client that has left', async () => {
    const flow = await startServer();
    const client = await flow.join();
    client.destroy();
    const { session } = await flow.event('left');
    await assert.rejects(flow.write('late', { session }), { code: 'DISCONNECTED' });
  });

  it('drops a client that has gone quiet', async () => {
    const flow = await startServer({ sessionTimeout: 40 });
    const client = await flow.join();
    await until(() => client.closed);
    assert.equal((await flow.event('left')).session, client.session);
  });

  it('turns away clients past the limit, until one leaves', async () => {
    const flow = await startServer({ maxClients: 1 }, ECHO);
    const first = await flow.join();
    const extra = await dial(flow.port);
    await until(() => extra.closed);
    first.end('bye\n');
    await first.got('bye\n');
    await (await flow.join()).end('hello\n').got('hello\n');
  });

  it('takes a whole connection as a frame, answers, and closes', async () => {
    const flow = await startServer({ framing: 'connection', closeAfterSend: true }, ECHO);
    const broken = await flow.join();
    broken.write('half');
    await until(async () => (await flow.control('status')).bytesWaiting === 4);
    broken.resetAndDestroy();
    assert.equal((await flow.errors.next()).error.code, 'CORRUPT');
    const client = await flow.join();
    client.write('one\n');
    client.end('two');
    await until(() => client.closed);
    assert.equal(client.text(), 'one\ntwo\n');
    assert.deepEqual(await flow.frames(1), ['one\ntwo']);
  });

  it('drops a client that does not read, and keeps the others', async () => {
    const flow = await startServer({ timeout: 200 });
    const [deaf, good] = [await flow.join(), await flow.join()];
    deaf.pause();
    const stuck = flow.write(Buffer.alloc(30e6), { session: deaf.session });
    await assert.rejects(stuck, { code: 'TIMEOUT' });
    assert.equal((await flow.event('left')).session, deaf.session);
    await flow.write('still here');
    await good.got('still here\n');
  });

  it('waits for a port that is taken, and frees it at each deploy', async () => {
    const squatter = await startPeer();
    const flow = await startTcp({ mode: 'server', port: squatter.port, ...LINES });
    await flow.status('read', /port in use/);
    await squatter.stop();
    await flow.connected();
    const client = await dial(squatter.port);
    await flow.redeploy();
    await until(() => client.closed);
    await flow.control('connect');
    (await dial(squatter.port)).write('back\n');
    assert.deepEqual(await flow.frames(1), ['back']);
  });
});

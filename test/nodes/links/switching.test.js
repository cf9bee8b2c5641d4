// Every recipe of docs/switching.md, with several messages at once. A row with no test fails.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../../scripts/sources');
const { selfSigned } = require('../../support/certificate');
const { startFlow } = require('../../support/flow');
const { openPty } = require('../../support/pty');
const { dial, eachLine, freePort, HOST, startPeer } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');
const { LINES, startSecure, startTcp, stopAll } = require('./link-flow');

const THREE = ['a1', 'b2', 'c3'];
const UTF8 = { encoding: 'utf8' };
const eachOf = (send) => Promise.all(THREE.map((text) => send(text)));
const codesOf = async (asks) =>
  (await Promise.allSettled(asks)).map(({ reason }) => reason?.code ?? 'ok');
const echo = (socket) => socket.pipe(socket);

const covered = new Set();

/** `rows` are the first cells of the table rows that the test stands for. */
function recipe(section, rows, test) {
  for (const row of rows) covered.add(`${section}: ${row}`);
  it(`${section}: ${rows.join('; ')}`, test);
}

async function client(serve, link, options) {
  const peer = await startPeer(serve);
  return { peer, flow: await startTcp({ port: peer.port, ...link }, options) };
}

async function server(link, options) {
  const port = await freePort();
  const flow = await startTcp({ mode: 'server', port, ...link }, options);
  await flow.connected();
  return { flow, join: () => dial(port) };
}

describe('switching from the core tcp nodes', () => {
  afterEach(stopAll);

  for (const [rows, link, sent, frames] of [
    [['Connect to host and port', 'Stream of'], {}, 'a1b2', [Buffer.from('a1b2')]],
    [
      ['Buffer, String, Base64 String'],
      { encoding: 'base64', framing: 'line' },
      'a\nb\n',
      ['YQ==', 'Yg=='],
    ],
    [['Delimited by'], { ...UTF8, framing: 'delimiter', delimiter: ';' }, 'a;b;', ['a', 'b']],
    [
      ['Re-attach delimiter'],
      { ...UTF8, framing: 'delimiter', delimiter: ';', keepDelimiter: true },
      'a;b;',
      ['a;', 'b;'],
    ],
  ]) {
    recipe('tcp in', rows, async () => {
      const { flow } = await client((socket) => socket.write(sent), link);
      assert.deepEqual(await flow.frames(frames.length), frames);
    });
  }

  const SERVER_ROWS = [
    'Listen on port',
    'Single',
    'Topic',
    '`msg.ip`, `msg.port`',
    '`msg._session`',
    'Status events for clients',
  ];
  recipe('tcp in', SERVER_ROWS, async () => {
    const more = [{ id: 'named', type: 'hw-tcp-read', link: 'link', topic: 'scale' }];
    const { flow, join } = await server({ ...UTF8, framing: 'connection', timeout: 50 }, { more });
    const clients = await eachOf(() => join());
    const expected = clients.map(({ localPort }, at) => [
      `<${THREE[at]}`,
      'scale',
      HOST,
      localPort,
    ]);
    clients.forEach((one, at) => one.write('<') && one.end(THREE[at]));
    const messages = await flow.outputs('named').take(3);
    assert.deepEqual(
      messages.map(({ payload, topic, ip, port }) => [payload, topic, ip, port]).sort(),
      expected,
    );
    const events = (session) =>
      flow.outputs('control', 1).all.filter((msg) => msg.session === session);
    for (const { session } of messages) {
      await until(
        () =>
          events(session)
            .map(({ topic }) => topic)
            .join() === 'joined,left',
      );
    }
  });

  for (const section of ['tcp in', 'tcp out']) covered.add(`${section}: TLS`);
  recipe('tcp request', ['Server, port, TLS'], async () => {
    const secure = selfSigned('device');
    const peer = await startPeer(echo, { secure });
    const flow = await startSecure({ port: peer.port }, { ca: secure.cert });
    assert.deepEqual(await eachOf(flow.request), THREE);
    await eachOf(flow.write);
    assert.deepEqual(await flow.frames(3), THREE);
  });

  recipe('tcp out', ['Connect to', 'Decode Base64 message'], async () => {
    const { peer, flow } = await client(undefined, { encoding: 'base64' });
    await eachOf((text) => flow.write(btoa(text)));
    await peer.got('a1b2c3');
  });

  recipe('tcp out', ['Listen on', 'Reply to TCP'], async () => {
    const more = [{ id: 'echo', type: 'hw-tcp-read', link: 'link', wires: [['write']] }];
    const { flow, join } = await server(LINES, { more });
    const clients = await eachOf(() => join());
    await Promise.all(
      clients.map((one, at) => one.write(`${THREE[at]}\n`) && one.got(`${THREE[at]}\n`)),
    );
    await eachOf(flow.write);
    await Promise.all(clients.map((one, at) => one.got(`${THREE[at]}\na1\nb2\nc3\n`)));
  });

  covered.add('tcp request: Close immediately');
  recipe('tcp out', ['Close connection after each message'], async () => {
    const { peer, flow } = await client(undefined, { closeAfterSend: true });
    await eachOf(flow.write);
    await until(() => peer.sockets[2]?.readableEnded);
    assert.deepEqual(
      peer.sockets.map((socket) => socket.text()),
      THREE,
    );
  });

  recipe('tcp request', ['`msg.host`, `msg.port`'], async () => {
    const peers = await eachOf((name) =>
      startPeer(eachLine((line, socket) => socket.write(`${name} ${line}\n`))),
    );
    const ports = [await freePort(), ...peers.map(({ port }) => port)];
    const flow = await startTcp({ host: '', ...LINES });
    const asks = ports.map((port, at) =>
      flow.request(at, { host: HOST, port, timeout: at ? 5000 : 50 }),
    );
    assert.deepEqual(await Promise.all(asks.map((ask) => ask.catch(({ code }) => code))), [
      'TIMEOUT',
      'a1 1',
      'b2 2',
      'c3 3',
    ]);
  });

  for (const [row, link, ending] of [
    ['Close after a fixed timeout', { framing: 'time', frameTime: 20 }, ';rest'],
    [
      'Close when a character is received',
      { framing: 'delimiter', delimiter: ';', keepDelimiter: true },
      ';',
    ],
    ['Close after a number of characters', { framing: 'length', frameLength: 2 }, ''],
  ]) {
    recipe('tcp request', [row], async () => {
      const serve = (socket) => socket.on('data', (text) => socket.write(`${text};rest`));
      const { peer, flow } = await client(serve, { ...UTF8, ...link, closeAfterSend: true });
      assert.deepEqual(
        await eachOf(flow.request),
        THREE.map((text) => text + ending),
      );
      assert.equal(peer.sockets.length, 3);
    });
  }

  recipe(
    'tcp request',
    ['Return Buffer or String', 'Never close', 'Split on, re-attach delimiter'],
    async () => {
      const serve = (socket) => socket.on('data', (text) => socket.write(`${text};more;`));
      const { peer, flow } = await client(serve, {
        framing: 'delimiter',
        delimiter: ';',
        keepDelimiter: true,
      });
      assert.deepEqual(
        await eachOf(flow.request),
        THREE.map((text) => Buffer.from(`${text};`)),
      );
      assert.deepEqual(
        [(await flow.frames(3)).join(''), peer.sockets.length],
        ['more;more;more;', 1],
      );
    },
  );

  recipe('tcp request', ['`msg.reset`'], async () => {
    const { peer, flow } = await client((socket) => peer.sockets.length > 1 && echo(socket), LINES);
    const codes = codesOf(THREE.map((text) => flow.request(text)));
    await peer.got('a1\n');
    await flow.control('reconnect');
    assert.deepEqual(await codes, ['DISCONNECTED', 'ok', 'ok']);
  });

  recipe(
    'settings.js',
    ['`socketReconnectTime`, `serialReconnectTime`', '`tcpMsgQueueSize`'],
    async () => {
      const port = await freePort();
      const flow = await startTcp({ port, queueLimit: 2 });
      const codes = codesOf(THREE.map((text) => flow.write(text)));
      await flow.status('control', /refused/);
      await (await startPeer(undefined, { port })).got('a1b2');
      assert.deepEqual(await codes, ['ok', 'ok', 'QUEUE_FULL']);
    },
  );

  recipe('settings.js', ['`socketTimeout`'], async () => {
    const { join } = await server({ sessionTimeout: 20 });
    const clients = await eachOf(() => join());
    await until(() => clients.every(({ closed }) => closed));
  });
});

describe('switching from node-red-node-serialport', () => {
  let pty;
  before(async () => (pty = await openPty({ echo: true })));
  after(() => pty.close());
  afterEach(stopAll);

  /** The device sends back all that it gets. */
  async function port(settings) {
    const users = ['write', 'read', 'request'].map((id) => ({
      id,
      type: `hw-serial-${id}`,
      link: 'port',
      topic: 'meter',
    }));
    const control = { id: 'control', type: 'hw-link-control', link: 'port' };
    const flow = await startFlow([
      { id: 'port', type: 'hw-serial', path: pty.path, ...settings },
      control,
      ...users,
    ]);
    const to = (id) => async (payload, rest) => (await flow.ask(id, { payload, ...rest })).payload;
    const frames = async (count) =>
      (await flow.outputs('read').take(count)).map(({ payload }) => payload);
    await flow.status('read', /^connected/);
    return Object.assign(flow, {
      write: to('write'),
      request: to('request'),
      control: to('control'),
      frames,
    });
  }

  for (const [rows, settings, replies] of [
    [
      ['Split on the character', 'Add character to output messages'],
      { framing: 'delimiter', delimiter: ';', keepDelimiter: true, suffix: ';' },
      ['a1;', 'b2;', 'c3;'],
    ],
    [
      ['Split into fixed lengths', 'Deliver ASCII strings or binary buffers'],
      { framing: 'length', frameLength: 2, encoding: 'buffer' },
      THREE.map((text) => Buffer.from(text)),
    ],
    [['Split after a timeout'], { framing: 'time', frameTime: 10 }, THREE],
    [['Split after a silence'], { framing: 'silence', silence: 10 }, THREE],
    [
      ['No split character: single characters'],
      { framing: 'length', frameLength: 1 },
      ['a', 'b', 'c'],
    ],
    [
      ['Wait for a start character'],
      { framing: 'line', startMarker: '$', suffix: '$GP\\n' },
      ['$GP', '$GP', '$GP'],
    ],
  ]) {
    recipe('serial-port', rows, async () => {
      assert.deepEqual(await eachOf((await port({ ...UTF8, ...settings })).request), replies);
    });
  }

  recipe(
    'serial-port',
    ['Serial port', 'Baud rate (57600)', 'Data bits, parity, stop bits', 'DTR, RTS', 'CTS, DSR'],
    async () => {
      const flow = await port({
        ...LINES,
        baudRate: 57_600,
        parity: 'odd',
        stopBits: 2,
        flowControl: 'rtscts',
        dtr: 'low',
      });
      assert.deepEqual(await eachOf(flow.request), THREE);
      const { baudRate, oddParity, stopBits, rtscts } = await pty.settings();
      assert.deepEqual([baudRate, oddParity, stopBits, rtscts], [57_600, true, 2, true]);
    },
  );

  recipe(
    'The serial nodes',
    ['serial in, serial out, serial request', '`msg.port` on the output'],
    async () => {
      const flow = await port(LINES);
      await eachOf(flow.write);
      const messages = await flow.outputs('read').take(3);
      assert.deepEqual(
        messages.map(({ topic, payload }) => `${topic} ${payload}`),
        THREE.map((text) => `meter ${text}`),
      );
    },
  );

  const CONFIGURE = 'serial control: `serialport`, `serialbaud`, `databits`, `parity`, `stopbits`';
  recipe('The serial nodes', ['`msg.baudrate`', CONFIGURE], async () => {
    const flow = await port(LINES);
    const speedOf = async (text) => [await flow.request(text), (await pty.settings()).baudRate];
    const [first, , second] = await Promise.all([
      flow.request('a1'),
      flow.control({ baudRate: 19_200, stopBits: 2 }),
      speedOf('b2'),
    ]);
    assert.deepEqual([first, second], ['a1', ['b2', 19_200]]);
  });

  covered.add('serial-port: Default response timeout (10000)');
  recipe(
    'The serial nodes',
    ['`msg.timeout`', '`msg.status` of `OK` or `ERR_TIMEOUT`', '`msg.waitfor`'],
    async () => {
      const flow = await port({ ...LINES, lateReplyWait: 0 });
      const asks = [
        flow.request('x\na1', { match: '^a' }),
        flow.request('b2', { match: '^z', timeout: 20 }),
        flow.request('c3', { match: '^c' }),
      ];
      assert.deepEqual(await Promise.all(asks.map((ask) => ask.catch(({ code }) => code))), [
        'a1',
        'TIMEOUT',
        'c3',
      ]);
    },
  );

  recipe('The serial nodes', ['`msg.count`'], async () => {
    const flow = await port(LINES);
    const ask = (text) =>
      flow.request(text, {
        noSuffix: true,
        replyShape: { framing: 'length', frameLength: text.length },
      });
    assert.deepEqual(await Promise.all(['a\n', 'b\n22', 'c'].map(ask)), ['a\n', 'b\n22', 'c']);
  });

  recipe(
    'The serial nodes',
    ['serial control: `enabled`', '`msg.flush`', 'serial control: reading the settings'],
    async () => {
      const flow = await port(LINES);
      await flow.control('disconnect');
      const codes = codesOf(THREE.map((text) => flow.write(text)));
      const { state, link, queued } = await flow.control('status');
      assert.deepEqual([state, link, queued], ['idle', pty.path, 3]);
      await flow.control('flush');
      assert.deepEqual(await codes, ['CLOSED', 'CLOSED', 'CLOSED']);
      assert.deepEqual(
        (await Promise.all([eachOf(flow.request), flow.control('connect')]))[0],
        THREE,
      );
    },
  );

  // A pty has no such lines: the real-kernel lab sets them on a USB serial port.
  recipe('The serial nodes', ['serial control: `dtr`, `rts`'], async () => {
    const flow = await port(LINES);
    const asks = [
      flow.control({ command: 'dtr', value: 'low' }),
      flow.request('a1'),
      flow.control({ command: 'rts', value: 'high' }),
    ];
    assert.deepEqual(await codesOf(asks), ['UNAVAILABLE', 'ok', 'UNAVAILABLE']);
  });
});

describe('docs/switching.md', () => {
  it('has a test for each of its rows', () => {
    const sections = fs
      .readFileSync(path.join(root, 'docs/switching.md'), 'utf8')
      .split(/^## /m)
      .slice(1);
    const rows = sections.flatMap((section) => {
      const cells = [...section.matchAll(/^\| (.+?) +\|/gm)].slice(2);
      return cells.map(([, theirs]) => `${section.split(/ →|\n/)[0]}: ${theirs}`);
    });
    assert.deepEqual(rows.sort(), [...covered].sort());
  });
});

// Floods a Node-RED that has a 256 MB heap.
const { once } = require('node:events');
const net = require('node:net');
const { delay, until } = require('../support/wait');
const { ownHost } = require('./devices/tcp');
const { now } = require('./frames');
const { tabWith } = require('./flows');
const { startProbed } = require('./probed');
const { allowanceFor } = require('./starvation');

const MIB = 2 ** 20;
const WAIT_LIMIT = 60_000;
const UNCAUGHT = 5000;

const timeBetween = (from, to, allowance) => Math.max(0, to - from - allowance.between(from, to));

const flowWith = (user, config) => [
  ...tabWith([
    { ...user, id: 'user', wires: [['sink']] },
    { id: 'sink', type: 'soak-sink' },
  ]),
  { ...config, id: 'config' },
];

async function listen(accept) {
  const server = net.createServer(accept);
  await once(server.listen(0, ownHost()), 'listening');
  const { address: host, port } = server.address();
  return { server, link: { type: 'hw-tcp', host, port } };
}

/** Each flood gives its flow, and `pour`, which resolves once the flow has dealt with it all. */
async function deadLink(count) {
  const { server, link } = await listen();
  server.close();
  return {
    flow: flowWith({ type: 'tcp-write', link: 'config' }, { ...link, timeout: 2000 }),
    async pour({ call }, wait) {
      await call('sendMessages', count);
      await wait(({ ended }) => ended >= count, 'every message to end');
    },
    sound: ({ ended, outputs }) => ended === count && outputs === 0,
  };
}

async function endlessFrame(mebibytes) {
  const { server, link } = await listen();
  const connected = once(server, 'connection');
  const lines = { ...link, framing: 'line', encoding: 'utf8' };
  return {
    flow: flowWith({ type: 'hw-tcp-read', link: 'config' }, lines),
    async pour(_red, wait) {
      const [socket] = await connected;
      const piece = Buffer.alloc(MIB, 'x');
      socket.on('error', () => {}).unref();
      server.close();
      for (let sent = 0; sent < mebibytes; sent++) {
        await new Promise((resolve) => socket.write(piece, resolve));
      }
      socket.write('\nnext\n');
      await wait(({ outputs }) => outputs > 0, 'the next frame');
    },
    sound: ({ outputs, last }) => outputs === 1 && last === 'next',
  };
}

function addressFlood(count) {
  const maxDevices = 5000;
  const scan = { type: 'ble-scan', adapter: 'config', output: 'presence', absence: 600_000 };
  // Each arrives, and all but the last to be heard are crowded out.
  const events = 2 * count - maxDevices;
  return {
    flow: flowWith({ ...scan, maxDevices }, { type: 'hw-ble-adapter', backend: 'simulated' }),
    async pour({ call }, wait) {
      await call('advertise', count);
      await wait(({ outputs, errors }) => outputs >= events && errors.QUEUE_FULL, 'the refusal');
    },
    sound: ({ outputs }) => outputs === events,
  };
}

/** Asks for the flows as the editor does, until `stop` gives the longest wait for an answer. */
function watchEditor({ url }, allowance) {
  let watching = true;
  const watch = async () => {
    let slowest = 0;
    while (watching) {
      const start = now();
      await (await fetch(`${url}/flows`)).json();
      slowest = Math.max(slowest, timeBetween(start, now(), allowance));
      await delay(50);
    }
    return slowest;
  };
  const watched = watch().catch(() => Infinity);
  return () => ((watching = false), watched);
}

async function withstand({ flow, pour, sound }, { code, caught = true, busy }) {
  const nodes = flow.filter(({ type }) => caught || type !== 'catch');
  const execArgv = ['--max-old-space-size=256'];
  const red = await startProbed(nodes, require.resolve('./inside/limits'), { execArgv });
  const allowance = allowanceFor(red.child.pid, busy);
  const wait = (done, what) => until(async () => done(await red.call('seen')), what, WAIT_LIMIT);
  let stopWatching;
  try {
    await fetch(`${red.url}/flows`);
    await red.call('begin');
    const logged = red.log().length;
    stopWatching = watchEditor(red, allowance);
    await pour(red, wait);
    const editor = await stopWatching();
    const seen = await red.call('seen');
    const { firstAt = Infinity, text } = seen.errors[code] ?? {};
    return {
      ...(await red.call('growth')),
      sound: sound(seen),
      text,
      refusedAfter: timeBetween(seen.startedAt, firstAt, allowance),
      editor,
      logLines: red.log().slice(logged).split('\n').length - 1,
    };
  } catch (error) {
    return { failure: `${error.message}\n${red.log().slice(-2000)}` };
  } finally {
    await stopWatching?.();
    allowance.stop();
    await red.stop();
  }
}

/** `says` is what the refusal must tell the user. */
async function runLimits({ messages, mebibytes, addresses, busy }) {
  const count = (number) => number.toLocaleString('en');
  const floods = [
    {
      title: `${count(messages)} messages at a dead link`,
      make: () => deadLink(messages),
      code: 'QUEUE_FULL',
      says: /queue of TCP .* is full .*: check/,
    },
    {
      title: `A frame of ${mebibytes} MiB`,
      make: () => endlessFrame(mebibytes),
      code: 'CORRUPT',
      says: /TCP .* maxFrame/,
    },
    {
      title: `${count(addresses)} BLE addresses`,
      make: () => addressFlood(addresses),
      code: 'QUEUE_FULL',
      says: /BLE devices .* maxDevices/,
    },
    {
      title: `${count(UNCAUGHT)} messages at a dead link, with no Catch node`,
      make: () => deadLink(UNCAUGHT),
      caught: false,
      // Node-RED logs each error that nothing catches.
      logLimit: UNCAUGHT,
    },
  ];
  const results = [];
  for (const flood of floods) {
    results.push({ ...flood, ...(await withstand(await flood.make(), { ...flood, busy })) });
  }
  return results;
}

module.exports = { runLimits };

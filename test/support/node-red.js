// Runs a real Node-RED process on loopback, with the built package installed.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { root } = require('../../scripts/sources');
const { observe, ObservedFlow } = require('./observed-flow');
const { WAIT_TIMEOUT, until } = require('./wait');

const START_DEADLINE = Math.max(120_000, 5 * WAIT_TIMEOUT);
const DEV_PACKAGES = ['@flowfuse/node-red-dashboard', 'node-red-node-serialport'];

/** Links packages into a user folder; this one comes from the checkout. */
function install(userDir, name) {
  const ours = name === '@hwflow/node-red-hardware';
  const link = path.join(userDir, 'node_modules', name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(ours ? root : path.join(root, 'node_modules', name), link);
}

/**
 * Starts `nodes` as `startFlow` does, or with `asIs` exactly as given. Options: `credentials`,
 * `settings`, the `packages` to link, a ready `userDir`, Node-RED's `script`, a `host` folder in
 * which the packages `node` and `node-red` of another version are installed, and any for `fork`.
 */
async function startNodeRed(nodes = [], options = {}) {
  const {
    asIs = false,
    credentials = {},
    settings = {},
    userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-')),
    packages = options.userDir ? [] : ['@hwflow/node-red-hardware'],
    host = process.env.NODE_RED_HOST,
    script = require.resolve('node-red/red.js', { paths: [host ?? root] }),
    ...forkOptions
  } = options;
  const prepare = (given) => (asIs ? given : observe(given));
  const save = (name, value) => fs.writeFileSync(path.join(userDir, name), JSON.stringify(value));
  for (const name of packages) install(userDir, name);
  save('flows.json', prepare(nodes));
  save('flows_cred.json', credentials);
  save('settings.json', {
    uiHost: '127.0.0.1',
    uiPort: 0,
    flowFile: 'flows.json',
    credentialSecret: false,
    nodesDir: path.join(__dirname, 'probe'),
    // Node-RED would also load every node package that lies beside it.
    externalModules: {
      palette: { denyList: DEV_PACKAGES.filter((name) => !packages.includes(name)) },
    },
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    ...settings,
  });

  const args = ['--userDir', userDir, '--settings', path.join(userDir, 'settings.json')];
  const child = fork(script, args, {
    execArgv: [],
    ...(host && { execPath: path.join(host, 'node_modules', 'node', 'bin', 'node') }),
    serialization: 'advanced',
    silent: true,
    ...forkOptions,
  });
  const exited = once(child, 'exit');
  let log = '';
  let starts = 0;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));

  async function post(route, body, headers = {}) {
    const response = await fetch(red.url + route, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
    return { status: response.status, body: await response.json().catch(() => ({})) };
  }

  const red = Object.assign(
    new ObservedFlow({ send: (id, msg) => child.send({ id, msg }), post }),
    {
      child,
      userDir,
      log: () => log,
      /** `type` is full, flows or nodes. */
      async redeploy(next = nodes, type = 'full') {
        const before = starts;
        await post('/flows', prepare(next), { 'node-red-deployment-type': type });
        await until(() => starts > before, 'the flows to start', START_DEADLINE);
      },
      /** Stops it as Ctrl-C does, and gives the exit code and signal. */
      async stop() {
        child.kill('SIGINT');
        const timer = setTimeout(() => child.kill('SIGKILL'), 20_000);
        const result = await exited;
        clearTimeout(timer);
        if (!options.userDir) fs.rmSync(userDir, { recursive: true, force: true });
        return result;
      },
    },
  );
  child.on('message', ({ id, msg, started }) => (started ? starts++ : red.inbox(id).push(msg)));

  const address = () => /running at (http:\S+?)\/?\s/.exec(log)?.[1];
  const failed = () => child.exitCode !== null || child.signalCode || /missing types/.test(log);
  await until(() => failed() || (starts && address()), 'Node-RED', START_DEADLINE).catch(() => {});
  if (!starts || !address()) {
    await red.stop();
    throw new Error(`Node-RED did not start:\n${log}`);
  }
  red.url = address();
  return red;
}

module.exports = { startNodeRed };

// Every test here runs the real serialport binding on a real pty.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { SerialPort } = require('serialport');
const { explainOpen } = require('../../../src/transports/serial/errors');
const { locatePort } = require('../../../src/transports/serial/locate');
const { startPump } = require('../../../src/transports/serial/pump');
const { startFlow, stopFlow } = require('../../support/flow');
const { openPty } = require('../../support/pty');
const { delay, until } = require('../../support/wait');

const XON = '\x11';
const XOFF = '\x13';
const LINES = { framing: 'line', encoding: 'utf8' };

describe('serial links', () => {
  let pty;
  beforeEach(async () => (pty = await openPty()));
  afterEach(async () => {
    await stopFlow();
    await pty.close();
  });

  const nodes = (settings, users = ['write', 'read', 'request']) => [
    { id: 'port', type: 'hw-serial', path: pty.path, ...settings },
    { id: 'control', type: 'hw-link-control', link: 'port' },
    ...users.map((id) => ({ id, type: `hw-serial-${id}`, link: 'port' })),
  ];

  async function start(settings) {
    const flow = await startFlow(nodes(settings));
    await flow.status('read', /^connected/);
    return flow;
  }

  const control = (flow, payload) => flow.ask('control', { payload });
  const heard = async (flow) => (await flow.outputs('read').next()).payload;
  const written = async (count) => (await pty.read(count)).toString();

  function descriptors() {
    const target = (fd) => fs.realpathSync.native(`/dev/fd/${fd}`);
    const open = fs.readdirSync('/dev/fd').filter((fd) => fs.existsSync(`/dev/fd/${fd}`));
    return open.filter(
      (fd) => fs.statSync(`/dev/fd/${fd}`).isCharacterDevice() && target(fd) === pty.device,
    );
  }

  it('carries every byte value both ways at once, through full buffers', async () => {
    const flow = await start({ baudRate: '115200' });
    const [out, back] = [randomBytes(300_000), randomBytes(300_000)];
    await pty.pause();
    const sent = flow.ask('write', { payload: out });
    await pty.write(back);
    // The write is stuck all this while, and must not hold up reading.
    const received = () => Buffer.concat(flow.outputs('read').all.map((msg) => msg.payload));
    await until(() => received().length >= back.length);
    await pty.resume();
    await sent;
    assert.ok(received().equals(back));
    assert.ok((await pty.read(out.length)).equals(out));
  });

  it('answers a request, and gives other lines to the read node', async () => {
    const flow = await start({ ...LINES, suffix: '\\r\\n' });
    const reply = flow.ask('request', { payload: 'MEAS?', match: '^\\d' });
    assert.equal(await written(7), 'MEAS?\r\n');
    await pty.write('ALARM\r\n21.5\r\n');
    assert.equal((await reply).payload, '21.5');
    assert.equal(await heard(flow), 'ALARM');
  });

  it('gives the kernel its line settings, and changes them at run time', async () => {
    const flow = await start({
      baudRate: 19200,
      stopBits: '2',
      parity: 'ODD',
      flowControl: 'rtscts',
    });
    const line = {
      baudRate: 19200,
      stopBits: 2,
      oddParity: true,
      rtscts: true,
      xon: false,
      xoff: false,
    };
    assert.deepEqual(await pty.settings(), line);
    await control(flow, { baudRate: 57600 });
    assert.deepEqual(await pty.settings(), { ...line, baudRate: 57600 });
    await control(flow, { stopBits: 1, parity: 'even' });
    const changed = { ...line, baudRate: 57600, stopBits: 1, oddParity: false };
    assert.deepEqual(await pty.settings(), changed);
    await pty.unplug();
    await flow.status('read', /plugged/);
    await pty.plug();
    await flow.ask('write', { payload: 'x' });
    assert.deepEqual(await pty.settings(), changed);
  });

  it('goes back to its settings when the system refuses new ones', async () => {
    const flow = await start();
    await assert.rejects(control(flow, { parity: 'mark' }), {
      code: 'INVALID',
      message: /Windows/,
    });
    await flow.ask('write', { payload: 'ok' });
    assert.equal(await written(2), 'ok');
  });

  it('holds a write from XOFF to XON', async () => {
    const flow = await start({ ...LINES, flowControl: 'xonxoff' });
    await pty.write(`${XOFF}stopped\n`);
    assert.equal(await heard(flow), 'stopped');
    const sent = flow.ask('write', { payload: 'held' });
    await delay(60);
    assert.equal(flow.outputs('write').all.length, 0);
    await pty.write(XON);
    await sent;
    assert.equal(await written(4), 'held');
  });

  it('fails a write that the device never takes, and works again afterwards', async () => {
    const flow = await start({ timeout: 150 });
    await pty.pause();
    await assert.rejects(flow.ask('write', { payload: Buffer.alloc(200_000) }), {
      code: 'TIMEOUT',
    });
    await pty.resume();
    await flow.status('read', /^connected/);
    await pty.write('alive');
    assert.equal(String(await heard(flow)), 'alive');
  });

  it('opens a pty though DTR is set, and says that it has no such line on command', async () => {
    const flow = await start({ dtr: false, rts: 'high' });
    for (const payload of [{ command: 'dtr', value: 1 }, { command: 'signals' }]) {
      await assert.rejects(control(flow, payload), { code: 'UNAVAILABLE', message: /Ptys/ });
    }
    await assert.rejects(control(flow, { command: 'rts', value: 'up' }), { code: 'INVALID' });
    await assert.rejects(control(flow, { command: 'break', duration: 0 }), { code: 'INVALID' });
  });

  it('follows an unplug, and delivers what waited once the device is back', async () => {
    const flow = await start(LINES);
    await pty.unplug();
    assert.equal((await flow.errors.next()).error.code, 'DISCONNECTED');
    for (const id of ['read', 'write', 'request']) await flow.status(id, /plugged/);
    const sent = ['a', 'b', 'c'].map((payload) => flow.ask('write', { payload }));
    await pty.plug();
    await Promise.all(sent);
    assert.equal(await written(3), 'abc');
    await pty.write('back\n');
    assert.equal(await heard(flow), 'back');
  });

  it('is open again after each full deploy, and leaves no descriptor', async () => {
    const flow = await start();
    for (const payload of ['1', '2', '3']) {
      await flow.redeploy();
      await flow.ask('write', { payload });
      // Opening flushes the port, and a pty's close does not wait for its last bytes as a UART's does.
      assert.equal(await written(1), payload);
    }
    assert.deepEqual(flow.errors.all, []);
    assert.equal(descriptors().length, 1);
    await flow.stop();
    assert.deepEqual(descriptors(), []);
  });

  it('waits for a port that another program holds, and leaves its settings alone', async () => {
    const rival = await SerialPort.binding.open({ path: pty.device, baudRate: 9600, stopBits: 2 });
    const theirs = await pty.settings();
    const flow = await startFlow(nodes());
    try {
      await flow.status('write', /port busy/);
      if (process.platform === 'linux') assert.deepEqual(await pty.settings(), theirs);
    } finally {
      await rival.close();
    }
    await flow.ask('write', { payload: 'mine' });
    assert.equal(await written(4), 'mine');
  });

  it('stays open for the others when one node is edited or removed', async () => {
    const flow = await start(LINES);
    const edited = nodes(LINES, ['read', 'request']).map((node) =>
      node.id === 'request' ? { ...node, name: 'edited' } : node,
    );
    await pty.write('half');
    await flow.status('read', /4 bytes waiting/);
    await flow.redeploy(edited, 'nodes');
    await pty.write(' a line\n');
    assert.equal(await heard(flow), 'half a line');
  });

  it('shares one port between two config nodes', async () => {
    const flow = await startFlow([
      ...nodes(LINES),
      { id: 'copy', type: 'hw-serial', path: pty.path },
      { id: 'raw', type: 'hw-serial-read', link: 'copy' },
    ]);
    await flow.status('raw', /^connected/);
    await pty.write('both\n');
    assert.equal(await heard(flow), 'both');
    assert.equal(String((await flow.outputs('raw').next()).payload), 'both\n');
  });

  it('reopens a port that has gone silent, by watchdog or on command', async () => {
    const flow = await start({ ...LINES, watchdog: 100 });
    await flow.errors.next(({ error }) => /sent nothing/.test(error.message));
    await flow.redeploy(nodes(LINES));
    assert.equal((await control(flow, 'reconnect')).payload.state, 'connected');
    await pty.write('awake\n');
    assert.equal(await heard(flow), 'awake');
  });

  it('finds the start of fixed-length packets after a gap', async () => {
    const flow = await start({ framing: 'length', frameLength: 43, silence: 40 });
    await pty.write(Buffer.alloc(10, 0xee));
    await flow.errors.next(({ error }) => error.code === 'CORRUPT');
    const packets = [Buffer.alloc(43, 1), Buffer.alloc(43, 2)];
    await pty.write(Buffer.concat(packets));
    assert.deepEqual([await heard(flow), await heard(flow)], packets);
  });

  it('adds nothing to a write for a framing or a hidden field', async () => {
    const flow = await start({ framing: 'silence', silence: 200, delimiter: '\\n' });
    await flow.ask('write', { payload: 'AT+CMGF=1' });
    await flow.ask('write', { payload: '.' });
    assert.equal(await written(10), 'AT+CMGF=1.');
  });

  it('takes CR, LF and CRLF as line ends', async () => {
    const flow = await start(LINES);
    await pty.write('a\rb\nc\r\nd\r');
    const lines = (await flow.outputs('read').take(4)).map(({ payload }) => payload);
    assert.deepEqual(lines, ['a', 'b', 'c', 'd']);
  });

  it('closes and opens on command under a long fixed length', async () => {
    const flow = await start({ framing: 'length', frameLength: 30_000 });
    pty.on('data', () => pty.write(Buffer.alloc(30_000, 7)));
    for (let round = 0; round < 2; round++) {
      await control(flow, 'disconnect');
      assert.deepEqual(descriptors(), []);
      await control(flow, 'connect');
      assert.equal((await flow.ask('request', { payload: '?' })).payload.length, 30_000);
    }
  });

  it("uses the library's own read and write where there is no poller, as on Windows", async () => {
    const port = await SerialPort.binding.open({ path: pty.device, baudRate: 9600 });
    const events = [];
    const pump = startPump(
      { read: port.read.bind(port), write: port.write.bind(port) },
      { data: (chunk) => events.push(String(chunk)), failed: () => events.push('failed') },
    );
    await pump.write(Buffer.from('?'));
    await pty.write(await pty.read(1));
    await until(() => events.length === 1).finally(() => port.close());
    await until(() => events.length === 2);
    assert.deepEqual(events, ['?', 'failed']);
  });

  it('refuses what is no serial port, and leaves it untouched', async () => {
    const file = path.join(path.dirname(pty.path), 'ttyUSB0');
    fs.writeFileSync(file, 'keep');
    fs.symlinkSync('/dev/null', `${file}-link`);
    for (const bad of [
      file,
      `${file}-link`,
      `${file}/below`,
      path.dirname(file),
      '/dev/ptmx',
      'a\0b',
    ]) {
      await assert.rejects(locatePort({ path: bad }), {
        code: 'INVALID',
        message: /not a serial port/,
      });
    }
    const flow = await startFlow(nodes({ path: file, timeout: 50 }));
    await flow.status('write', /not a serial port/);
    await assert.rejects(flow.ask('write', { payload: 'x' }), { code: 'INVALID' });
    assert.equal(fs.readFileSync(file, 'utf8'), 'keep');
  });

  it('says what is wrong with a port that is unnamed, absent or forbidden', async () => {
    const flow = await startFlow(nodes({ path: '' }));
    await assert.rejects(flow.ask('write', { payload: 'x' }), { message: /path is missing/ });
    for (const choice of [{ path: `${pty.path}-9` }, { serialNumber: 'no such' }]) {
      await assert.rejects(locatePort(choice), { code: 'NOT_FOUND', message: /This computer has/ });
    }
    const denied = explainOpen(new Error('Error: Permission denied, cannot open /dev/x'), '/dev/x');
    assert.equal(denied.code, 'PERMISSION');
    assert.match(denied.message, /No permission to open \/dev\/x.*dialout/);
  });
});

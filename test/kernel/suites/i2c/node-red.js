// A real Node-RED on real /dev/i2c-N files.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { assertNear } = require('../../../support/assert-near');
const { FIRST_SENSOR } = require('../../../support/first-reading');
const { delay, until } = require('../../../support/wait');
const { withI2cDriver } = require('../../rigs/cross-check');
const { startI2c, startI2cStub } = require('../../rigs/i2c');
const { groupId, startLabNodeRed } = require('../../rigs/node-red');
const { loadModules, openFiles, run } = require('../../rigs/system');

const CLIMATE = { temperature: -7.25, humidity: 61.5 };
const VOLTAGES = { ch0: 1.234, ch5: 3.3 };
const CHIPS = [
  { chip: 'sht31', values: CLIMATE },
  { chip: 'ltc2309', values: VOLTAGES },
  { chip: 'memory', values: { 0x10: 0x12, 0x11: 0x34 } },
];

const bus = (path, more) => ({ id: 'bus', type: 'hw-i2c', backend: 'linux', path, ...more });
const sht31 = (more) => ({ id: 'sht31', type: 'sht31', bus: 'bus', ...more });
const register = (more) => ({ id: 'reg', type: 'i2c-register', bus: 'bus', ...more });
const scanner = { id: 'scan', type: 'hw-i2c-scan', bus: 'bus' };

describe('I2C in Node-RED, without root rights', () => {
  let rig, red;

  /** What udev does on Raspberry Pi OS. */
  function allow(path, group = 'i2c') {
    fs.chownSync(path, 0, groupId(group));
    fs.chmodSync(path, 0o660);
  }

  async function plug() {
    await rig.plug();
    allow(rig.path);
  }

  async function deploy(...nodes) {
    await red.redeploy(nodes);
    forget();
  }

  const forget = () => [red.errors, red.outputs('sht31')].forEach((inbox) => inbox.skip());
  const ask = async (id, msg) => (await red.ask(id, msg)).payload;
  const access = (msg) => ask('reg', { address: 0x50, ...msg });
  const caught = async (code) => (await red.errors.next(({ error }) => error.code === code)).error;
  const descriptors = async () =>
    (await openFiles(red.child.pid)).filter((file) => file.startsWith('/dev/i2c-')).length;

  async function readingsResume() {
    forget();
    assertNear((await red.outputs('sht31').next()).payload, CLIMATE, 0.01);
    await red.status('sht31', /°C/);
  }

  before(async () => {
    rig = await startI2c();
    allow(rig.path);
    red = await startLabNodeRed([], { asUser: true, group: 'i2c' });
  });

  beforeEach(() => {
    rig.setChips(CHIPS);
    rig.messages.length = 0;
  });

  afterEach(async () => {
    await red.redeploy([]);
    if (!fs.existsSync(rig.path)) await plug();
    assert.equal(await descriptors(), 0, 'a descriptor outlived its flow');
  });

  after(async () => assert.deepEqual(await red.stop(), [0, null], red.log()));

  it("runs the README's first flow, on the chip that the scan names", async () => {
    rig.setChips([{ chip: 'bme280', values: { temperature: 21.4567 } }]);
    const [found] = await red.route('i2c-scan', { bus: 'bus' }, [bus(rig.path)]);
    assert.deepEqual([found.address, found.candidates[0]], [0x76, FIRST_SENSOR.chip]);
    await deploy(bus(rig.path), { ...FIRST_SENSOR, id: 'first', bus: 'bus' });
    const { payload, device } = await red.outputs('first').next();
    assert.deepEqual([payload, device.simulated], [21.46, false]);
  });

  it('polls an sht31 and an ltc2309 on one bus', async () => {
    const adc = { id: 'adc', type: 'ltc2309', bus: 'bus', channels: '0,5', interval: 200 };
    await deploy(bus(String(rig.number)), sht31({ interval: 200 }), adc);
    for (const { payload, device } of await red.outputs('sht31').take(3)) {
      assertNear(payload, CLIMATE, 0.01);
      assert.deepEqual([device.id, device.simulated], [`sht31-i2c-${rig.number}-44`, false]);
    }
    for (const { payload } of await red.outputs('adc').take(3)) assertNear(payload, VOLTAGES, 1e-6);
    rig.apply({ address: 0x08, values: { ch5: 0.5 } });
    await red.outputs('adc').next(({ payload }) => payload.ch5 === 0.5);
    assert.deepEqual(red.errors.all, []);
  });

  it('gives Catch an error for a chip pulled mid-poll, and recovers', async () => {
    await deploy(bus(rig.path), sht31({ interval: 100 }));
    await readingsResume();
    rig.apply({ address: 0x44, fault: 'absent' });
    const { message } = await caught('NOT_FOUND');
    assert.match(message, new RegExp(`sht31 at 0x44 on ${rig.path}: no acknowledge.*0x45`));
    await red.status('sht31', /no answer/);
    rig.apply({ address: 0x44, fault: 'none' });
    await readingsResume();
  });

  it('refuses a garbled reading', async () => {
    await deploy(bus(rig.path), sht31());
    rig.apply({ address: 0x44, fault: 'corrupt' });
    await assert.rejects(ask('sht31'), { code: 'CORRUPT' });
  });

  it('starts reading a bus that was missing at deploy', async () => {
    await rig.unplug();
    await deploy(bus(rig.path), sht31({ interval: 100 }));
    await assert.rejects(ask('sht31'), { code: 'NOT_FOUND', message: /not exist.*modprobe/ });
    await plug();
    await readingsResume();
  });

  it('recovers each time that the adapter is replugged mid-poll', async () => {
    await deploy(bus(rig.path), sht31({ interval: 50 }));
    for (let round = 0; round < 3; round++) {
      await readingsResume();
      await rig.unplug();
      await red.errors.next(({ error }) => /has gone|does not exist/.test(error.message));
      await plug();
    }
    await readingsResume();
    assert.equal(await descriptors(), 1);
  });

  it('lets go of an idle adapter that is unplugged, and takes it back', async () => {
    await deploy(bus(rig.path), sht31());
    await ask('sht31');
    await rig.unplug();
    assert.equal(await descriptors(), 0);
    await plug();
    await until(descriptors, 'the bus to be opened again');
    assertNear(await ask('sht31'), CLIMATE, 0.01);
  });

  it('reads a register after a repeated start', async () => {
    await deploy(bus(rig.path), register({ register: 0x10, format: 'u16be' }));
    assert.equal(await access(), 0x1234);
    const common = { address: 0x50, acknowledged: true };
    assert.deepEqual(rig.messages, [
      { ...common, write: Buffer.of(0x10), start: true, stop: false },
      { ...common, read: Buffer.of(0x12, 0x34), start: false, stop: true },
    ]);
  });

  it('writes and reads far more than 32 bytes in one transfer', async () => {
    await deploy(bus(rig.path), register({ register: 0 }));
    const payload = Buffer.from(Array.from({ length: 256 }, (_, n) => n * 7));
    await access({ operation: 'write', payload });
    assert.deepEqual(await access({ length: 8192 }), Buffer.alloc(8192, payload));
    const lengths = rig.messages.map(({ write, read }) => (write ?? read).length);
    assert.deepEqual(lengths, [257, 1, 8192]);
  });

  it('repeats a refused transfer only when asked to', async () => {
    const patient = bus(rig.path, { id: 'patient', retries: 2 });
    await deploy(bus(rig.path), patient, register(), register({ id: 'again', bus: 'patient' }));
    for (const [id, attempts] of Object.entries({ reg: 1, again: 3 })) {
      rig.messages.length = 0;
      await assert.rejects(ask(id, { address: 0x51 }), { code: 'NOT_FOUND' });
      assert.equal(rig.messages.length, attempts);
    }
  });

  it('scans as i2cdetect does, also past a chip that a kernel driver holds', async () => {
    rig.setChips([]);
    await loadModules('lm75');
    rig.setChips([...CHIPS, { chip: 'lm75' }, { chip: 'memory', address: 0x77 }]);
    await deploy(bus(rig.path), scanner);
    await withI2cDriver(rig, 'lm75', 0x48, async () => {
      rig.messages.length = 0;
      const found = (await ask('scan')).map(({ address }) => address);
      const ours = rig.messages.splice(0);
      const table = await run('i2cdetect', '-y', rig.number);
      assert.deepEqual(table.match(/(?<= )([\da-f]{2}|UU)(?= )/g), ['08', '44', 'UU', '50', '77']);
      assert.deepEqual(found, [0x08, 0x44, 0x48, 0x50, 0x77]);
      // An AM2320 at 0x5C answers only a second probe.
      ours.splice(
        ours.findIndex(({ address }) => address === 0x5c),
        1,
      );
      const probes = (messages) => messages.map(({ address, write }) => [address, write]);
      assert.deepEqual(probes(ours), probes(rig.messages));
    });
  });

  it('lists the bus for the dialog', async () => {
    const [found, ...others] = await red.route('i2c-buses');
    assert.deepEqual([found.set, others], [{ path: rig.path }, []]);
    assert.match(found.detail, /i2c-tiny-usb/);
  });

  it('names the remedy for a lack of rights, and recovers once it is applied', async () => {
    allow(rig.path, 'root');
    await deploy(bus(rig.path), sht31({ interval: 100 }));
    await assert.rejects(ask('sht31'), { code: 'PERMISSION', message: /usermod -aG i2c/ });
    allow(rig.path);
    await readingsResume();
  });

  it('refuses a path that is no I2C bus, and leaves it untouched', async () => {
    fs.writeFileSync('/tmp/i2c-7', 'text', { mode: 0o666 });
    await run('mkfifo', '/tmp/pipe');
    for (const path of ['/dev/zero', '/tmp/i2c-7', '/tmp/pipe', '/tmp']) {
      await deploy(bus(path), sht31());
      const message = new RegExp(`${path} is not an I2C bus. This computer has ${rig.path}`);
      await assert.rejects(ask('sht31'), { code: 'INVALID', message });
      assert.ok(!(await openFiles(red.child.pid)).includes(path));
    }
    assert.equal(fs.readFileSync('/tmp/i2c-7', 'utf8'), 'text');
  });

  it('gives two config nodes one owner, even through a link', async () => {
    fs.symlinkSync(rig.path, '/dev/sensors');
    const second = [bus('/dev/sensors', { id: 'link' }), sht31({ id: 'second', bus: 'link' })];
    await deploy(bus(rig.path), sht31(), ...second);
    const ids = ['sht31', 'second', 'sht31', 'second'];
    for (const reading of await Promise.all(ids.map((id) => ask(id)))) {
      assertNear(reading, CLIMATE, 0.01);
    }
    assert.equal(await descriptors(), 1);
  });

  it('holds one descriptor however often it is redeployed mid-poll', async () => {
    for (let round = 0; round < 8; round++) {
      await deploy(bus(rig.path), sht31({ interval: 20 }));
      await red.outputs('sht31').next();
      assert.equal(await descriptors(), 1);
    }
  });

  it('lets a stalled bus delay neither another bus nor file access', async () => {
    const other = await startI2c(CHIPS);
    allow(other.path);
    const healthy = [bus(other.path, { id: 'other' }), sht31({ bus: 'other' })];
    await deploy(bus(rig.path), register({ register: 0x10, format: 'u8' }), ...healthy);
    rig.apply({ address: 0x50, fault: 'stall' });
    const events = [];
    // More requests than Node.js has threads for file access.
    const stalled = Array.from({ length: 6 }, () =>
      access().catch((error) => events.push(error.code)),
    );
    await delay(100);
    await ask('sht31').then(() => events.push('other bus'));
    await red.route('i2c-buses').then(() => events.push('files'));
    await Promise.all(stalled);
    assert.deepEqual(events, ['other bus', 'files', ...Array(6).fill('TIMEOUT')]);

    rig.apply({ address: 0x50, fault: 'none' });
    assert.equal(await access(), 0x12);
    await other.unplug();
  });

  describe('on an SMBus-only adapter', () => {
    let stub;
    const write = (msg) => access({ operation: 'write', ...msg });
    const i2cget = async (...args) =>
      (await run('i2cget', '-y', stub.number, 0x50, ...args)).trim();

    before(async () => {
      stub = await startI2cStub([0x48, 0x50]);
      allow(stub.path);
    });
    beforeEach(() => deploy(bus(stub.path), register(), scanner));
    after(() => stub.remove());

    it('writes and reads a byte', async () => {
      await write({ register: 1, format: 'u8', payload: 0xa5 });
      assert.equal(await i2cget(1), '0xa5');
      assert.equal(await access({ register: 1, format: 'u8' }), 0xa5);
      assert.equal(await access({ register: 1, format: 'u8', address: 0x48 }), 0);
    });

    it('writes and reads a word, low byte first', async () => {
      await write({ register: 2, payload: [0x34, 0x12] });
      assert.equal(await i2cget(2, 'w'), '0x1234');
      assert.deepEqual(await access({ register: 2, length: 2 }), Buffer.of(0x34, 0x12));
    });

    it('writes and reads a block', async () => {
      const payload = Buffer.from(Array.from({ length: 32 }, (_, n) => 0x80 + n));
      await write({ register: 0x20, payload });
      assert.equal(await i2cget(0x3f), '0x9f');
      assert.deepEqual(await access({ register: 0x20, length: 32 }), payload);
    });

    it('writes and reads a byte with no register', async () => {
      await run('i2cset', '-y', stub.number, 0x50, 9, 0x5a);
      await write({ payload: [9] });
      assert.deepEqual(await access(), Buffer.of(0x5a));
    });

    it('says why it cannot make other transfers', async () => {
      for (const msg of [
        { register: 0, length: 33 },
        { register: 0, registerBytes: 2 },
        { length: 6 },
      ]) {
        await assert.rejects(access(msg), { code: 'UNAVAILABLE', message: /only SMBus/ });
      }
    });

    it('scans, and misses a chip that is not there', async () => {
      assert.deepEqual(
        (await ask('scan')).map(({ address }) => address),
        [0x48, 0x50],
      );
      await assert.rejects(access({ address: 0x51 }), { code: 'NOT_FOUND' });
    });

    it('leaves a chip to the kernel driver that holds it', async () => {
      await loadModules('lm75');
      const read = () => access({ address: 0x48, register: 0 });
      await withI2cDriver(stub, 'lm75', 0x48, () =>
        assert.rejects(read(), { code: 'UNAVAILABLE', message: /a kernel driver holds/ }),
      );
      assert.deepEqual(await read(), Buffer.of(0));
    });
  });
});

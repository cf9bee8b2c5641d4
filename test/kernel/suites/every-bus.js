// Every bus but Bluetooth, once, through one Node-RED: what can differ between architectures.
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const dgram = require('node:dgram');
const { once } = require('node:events');
const { assertNear } = require('../../support/assert-near');
const { HOST, eachLine, startPeer } = require('../../support/tcp-peer');
const { until } = require('../../support/wait');
const { withI2cDriver } = require('../rigs/cross-check');
const { startGpio } = require('../rigs/gpio');
const { startI2c, startI2cStub } = require('../rigs/i2c');
const { plugKeyboard } = require('../rigs/keyboard');
const { startLabNodeRed } = require('../rigs/node-red');
const { startOneWire } = require('../rigs/onewire');
const { startSpi } = require('../rigs/spi');
const { list, loadModules, readText, run, start } = require('../rigs/system');
const { startUsbGadget } = require('../rigs/usb');
const { cpu, libc } = require('/lab/run/system.json');

const LINES = { framing: 'line', encoding: 'utf8', suffix: '\\n' };

describe(`every bus, on ${cpu} with ${libc} and Node.js ${process.version}`, () => {
  let red;
  const cleanUps = [];
  const ask = async (id, msg) => (await red.ask(id, msg)).payload;

  before(async () => (red = await startLabNodeRed([])));
  afterEach(async () => {
    await red.redeploy([]);
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });
  after(async () => assert.deepEqual(await red.stop(), [0, null], red.log()));

  /** Deploys a link, and gives a function that makes a request on it. */
  async function deployLink(bus, settings) {
    await red.redeploy([
      { id: 'link', type: `hw-${bus}`, timeout: 60_000, ...settings },
      { id: bus, type: `hw-${bus}-request`, link: 'link' },
    ]);
    return (payload) => ask(bus, { payload });
  }

  it('is the system that was asked for', async () => {
    const isMusl = (await readText(`/proc/${red.child.pid}/maps`)).includes('ld-musl');
    assert.deepEqual([process.arch, isMusl ? 'musl' : 'glibc'], [cpu, libc]);
  });

  it('I2C: reads a sensor, fails while it is absent, and recovers', async () => {
    const values = { temperature: -7.25, humidity: 61.5 };
    const rig = await startI2c([{ chip: 'bme280', values }]);
    cleanUps.push(() => rig.unplug());
    await red.redeploy([
      { id: 'bus', type: 'hw-i2c', path: rig.path },
      { id: 'sensor', type: 'sensor-read', bus: 'bus', chip: 'bme280' },
    ]);
    async function assertReading() {
      const { temperature, humidity } = await ask('sensor');
      assertNear({ temperature, humidity }, values, 0.05);
    }
    await assertReading();
    rig.apply({ address: 0x76, fault: 'absent' });
    await assert.rejects(ask('sensor'), { code: 'NOT_FOUND' });
    rig.apply({ address: 0x76, fault: 'none' });
    await assertReading();
  });

  it('I2C: shares registers with i2c-tools on an SMBus-only adapter', async () => {
    const stub = await startI2cStub([0x50]);
    cleanUps.push(stub.remove);
    await red.redeploy([
      { id: 'bus', type: 'hw-i2c', path: stub.path },
      { id: 'register', type: 'i2c-register', bus: 'bus', address: 0x50, format: 'u8' },
    ]);
    await run('i2cset', '-y', stub.number, 0x50, 1, 0xa7);
    assert.equal(await ask('register', { operation: 'read', register: 1 }), 0xa7);
    await ask('register', { operation: 'write', register: 2, payload: 0x5c });
    assert.equal(Number(await run('i2cget', '-y', stub.number, 0x50, 2)), 0x5c);
  });

  it('SPI: sends segments under one select, in the mode and at the speed asked for', async () => {
    const rig = await startSpi();
    cleanUps.push(() => rig.stop());
    const device = await rig.attach({ answer: ({ write }) => write.map((byte) => ~byte) });
    await red.redeploy([
      { id: 'spi', type: 'hw-spi', path: device.path, mode: 3, speed: 250_000 },
      { id: 'transfer', type: 'hw-spi-transfer', spi: 'spi' },
    ]);
    const replies = await ask('transfer', { payload: [{ write: '9f01' }, { read: 1 }] });
    assert.deepEqual(replies, [Buffer.of(0x60, 0xfe), Buffer.of(0xff)]);
    assert.deepEqual(
      device.frames.map(({ write, mode, speed }) => [write.toString('hex'), mode, speed]),
      [['9f0100', 3, 250_000]],
    );
  });

  it('GPIO: drives a line, hears edges, and counts them', async () => {
    const chip = await startGpio({ lines: 40, names: { 35: 'BUTTON' } });
    cleanUps.push(chip.unplug);
    await red.redeploy([
      { id: 'gpio', type: 'hw-gpio', path: chip.path },
      { id: 'out', type: 'hw-gpio-write', gpio: 'gpio', line: 33 },
      { id: 'in', type: 'hw-gpio-read', gpio: 'gpio', line: 'BUTTON' },
      { id: 'meter', type: 'hw-gpio-count', gpio: 'gpio', line: 5, edge: 'both', interval: 0 },
    ]);
    for (const level of [1, 0]) {
      await ask('out', { payload: level });
      assert.equal(await chip.level(33), level);
    }
    assert.equal(await ask('in'), 0);
    red.outputs('in').skip();
    for (const level of [1, 0]) {
      await chip.pull('BUTTON', level);
      assert.equal((await red.outputs('in').next()).payload, level);
    }
    assert.equal((await ask('meter')).count, 0);
    chip.toggle(5, 200);
    await until(async () => (await ask('meter')).count === 200);
  });

  it("PWM: turns a servo through the kernel's driver of a PCA9685", async () => {
    const rig = await startI2c([{ chip: 'pca9685' }]);
    cleanUps.push(() => rig.unplug());
    await loadModules('pwm-pca9685');
    await withI2cDriver(rig, 'pca9685', 0x40, async () => {
      await red.redeploy([
        { id: 'pwm', type: 'hw-pwm', path: `/sys/class/pwm/${(await list('/sys/class/pwm'))[0]}` },
        { id: 'servo', type: 'hw-pwm-write', pwm: 'pwm', mode: 'servo' },
      ]);
      await ask('servo', { payload: 90 });
      // 1.5 ms of 20 ms, in 4096 steps.
      assertNear(rig.bench.at(0x40).device.registers.readUInt16LE(8), 307.2, 1);
      await red.redeploy([]);
    });
  });

  it('1-Wire: reads a probe below zero', async () => {
    const rig = await startOneWire([{ chip: 'ds18b20', values: { temperature: -10.125 } }]);
    cleanUps.push(rig.stop);
    await red.redeploy([
      { id: 'w1', type: 'hw-onewire' },
      { id: 'probe', type: 'sensor-read', onewire: 'w1', chip: 'ds18b20' },
    ]);
    assert.equal((await ask('probe')).temperature, -10.125);
  });

  it('evdev: takes a barcode from a scanner', async () => {
    const model = { name: 'Lab Scanner', vendor: 0x05e0, product: 0x1200, socket: 'usb-lab-1' };
    const keyboard = await plugKeyboard(model);
    cleanUps.push(keyboard.unplug);
    await red.redeploy([
      { id: 'scanner', type: 'hw-scanner', device: '05e0:1200', layout: 'us' },
      { id: 'scans', type: 'hw-scanner-read', scanner: 'scanner' },
    ]);
    await red.status('scans', /^connected/);
    // HID's modifier bits and usages.
    const [shiftA, b, one, enter] = [
      [0x02, 0x04],
      [0, 0x05],
      [0, 0x1e],
      [0, 0x28],
    ];
    await keyboard.type([shiftA, b, one, enter]);
    assert.equal((await red.outputs('scans').next()).payload, 'Ab1');
  });

  it('serial: talks to a USB port at an unusual baud rate', async () => {
    const gadget = await startUsbGadget({ functions: { acm: {} } });
    cleanUps.push(gadget.unplug);
    const script = `exec <>${gadget.acm.gadget} >&0; stty raw -echo; echo ready >&2; exec sed -u s/^/got:/`;
    const device = start('sh', ['-c', script]);
    cleanUps.push(device.stop);
    await until(() => device.output().includes('ready'));
    const port = { path: gadget.acm.host, baudRate: 250_000 };
    const request = await deployLink('serial', { ...LINES, ...port });
    assert.equal(await request('hello'), 'got:hello');
  });

  it('USB: carries bulk data, before and after a replug', async () => {
    const gadget = await startUsbGadget({ serialNumber: 'L1' });
    cleanUps.push(gadget.unplug);
    const request = await deployLink('usb', { ...LINES, serialNumber: 'L1', zeroPacket: true });
    const line = randomBytes(1000).toString('hex');
    assert.equal(await request(line), line);
    await gadget.unplug();
    await red.status('usb', /plugged/);
    await gadget.plug();
    assert.equal(await request(line), line);
  });

  it('TCP: has a request answered', async () => {
    const peer = await startPeer(eachLine((line, socket) => socket.write(`got:${line}\n`)));
    cleanUps.push(peer.stop);
    const request = await deployLink('tcp', { ...LINES, host: HOST, port: peer.port });
    assert.equal(await request('hello'), 'got:hello');
  });

  it('UDP: has a request answered', async () => {
    const peer = dgram.createSocket('udp4', (text, { port }) =>
      peer.send(`got:${text}`, port, HOST),
    );
    await once(peer.bind(0, HOST), 'listening');
    cleanUps.push(() => peer.close());
    const { port } = peer.address();
    const request = await deployLink('udp', { encoding: 'utf8', host: HOST, port });
    assert.equal(await request('hello'), 'got:hello');
  });
});

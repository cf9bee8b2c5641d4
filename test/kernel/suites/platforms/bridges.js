// Each bridge has an SHT31 at the same address, whose temperature tells which bridge was read.
const assert = require('node:assert/strict');
const { linuxBus } = require('../../../../src/transports/i2c/linux');
const { plugBridge } = require('../../rigs/i2c-bridge');
const { sharedNodeRed } = require('./node-red');
const { loadModules, run } = require('../../rigs/system');

const [OURS, OTHER] = [21, 55];

describe('USB bridges to I2C', () => {
  let red;
  const plugged = new Set();

  async function plug(temperature, socket, serialNumber, chip = 'cp2112') {
    const chips = [{ chip: 'sht31', values: { temperature, humidity: 40 } }];
    const bridge = await plugBridge(chip, { socket, serialNumber, chips });
    plugged.add(bridge);
    return bridge;
  }

  function unplug(bridge) {
    plugged.delete(bridge);
    return bridge.unplug();
  }

  async function deploy(path) {
    await red.redeploy([
      { id: 'bus', type: 'hw-i2c', path },
      { id: 'sensor', type: 'sht31', bus: 'bus' },
      { id: 'scan', type: 'hw-i2c-scan', bus: 'bus' },
    ]);
    red.errors.skip();
  }

  const read = async () => Math.round((await red.ask('sensor')).payload.temperature);
  const listed = () => red.route('i2c-buses');

  async function assertFollows(ours, path, plugOther, plugAgain) {
    await deploy(path);
    assert.equal(await read(), OURS);
    await unplug(ours);
    assert.equal((await plugOther()).path, ours.path);
    await assert.rejects(read(), { code: 'NOT_FOUND', message: /USB bridge .* not plugged in/ });
    await deploy(path);
    await assert.rejects(read(), { code: 'NOT_FOUND', message: /not plugged in/ });
    assert.notEqual((await plugAgain()).path, ours.path);
    assert.equal(await read(), OURS);
  }

  before(async () => (red = await sharedNodeRed()));
  afterEach(async () => {
    await red.redeploy([]);
    for (const bridge of plugged) await unplug(bridge);
  });

  it('names a CP2112, and says how to load the driver that it lacks', async () => {
    await plug(OURS, 'usb-lab-1', '00A1 B/2');
    const [found, ...others] = await listed();
    assert.deepEqual(
      [found.label, found.set, others],
      ['CP2112 USB bridge', { path: 'cp2112:00A1_B_2' }, []],
    );
    await deploy(found.set.path);
    const { message } = await read().catch((error) => error);
    await run(.../"sudo (modprobe .*?)"/.exec(message)[1].split(' '));
    assert.equal(await read(), OURS);
  });

  it('follows a name to another socket and number', async () => {
    const ours = await plug(OURS, 'usb-lab-1', 'A');
    await assertFollows(
      ours,
      'cp2112:A',
      () => plug(OTHER, 'usb-lab-1', 'B'),
      () => plug(OURS, 'usb-lab-2', 'A'),
    );
  });

  it('follows a bridge that a flow names by its number, and that has no serial number', async () => {
    const ours = await plug(OURS, 'usb-lab-1');
    await assertFollows(
      ours,
      ours.path,
      () => plug(OTHER, 'usb-lab-2'),
      () => plug(OURS, 'usb-lab-1'),
    );
  });

  it('tells twins apart by their sockets, and never guesses', async () => {
    await plug(OTHER, 'usb-lab-1', 'A');
    await plug(OURS, 'usb-lab-2', 'A');
    const names = (await listed()).map(({ set }) => set.path);
    assert.deepEqual(names, ['cp2112:A@usb-lab-1', 'cp2112:A@usb-lab-2']);
    await deploy(names[1]);
    assert.equal(await read(), OURS);
    await deploy('cp2112:A');
    await assert.rejects(read(), { code: 'INVALID', message: /Several USB bridges/ });
  });

  it('names an MCP2221, and reads and scans through it', async () => {
    await plug(OURS, 'usb-lab-3', '', 'mcp2221');
    const [{ label, set }] = await listed();
    assert.deepEqual([label, set], ['MCP2221 USB bridge', { path: 'mcp2221@usb-lab-3' }]);
    await deploy(set.path);
    assert.equal(await read(), OURS);
    const [{ address }, ...others] = (await red.ask('scan')).payload;
    assert.deepEqual([address, others], [0x44, []]);
  });
});

describe('the limits of a CP2112', () => {
  let bridge, bus, release;

  before(async () => {
    await loadModules('i2c-dev');
    const chips = [{ chip: 'bme280', address: 0x76 }, { chip: 'sht31' }, { chip: 'memory' }];
    bridge = await plugBridge('cp2112', { socket: 'usb-lab-1', chips });
    bus = linuxBus('cp2112');
    release = bus.connection.retain();
  });
  after(async () => {
    await release?.();
    await bridge?.unplug();
  });

  it('leave a scan only the chips that answer a read, though the rest time out', async () => {
    assert.deepEqual(await bus.scan(), [0x50, 0x76]);
  });

  it('refuse a write of more than 61 bytes', async () => {
    await bus.transfer(0x50, new Uint8Array(61), 0);
    await assert.rejects(bus.transfer(0x50, new Uint8Array(62), 0), { code: 'UNAVAILABLE' });
  });
});

const assert = require('node:assert/strict');
const { listCameras } = require('../../../src/transports/discovery/cameras');
const { listSerialPorts } = require('../../../src/transports/serial/list');
const { pickBySerialNumber } = require('../../../src/transports/serial/locate');
const { listUsbDevices } = require('../../../src/transports/usb/list');
const { FakeTree } = require('./fake-tree');

const FTDI = { idVendor: '0403', idProduct: '6001', manufacturer: 'FTDI', product: 'FT232R' };

describe('device lists from /sys and /dev', () => {
  let tree;
  before(function () {
    // Other systems are listed by the native libraries.
    if (process.platform !== 'linux') this.skip();
  });
  beforeEach(() => (tree = new FakeTree()));
  afterEach(() => tree.remove());

  function adapter(portPath, serial, ...names) {
    const folder = tree.usb(portPath, { ...FTDI, ...(serial && { serial }) });
    names.forEach((name, n) => tree.member('tty', `${folder}/${portPath}:1.${n}/${name}`, name));
  }

  it('describes a USB serial port with no help from udevadm', async () => {
    adapter('1-2.4', 'A50285BI', 'ttyUSB3');
    tree.link('dev/serial/by-path/pci-usb-0:2.4', 'dev/ttyUSB3');
    tree.link('dev/serial/by-id/usb-FTDI_A50285BI', 'dev/ttyUSB3');
    assert.deepEqual(await listSerialPorts(tree.root), [
      {
        key: '0403:6001:A50285BI/0',
        path: '/dev/ttyUSB3',
        stablePath: '/dev/serial/by-id/usb-FTDI_A50285BI',
        vendorId: 0x0403,
        productId: 0x6001,
        serialNumber: 'A50285BI',
        manufacturer: 'FTDI',
        product: 'FT232R',
        portPath: '1-2.4',
      },
    ]);
  });

  it('leaves out consoles, absent UARTs and ports that a container was not given', async () => {
    const board = 'sys/devices/platform/serial8250';
    tree.member('tty', board, 'ttyS0', { type: 4 });
    tree.member('tty', board, 'ttyS1', { type: 0 });
    tree.member('tty', board, 'ttyAMA0', { type: 32 }, false);
    for (const name of ['tty1', 'console', 'ttyp0', 'rfcomm0']) {
      tree.member('tty', 'sys/devices/virtual', name);
    }
    const paths = (await listSerialPorts(tree.root)).map(({ path }) => path);
    assert.deepEqual(paths, ['/dev/rfcomm0', '/dev/ttyS0']);
  });

  it('gives every port a key of its own', async () => {
    adapter('1-1', 'DUAL', 'ttyUSB0', 'ttyUSB1');
    adapter('1-2', '0001', 'ttyUSB2');
    adapter('1-3', '0001', 'ttyUSB3');
    adapter('1-4', undefined, 'ttyUSB10');
    const keys = (await listSerialPorts(tree.root)).map(({ key }) => key.slice(9));
    assert.deepEqual(keys, [':DUAL/0', ':DUAL/1', ':0001/0@1-2', ':0001/0@1-3', '@1-4/0']);
  });

  it('picks by serial number, and never guesses between twins', async () => {
    adapter('1-1', 'DUAL', 'ttyUSB90', 'ttyUSB91');
    adapter('1-2', 'A1', 'ttyUSB92');
    const ports = await listSerialPorts(tree.root);
    assert.equal(pickBySerialNumber(ports, 'a1'), '/dev/ttyUSB92');
    assert.throws(() => pickBySerialNumber(ports, 'DUAL'), {
      code: 'INVALID',
      message: /one of \/dev\/ttyUSB90, \/dev\/ttyUSB91/,
    });
    assert.throws(() => pickBySerialNumber(ports, 'B2'), {
      code: 'NOT_FOUND',
      message: /ttyUSB92 \(serial number "A1"\)/,
    });
  });

  it('lists USB devices without root hubs and interfaces', async () => {
    tree.usb('usb1', { idVendor: '1d6b', idProduct: '0002' });
    tree.usb('1-1:1.0', { bInterfaceNumber: '00' });
    tree.usb('1-1', FTDI);
    const keys = (await listUsbDevices(tree.root)).map(({ key }) => key);
    assert.deepEqual(keys, ['0403:6001@1-1']);
  });

  it('lists a camera once, and no codec', async () => {
    const camera = `${tree.usb('1-1', { idVendor: '046d', idProduct: '0825' })}/1-1:1.0`;
    tree.member('video4linux', camera, 'video0', { name: 'C270', index: 0 });
    tree.member('video4linux', camera, 'video1', { name: 'C270', index: 1 });
    const codec = { name: 'bcm2835-codec-decode', index: 0 };
    tree.member('video4linux', 'sys/devices/platform/codec', 'video10', codec);
    const found = (await listCameras(tree.root)).map(({ key, path, name }) => [key, path, name]);
    assert.deepEqual(found, [['046d:0825@1-1/0', '/dev/video0', 'C270']]);
  });

  it('finds nothing, and does not fail, on a computer with no such bus', async () => {
    for (const list of [listSerialPorts, listUsbDevices, listCameras]) {
      assert.deepEqual(await list(tree.root), []);
    }
  });
});

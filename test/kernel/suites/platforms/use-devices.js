// A program that uses each device of its argument once, and prints "works" or the error for each.
const { linuxChip } = require('../../../../src/transports/gpio/linux');
const { linuxBus } = require('../../../../src/transports/i2c/linux');
const { grabKeys } = require('../../../../src/transports/scanner/evdev');
const { serialTransport } = require('../../../../src/transports/serial/transport');
const { SpiDevice } = require('../../../../src/transports/spi/device');
const { linuxPort } = require('../../../../src/transports/spi/linux');
const { usbTransport } = require('../../../../src/transports/usb/transport');

const ignore = () => undefined;
const LINE = { baudRate: 9600, dataBits: 8, parity: 'none', stopBits: 1, flowControl: 'none' };

async function openAndClose(transport) {
  const stream = await transport.open({ data: ignore, lost: ignore }, new AbortController().signal);
  await stream.close();
}

function retained(owner) {
  owner.connection.retain();
  return owner;
}

const USES = {
  i2c: (path) => retained(linuxBus(path)).transfer(0x21, Uint8Array.of(0), 1),
  spi: (path) =>
    new SpiDevice(retained(linuxPort(path)), {
      mode: 0,
      speed: 1e6,
      wordSize: 8,
      bitOrder: 'msb',
    }).transfer(Uint8Array.of(1)),
  gpio: (path) =>
    linuxChip(path)
      .claim({ lines: [1], holder: 'lab', direction: 'input', edges: 'both' })
      .read(),
  serial: (path) => openAndClose(serialTransport({ ...LINE, path, timeout: 1000 })),
  usb: () => openAndClose(usbTransport({ serialNumber: 'U1', claim: true, timeout: 1000 })),
  scanner: async (path) => (await grabKeys(path, path, { key: ignore }, ignore)).close(),
};

async function main() {
  const results = {};
  for (const [bus, path] of Object.entries(JSON.parse(process.argv[2]))) {
    results[bus] = await USES[bus](path).then(
      () => 'works',
      ({ code, message }) => `${code}: ${message}`,
    );
  }
  console.log(JSON.stringify(results));
  process.exit();
}

void main();

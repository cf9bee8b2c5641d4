// USB-to-I2C bridges played through uhid, for Linux's hid-cp2112 and hid-mcp2221 to drive.
const fs = require('node:fs');
const { promisify } = require('node:util');
const { Bench } = require('../../../src/simulator/bench');
const { I2cWire } = require('../../../src/simulator/i2c');
const { until } = require('../../support/wait');
const { list, loadModules, readText } = require('./system');

// From <linux/uhid.h>.
const [OUTPUT, GET_REPORT, GET_REPLY, CREATE2, INPUT2, SET_REPORT, SET_REPLY] = [
  6, 9, 10, 11, 12, 13, 14,
];
const EVENT_SIZE = 4380;
const OUTPUT_SIZE_AT = 4 + 4096;
const BUS_USB = 3;

/** Each model gives the input report that answers an output report, if any does. */
function cp2112(wire) {
  const [COMPLETE, ERROR, SUCCESS, NO_ACKNOWLEDGE] = [2, 3, 5, 0];
  let unread;
  function transfer(address, written, length) {
    const heard = !written || wire.write(address, written);
    unread = heard && (length ? wire.read(address, length) : Buffer.alloc(0));
    wire.stop(address);
  }
  return (report) => {
    const address = report[1] >> 1;
    if (report[0] === 0x10) transfer(address, undefined, report.readUInt16BE(2));
    if (report[0] === 0x11) transfer(address, report.subarray(5), report.readUInt16BE(2));
    if (report[0] === 0x14) transfer(address, report.subarray(3), 0);
    if (report[0] === 0x15)
      return unread ? [0x16, COMPLETE, SUCCESS] : [0x16, ERROR, NO_ACKNOWLEDGE];
    if (report[0] !== 0x12) return undefined;
    const piece = unread.subarray(0, report.readUInt16BE(1));
    unread = unread.subarray(piece.length);
    return [0x13, COMPLETE, piece.length, ...piece];
  };
}

function mcp2221(wire) {
  const [NO_ACKNOWLEDGE, READ_COMPLETE] = [0x25, 0x55];
  let heard = true;
  let unread;
  return (report) => {
    const [command] = report;
    const address = report[3] >> 1;
    if (command === 0x90 || command === 0x94) heard = wire.write(address, report.subarray(4));
    if (command === 0x91 || command === 0x93)
      heard = unread = wire.read(address, report.readUInt16LE(1));
    if ([0x90, 0x91, 0x93].includes(command)) wire.stop(address);
    if (command === 0x10) {
      if (report[2] === 0x10) heard = true;
      return [command, 0, report[2], report[3], 0, 0, 0, 0, heard ? 0 : NO_ACKNOWLEDGE];
    }
    if (command !== 0x40) return [command, 0];
    if (!heard) return [command, 0, NO_ACKNOWLEDGE];
    const piece = unread.subarray(0, 60);
    unread = unread.subarray(piece.length);
    return [command, 0, READ_COMPLETE, piece.length, ...piece];
  };
}

const MODELS = {
  cp2112: {
    ids: [0x10c4, 0xea90],
    /** The vendor's input reports 0x13 and 0x16. */
    descriptor: '0600ff0901a101150026ff007508953f851309018102851609018102c0',
    /** The part and its revision, the SMBus settings, and which of its strings are locked. */
    features: { 5: [5, 0x0c, 2], 6: [6, ...Array(13).fill(0)], 0x20: [0x20, 0xff] },
    play: cp2112,
  },
  mcp2221: {
    ids: [0x04d8, 0x00dd],
    descriptor: '0600ff0901a101150026ff00750895400901810209019102c0',
    play: mcp2221,
  },
};

function createEvent({ ids, descriptor }, phys, serialNumber) {
  const bytes = Buffer.from(descriptor, 'hex');
  const event = Buffer.alloc(280);
  event.writeUInt32LE(CREATE2);
  event.write('Lab bridge', 4);
  event.write(phys, 132);
  event.write(serialNumber, 196);
  event.writeUInt16LE(bytes.length, 260);
  event.writeUInt16LE(BUS_USB, 262);
  ids.forEach((id, index) => event.writeUInt32LE(id, 264 + 4 * index));
  return Buffer.concat([event, bytes]);
}

function replyTo(event, answer, features) {
  const id = event.subarray(4, 8);
  const type = event.readUInt32LE();
  if (type === SET_REPORT) return [SET_REPLY, 0, 0, 0, ...id, 0, 0];
  if (type === GET_REPORT) {
    const report = features[event[8]];
    return [GET_REPLY, 0, 0, 0, ...id, 0, 0, report.length, 0, ...report];
  }
  const report =
    type === OUTPUT && answer(event.subarray(4, 4 + event.readUInt16LE(OUTPUT_SIZE_AT)));
  return report && [INPUT2, 0, 0, 0, 64, 0, ...report, ...Array(64 - report.length).fill(0)];
}

/** A plugged-in `cp2112` or `mcp2221` with these chips. Gives its `path`, and `unplug()`. */
async function plugBridge(chip, { socket, serialNumber = '', chips = [] }) {
  await loadModules('uhid', `hid-${chip}`);
  const model = MODELS[chip];
  const answer = model.play(new I2cWire(new Bench(chips, 'i2c')));
  const fd = fs.openSync('/dev/uhid', fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
  const phys = `${socket}/input0`;
  fs.writeSync(fd, createEvent(model, phys, serialNumber));
  const timer = setInterval(() => {
    const event = Buffer.alloc(EVENT_SIZE);
    try {
      while (fs.readSync(fd, event)) {
        const reply = replyTo(Buffer.from(event), answer, model.features);
        if (reply) fs.writeSync(fd, Buffer.from(reply));
      }
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  }, 4);
  // Both drivers add their GPIO chip last.
  const adapter = await until(async () => {
    for (const name of await list('/sys/bus/hid/devices')) {
      const folder = `/sys/bus/hid/devices/${name}`;
      const facts = await readText(`${folder}/uevent`).catch(() => '');
      const parts = facts.includes(`HID_PHYS=${phys}`) ? await list(folder) : [];
      if (parts.some((part) => part.startsWith('gpiochip')))
        return parts.find((part) => part.startsWith('i2c-'));
    }
  }, `the ${chip}'s adapter`);
  return {
    path: `/dev/${adapter}`,
    /** Ends when the kernel has removed the adapter, for which all must have closed it. */
    unplug() {
      clearInterval(timer);
      return promisify(fs.close)(fd);
    },
  };
}

module.exports = { plugBridge };

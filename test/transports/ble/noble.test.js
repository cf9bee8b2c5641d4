const assert = require('node:assert/strict');
const { setImmediate: nextTurn } = require('node:timers/promises');
const fakeTimers = require('@sinonjs/fake-timers');
const fc = require('fast-check');
const { BleAdapter } = require('../../../src/transports/ble/adapter');
const { parseAdvertisingData } = require('../../../src/transports/ble/noble/advertising');
const { powerUp } = require('../../../src/transports/ble/noble/bindings');
const { NobleRadio } = require('../../../src/transports/ble/noble/radio');
const { DEVICE_LIMIT } = require('../../../src/transports/ble/recent');
const { until } = require('../../support/wait');
const { ADDRESS, LIBRARIES, loadBindings, scriptedBindings } = require('./hci-controller');

const [ADVERTISEMENT, SCAN_RESPONSE] = [0, 4];
const NAME = '04 09 414243';
const { signal } = new AbortController();

describe('advertising data', () => {
  it('gives each kind of part', () => {
    const uart = '9ecadc240ee5a9e093f3a3b50100406e';
    const packet = `020106 05030f181a18 1107${uart} 0416d2fc40 04ff4c0002 03084142 050941424300`;
    assert.deepEqual(parseAdvertisingData(Buffer.from(packet.replaceAll(' ', ''), 'hex')), {
      name: 'ABC',
      services: ['180f', '181a', '6e400001-b5a3-f393-e0a9-e50e24dcca9e'],
      manufacturerData: Buffer.of(0x4c, 0, 2),
      serviceData: { fcd2: Buffer.of(0x40) },
    });
  });

  it('takes nothing from a part that is cut short', () => {
    assert.deepEqual(parseAdvertisingData(Buffer.from('0516d2fc40', 'hex')).serviceData, {});
  });

  it('gives only well-formed UUIDs, whatever the bytes', () => {
    const type = fc.constantFrom(2, 4, 6, 8, 9, 0x16, 0x20, 0x21, 0xff);
    const part = fc.tuple(fc.nat(20), type, fc.array(fc.nat(255), { maxLength: 20, size: 'max' }));
    fc.assert(
      fc.property(fc.array(part), (parts) => {
        const { services, serviceData } = parseAdvertisingData(Buffer.from(parts.flat(2)));
        for (const uuid of [...services, ...Object.keys(serviceData)]) {
          assert.match(uuid, /^([\da-f]{4}|[\da-f-]{36})$/);
        }
      }),
    );
  });
});

function testBackend(library) {
  let controller, bindings, radio, adapter, release, heard, stopListening;

  beforeEach(async () => {
    ({ controller, bindings } = scriptedBindings(library));
    adapter = new BleAdapter({
      label: 'hci0',
      async open(events) {
        await powerUp(bindings, 0, events.lost);
        return (radio = new NobleRadio(bindings, events));
      },
    });
    heard = [];
    release = adapter.connection.retain();
    stopListening = adapter.scan((advertisement) => heard.push(advertisement));
    await adapter.connection.acquire();
  });
  afterEach(() => release());

  function connect(timeout = 5000) {
    controller.report(ADVERTISEMENT, ADDRESS, NAME);
    return adapter.connect(heard.at(-1), timeout, signal);
  }

  it('reports a device that has stopped sending scan responses, and no old data', () => {
    controller.report(ADVERTISEMENT, ADDRESS, '04 ff 990401');
    controller.report(SCAN_RESPONSE, ADDRESS, NAME);
    controller.report(SCAN_RESPONSE, ADDRESS, NAME);
    controller.report(ADVERTISEMENT, ADDRESS, '04 ff 990402');
    controller.report(ADVERTISEMENT, ADDRESS, '02 01 06', 127);
    assert.deepEqual(
      heard.map(({ name, manufacturerData, rssi }) => [name, manufacturerData?.[2], rssi]),
      [
        [undefined, 1, -60],
        ['ABC', 1, -60],
        ['ABC', 2, -60],
        ['ABC', undefined, undefined],
      ],
    );
  });

  it("keeps its own table and noble's bounded while addresses rotate", () => {
    for (let count = 0; count < 3 * DEVICE_LIMIT; count++) {
      controller.report(ADVERTISEMENT, count.toString(16).padStart(12, '0'), NAME);
    }
    assert.equal(heard.length, 3 * DEVICE_LIMIT);
    assert.ok(radio.reports.senders.size <= DEVICE_LIMIT);
    assert.deepEqual([bindings._gap._discoveries, bindings._addresses], [{}, {}]);
  });

  it('scans passively while every listener is content with that', async () => {
    await until(() => adapter.sharedScan.running);
    assert.equal(controller.scanType, 1);
    stopListening();
    adapter.scan(() => undefined, { passive: true });
    await until(() => adapter.sharedScan.running?.passive);
    assert.deepEqual([controller.scanType, bindings._gap._scanState], [0, 'started']);
  });

  it('reads all of a long value from a device that offers a larger MTU than noble', async () => {
    Object.assign(controller.answers, {
      '0a0300': `0b ${'01'.repeat(255)}`,
      '0c0300ff00': '0d 0203',
    });
    const lease = await connect();
    const value = await lease.session.read('fff1', 5000);
    assert.deepEqual([value.length, value.at(-1)], [257, 3]);
    await lease.release();
  });

  it('reads, writes and subscribes, and leaves no listener behind', async () => {
    const listeners = () => [
      bindings.eventNames().length,
      bindings._hci.listenerCount('aclDataPkt'),
    ];
    await until(() => bindings._gap._scanState === 'started');
    const before = listeners();
    const lease = await connect();
    const { session } = lease;
    assert.equal(session.packetSize, 253, "the lesser of the device's MTU and noble's");
    assert.deepEqual(await session.read('fff1', 5000), Buffer.of(0x2a));
    await session.write('fff1', Buffer.of(1), 5000);
    const values = [];
    await session.subscribe('fff1', 5000, (value) => values.push(value));
    controller.att('1b 0300 07');
    assert.deepEqual(values, [Buffer.of(7)]);
    await lease.release();
    await until(() => bindings._gap._scanState === 'started');
    assert.deepEqual(listeners(), before);
  });

  it('turns a refusal into an error, not a hang or an empty value', async () => {
    const { session } = await connect();
    Object.assign(controller.answers, { '0a0300': '01 0a 0300 02', 12: '01 12 0300 80' });
    await assert.rejects(session.read('fff1', 5000), {
      code: 'INVALID',
      message: /ATT error 0x02/,
    });
    await assert.rejects(session.write('fff1', Buffer.of(1), 5000), /refused it \(ATT error 0x80/);
    controller.answers['0a0300'] = '0b 01';
    assert.deepEqual(await session.read('fff1', 5000), Buffer.of(1));
  });

  it('fails a write when the link drops under it', async () => {
    const { session } = await connect();
    controller.answers[12] = null;
    const writing = session.write('fff1', Buffer.of(1), 5000);
    setImmediate(() => controller.hangUp());
    await assert.rejects(writing, { code: 'DISCONNECTED' });
    await assert.rejects(session.read('fff1', 5000), { code: 'DISCONNECTED' });
  });

  it('gives up a stalled discovery, and connects afresh', async () => {
    const services = controller.answers[100100];
    controller.answers[100100] = null;
    await assert.rejects(connect(100), { code: 'TIMEOUT' });
    assert.ok(controller.opcodes.includes(0x0406), 'it disconnects');
    controller.att('11 06 0100 ffff 0f18');
    controller.answers[100100] = services;
    assert.deepEqual(
      (await connect()).session.services.map(({ uuid }) => uuid),
      ['fff0'],
    );
  });

  it('cancels an attempt that the device does not answer', async () => {
    controller.connects = false;
    await assert.rejects(connect(30), { code: 'TIMEOUT' });
    controller.connects = true;
    assert.equal((await connect()).session.services.length, 1);
  });

  it('has the adapter reopened when an attempt cannot be cancelled', async () => {
    const { command } = controller;
    controller.command = (packet) =>
      [0x0d, 0x0e].includes(packet[1]) || command.call(controller, packet);
    await until(() => bindings._gap._scanState === 'started');
    controller.report(ADVERTISEMENT, ADDRESS, NAME);
    const attempt = new AbortController();
    const clock = fakeTimers.install({
      toFake: ['setTimeout', 'clearTimeout'],
      shouldClearNativeTimers: true,
    });
    try {
      const failing = assert.rejects(
        radio.connect(ADDRESS, { lost: assert.fail, signal: attempt.signal }),
      );
      for (let turn = 0; turn < 20; turn++) await nextTurn();
      attempt.abort();
      await clock.tickAsync(2500);
      await failing;
    } finally {
      clock.uninstall();
    }
    assert.equal(adapter.connection.state.error.summary, 'adapter stuck');
  });

  it('names the missing permission and its remedy', async () => {
    const denied = scriptedBindings(library);
    denied.controller.write = () =>
      denied.controller.emit('error', Object.assign(new Error('Not permitted'), { errno: 1 }));
    const opening = powerUp(denied.bindings, 0, assert.fail);
    await assert.rejects(opening, {
      code: 'PERMISSION',
      message: /CAP_NET_RAW.*BlueZ backend|privacy/,
    });
  });

  it('tells an adapter that is off from one that is missing', async () => {
    const [off, missing] = [scriptedBindings(library), scriptedBindings(library)];
    off.controller.up = false;
    missing.controller.bindRaw = () => {
      throw Object.assign(new Error('No such device'), { code: 'ENODEV' });
    };
    await assert.rejects(powerUp(off.bindings, 1, assert.fail), /hci1 is switched off/);
    await assert.rejects(powerUp(missing.bindings, 1, assert.fail), /no Bluetooth adapter hci1/);
  });
}

for (const library of LIBRARIES) {
  const suite = loadBindings(library) ? describe : describe.skip;
  suite(`the noble backend (needs ${library})`, () => testBackend(library));
}

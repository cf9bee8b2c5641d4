const assert = require('node:assert/strict');
const { findNetworkPrinters } = require('../../../src/nodes/discovery/network-printers');
const { compare } = require('../../../src/transports/discovery/source');
const { startFlow, stopFlow } = require('../../support/flow');
const { announcePrinter, LOOPBACK } = require('../../support/mdns');

const watch = (id, properties) => ({ id, type: 'hw-device-watch', interval: 100, ...properties });

describe('hw-device-watch', () => {
  afterEach(stopFlow);

  it('tells a device under a new name from one that came or went', () => {
    const [stays, goes, comes] = ['a', 'b', 'c'].map((key) => ({ key }));
    const renamed = { key: 'd', path: 'ttyACM1' };
    assert.deepEqual(
      compare([stays, goes, { ...renamed, path: 'ttyACM0' }], [stays, comes, renamed]),
      {
        added: [comes],
        removed: [goes],
        changed: [renamed],
      },
    );
  });

  it('starts with a snapshot of each kind, and answers a message with the present one', async () => {
    const kinds = ['serial', 'usb', 'camera', 'network'];
    const flow = await startFlow([
      ...kinds.map((kind) => watch(kind, { kind, backend: 'simulated' })),
      watch('real'),
    ]);
    for (const kind of kinds) {
      const { topic, payload, added, removed, simulated } = await flow.outputs(kind).next();
      assert.deepEqual(
        [topic, payload.length, added, removed, simulated],
        [kind, 1, payload, [], true],
      );
    }
    const first = await flow.outputs('real').next();
    const answer = await flow.ask('real', { topic: 'mine' });
    assert.deepEqual(
      [answer.topic, answer.payload, answer.added, answer.simulated],
      ['mine', first.payload, [], false],
    );
  });

  it('explains a bad service type and an unknown interface', async () => {
    const network = { kind: 'network', networkInterface: 'no-such-0' };
    const flow = await startFlow([
      watch('a', { ...network, services: 'a/b' }),
      watch('b', network),
    ]);
    await assert.rejects(flow.ask('a'), { code: 'INVALID', message: /such as _ipp._tcp/ });
    await assert.rejects(flow.ask('b'), { code: 'NOT_FOUND', message: /"no-such-0"/ });
  });

  it('finds a printer by mDNS, for a flow and for a dialog, and sees it leave', async () => {
    const name = `<b>Küche</b> ${process.pid}`;
    const mine = (devices) => devices.find((device) => (device.name ?? device.label) === name);
    const printer = await announcePrinter({ name, port: 9107 });
    try {
      const flow = await startFlow([watch('w', { kind: 'network', networkInterface: LOOPBACK })]);
      const candidates = await findNetworkPrinters(new AbortController().signal, LOOPBACK);
      assert.deepEqual(mine(candidates), {
        label: name,
        detail: '127.0.0.1:9107, Label printer',
        set: { host: LOOPBACK, port: 9107 },
      });
      const { added } = await flow.outputs('w').next((msg) => mine(msg.added));
      assert.equal(mine(added).hostname, 'printer-9107.local');
      await printer.sendRaw(Buffer.from('not a DNS packet'));
      await printer.goodbye();
      const { payload } = await flow.outputs('w').next((msg) => mine(msg.removed));
      assert.equal(mine(payload), undefined);
    } finally {
      await printer.close();
    }
  });
});

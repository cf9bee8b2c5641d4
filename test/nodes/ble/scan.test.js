const assert = require('node:assert/strict');
const { createCipheriv } = require('node:crypto');
const { inspect } = require('node:util');
const { stopFlow } = require('../../support/flow');
const { startScan } = require('../../support/scan');
const { delay, until } = require('../../support/wait');

const A = 'a4:c1:38:00:00:0a';
const B = 'a4:c1:38:00:00:0b';
const bytes = (hex) => Buffer.from(hex, 'hex');
const bthome = (hex, more) => ({ address: A, serviceData: { fcd2: bytes(`40${hex}`) }, ...more });
const addresses = (messages) => messages.map(({ payload }) => payload.address);
const flood = (count) =>
  Array.from({ length: count }, (_, n) => ({ address: `40:00:00:00:00:${n + 10}` }));

describe('ble-scan', () => {
  afterEach(stopFlow);

  it('sends each advertisement as plain data, with its reading', async () => {
    const values = { temperature: 21.5, humidity: 45, battery: 90 };
    const flow = await startScan({}, [
      { chip: 'bthome', address: 'A4-C1-38-00-00-0A', values: { ...values, rssi: -50 } },
    ]);
    const { payload, topic, units, simulated } = await flow.outputs('scan').next();
    assert.deepEqual(payload, {
      address: A,
      name: 'BTHome',
      rssi: -50,
      services: [],
      manufacturerData: undefined,
      serviceData: { fcd2: bytes('400000015a026608039411') },
      format: 'bthome',
      reading: values,
    });
    assert.deepEqual([topic, units.battery, simulated], [A, '%', true]);
    await flow.status('scan', /^scanning, \d device.* \(simulated\)$/);
  });

  it('gives a flow bytes of its own', async () => {
    const flow = await startScan({ duplicates: false });
    const [first] = await flow.hear(bthome('0161'));
    first.payload.serviceData.fcd2.fill(0);
    assert.deepEqual(await flow.hear(bthome('0161')), []);
  });

  for (const [filter, passing, failing] of [
    [{ address: `${A.toUpperCase()}, 00-00-00-00-00-01` }, {}, {}],
    [{ localName: 'other, atc_*0?*z' }, { name: 'ATC_10?Z' }, { name: 'ATC_101Z' }],
    [{ localName: 'Desk Lamp' }, { name: 'desk lamp' }, { name: 'desk lamp 2' }],
    [
      { service: '0000181A-0000-1000-8000-00805F9B34FB' },
      { services: ['181a'] },
      { services: ['180f'] },
    ],
    [{ service: ['FCD2'] }, bthome(''), {}],
    [
      { manufacturer: '0499' },
      { manufacturerData: bytes('9904') },
      { manufacturerData: bytes('99') },
    ],
    [{ manufacturer: 76 }, { manufacturerData: bytes('4c0001') }, {}],
    [{ minRssi: ' -70 ' }, { rssi: -70 }, { rssi: -71 }],
    [{ format: 'BTHome' }, bthome('0161'), { serviceData: { feaa: bytes('1000036162') } }],
  ]) {
    it(`filters on ${JSON.stringify(filter)}`, async () => {
      const flow = await startScan(filter);
      const sent = await flow.hear({ ...failing, address: B }, { ...passing, address: A });
      assert.deepEqual(addresses(sent), [A]);
    });
  }

  it('reports packets that lack the scan response, under the name heard before', async () => {
    const flow = await startScan({ localName: 'Cellar' });
    const sent = await flow.hear(bthome('0161', { name: 'Cellar' }), bthome('0160'));
    assert.deepEqual(
      sent.map(({ payload }) => [payload.name, payload.reading.battery]),
      [
        ['Cellar', 97],
        ['Cellar', 96],
      ],
    );
  });

  it('sends repeats unless told not to, and every change of value either way', async () => {
    const packets = ['1a00', '1a00', '1a01', '1a00'].map((hex, n) => bthome(hex, { rssi: -n }));
    const doors = async (duplicates) => {
      const sent = await (await startScan({ duplicates })).hear(...packets);
      await stopFlow();
      return sent.map(({ payload }) => payload.reading.doorOpen);
    };
    assert.deepEqual(await doors(undefined), [0, 0, 1, 0]);
    assert.deepEqual(await doors('false'), [0, 1, 0]);
  });

  it('knows repeats among frames that are sent in turn', async () => {
    const flow = await startScan({ duplicates: false });
    const frames = ['1000036162', '30000102030405060708'].map((hex) => ({
      address: A,
      serviceData: { feaa: bytes(hex) },
    }));
    assert.equal((await flow.hear(...frames, ...frames)).length, 2);
  });

  it('throttles each device by itself', async () => {
    const flow = await startScan({ throttle: '60000' });
    const sent = await flow.hear(bthome('0161'), bthome('0160'), { address: B }, { address: B });
    assert.deepEqual(addresses(sent), [A, B]);
  });

  it('sends a change that the throttle held back once it comes again', async () => {
    const flow = await startScan({ throttle: 30, duplicates: false });
    await flow.hear(bthome('0161'), bthome('0160'));
    const last = () => flow.outputs('scan').all.at(-1).payload.reading.battery;
    await until(async () => (await flow.hear(bthome('0160'))) && last() === 96);
    assert.equal(flow.outputs('scan').all.length, 2);
  });

  it('starts and stops any number of times, and adds no listener', async () => {
    const flow = await startScan({ autoStart: false });
    await flow.status('scan', /^stopped/);
    assert.deepEqual(await flow.hear({ address: A }), []);
    for (let round = 0; round < 12; round++) {
      await flow.command({ payload: true }, { payload: 'START' });
      assert.equal((await flow.hear({ address: A })).length, 1);
      await flow.command({ command: 'stop' }, { payload: 'off' });
      assert.deepEqual(await flow.hear({ address: A }), []);
    }
    assert.equal(flow.adapter.sharedScan.heard.active, false);
    await assert.rejects(flow.ask('scan', { payload: 1234 }), /takes start, stop/);
  });

  it('keeps scanning while another device is connected', async () => {
    const chips = [
      { chip: 'uart', address: A },
      { chip: 'ibeacon', address: B },
    ];
    const flow = await startScan({ output: 'presence', absence: 300 }, chips);
    const { signal } = new AbortController();
    const device = await flow.adapter.find({ address: A }, signal);
    const lease = await flow.adapter.connect(device, 5000, signal);
    const stateOf = (address) =>
      flow.outputs('scan').all.findLast(({ topic }) => topic === address).event;
    await flow.hear({ address: A }, { address: B });
    await flow.simulate({ address: B, fault: 'absent' });
    await until(() => stateOf(B) === 'left');
    flow.outputs('scan').skip();
    await flow.simulate({ address: B, fault: 'none' });
    await flow.outputs('scan').next(({ event, topic }) => event === 'arrived' && topic === B);
    assert.equal(stateOf(A), 'arrived');
    await lease.release();
  });

  it('resumes when the adapter is back', async () => {
    const flow = await startScan({}, [{ chip: 'ruuvi' }]);
    await flow.simulate({ address: 'adapter', fault: 'absent' });
    await flow.status('scan', /no adapter/);
    assert.equal((await flow.errors.next()).error.source.id, 'scan');
    flow.outputs('scan').skip();
    await flow.simulate({ address: 'adapter', fault: 'none' });
    assert.equal((await flow.outputs('scan').next()).payload.format, 'ruuvi');
    await flow.status('scan', /^scanning/);
  });

  describe('readings', () => {
    it('sends standard readings, and nothing for other devices', async () => {
      const flow = await startScan({ output: 'readings' });
      const sent = await flow.hear({ address: B }, bthome('02c40953024869', { name: 'Cellar' }));
      const [{ payload, units, device, labels, timestamp }] = sent;
      assert.deepEqual(
        [sent.length, payload, units, labels],
        [1, { temperature: 25 }, { temperature: '°C' }, { text: 'Hi' }],
      );
      assert.deepEqual(device, {
        id: 'bthome-sim-a4c13800000a',
        chip: 'bthome',
        name: 'Cellar',
        address: A,
        simulated: true,
      });
      assert.equal(typeof timestamp, 'number');
    });

    it('splits them', async () => {
      const sent = await (await startScan({ output: 'split' })).hear(bthome('016102c409'));
      assert.deepEqual(
        sent.map(({ topic, payload }) => [topic, payload]),
        [
          ['battery', 97],
          ['temperature', 25],
        ],
      );
    });

    it('counts each press once, whatever the throttle', async () => {
      const flow = await startScan({ output: 'readings', throttle: 60_000 });
      const packets = ['00010161', '00023a01', '00023a01', '00033a01'].map((hex) => bthome(hex));
      const sent = await flow.hear(...packets);
      assert.deepEqual(
        sent.map(({ labels }) => labels.buttonEvent),
        [undefined, 'press', 'press'],
      );
    });
  });

  describe('the sensors of many makers', () => {
    const maker = (hex, more) => ({ address: A, manufacturerData: bytes(hex), ...more });
    const payloads = (messages) => messages.map(({ payload }) => payload);

    it('declares each value for Home Assistant', async () => {
      const flow = await startScan({ output: 'readings' });
      const [{ quantities }] = await flow.hear(bthome('02c40902c4090a0100001a013afe'));
      assert.deepEqual(quantities.temperature_2, { unit: '°C', deviceClass: 'temperature' });
      assert.deepEqual(quantities.energy, { unit: 'kWh', deviceClass: 'energy', kind: 'total' });
      assert.deepEqual(quantities.doorOpen, { unit: '', deviceClass: 'door', kind: 'binary' });
      assert.equal(quantities.button.kind, 'event');
      assert.ok(quantities.button.options.includes('hold_press'));
    });

    it("takes a Shelly button's 0xFE for a hold", async () => {
      const flow = await startScan({ output: 'readings' });
      const [{ payload, labels }] = await flow.hear({
        address: A,
        serviceData: { fcd2: bytes('4400ac01643afe') },
      });
      assert.deepEqual(
        [payload, labels],
        [{ battery: 100, button: 0x80 }, { buttonEvent: 'hold_press' }],
      );
    });

    it('uses the name and the model from a scan response, but never its values again', async () => {
      const flow = await startScan({ output: 'readings' });
      const inkbird = maker('fc07c71200c83d5606');
      const meter = maker('6909aabbccddeeffe00f06983500', { address: B });
      assert.deepEqual(await flow.hear(inkbird, meter), []);
      const sent = await flow.hear(
        ...[{ address: A, name: 'sps' }, inkbird],
        ...[{ address: B, serviceData: { fd3d: bytes('7700e4') } }, meter],
      );
      assert.deepEqual(payloads(sent), [
        { temperature: 20.44, humidity: 48.07, battery: 86 },
        { battery: 100 },
        { temperature: 24.6, humidity: 53 },
      ]);
      const { manufacturer, model, name } = sent[0].device;
      assert.deepEqual([manufacturer, model, name], ['Inkbird', 'IBS-TH', `Inkbird IBS-TH ${A}`]);
    });

    it('takes a value that returns for news, though it stands in place of the company', async () => {
      const flow = await startScan({ output: 'readings', duplicates: false });
      const packets = ['fc', 'fd', 'fd', 'fc'].map((low) =>
        maker(`${low}07c71200c83d5606`, { name: 'sps' }),
      );
      const sent = await flow.hear(...packets);
      assert.deepEqual(
        sent.map(({ payload }) => payload.temperature),
        [20.44, 20.45, 20.44],
      );
    });

    it('lets the throttle starve no value, and gives a remote sensor its own device', async () => {
      const chips = [{ chip: 'xiaomi' }, { chip: 'govee' }];
      const flow = await startScan({ output: 'readings', throttle: 60_000 }, chips);
      const names = (await flow.outputs('scan').take(4)).map(({ payload }) => Object.keys(payload));
      const expected = ['battery', 'humidity', 'temperature', 'temperature,humidity,battery'];
      assert.deepEqual(names.map(String).sort(), expected);
      const sent = await flow.hear(
        maker('0100010100002af7640003'),
        maker('0100010101002af7640003'),
      );
      const ids = ['govee-sim-a4c13800000a', 'govee-sim-a4c13800000a-remote'];
      assert.deepEqual(
        sent.map(({ device }) => device.id),
        ids,
      );
    });

    it('sends a change of state at once, whatever the throttle', async () => {
      const flow = await startScan({ output: 'value', quantity: 'doorOpen', throttle: 60_000 });
      const packets = ['1a00', '0161', '1a01', '1a01', '1a00'].map((hex) => bthome(hex));
      assert.deepEqual(payloads(await flow.hear(...packets)), [0, 1, 0]);
    });

    it('counts a press once, with or without a packet id or a scan response', async () => {
      const flow = await startScan({ output: 'readings' });
      const presses = async (...packets) =>
        (await flow.hear(...packets)).filter(({ payload }) => payload.button).length;
      assert.equal(await presses(bthome('00013a01'), bthome('00013a01', { name: 'SBBT' })), 1);
      assert.equal(
        await presses(...['3a01', '3a01', '01613a00', '3a01'].map((hex) => bthome(hex))),
        2,
      );
    });

    for (const chip of ['bthome', 'bthome-encrypted']) {
      it(`gives two events for two presses of the ${chip} twin`, async () => {
        const keys = chip === 'bthome' ? '' : `${A}=231d39c1d7cc1ab1aee224cd096db932`;
        const flow = await startScan({ output: 'readings' }, [{ chip, address: A }], { keys });
        for (let press = 0; press < 2; press++) {
          await flow.simulate({ values: { button: 1 } });
          await flow.outputs('scan').next(({ payload }) => payload.button);
        }
        await flow.outputs('scan').next(({ payload }) => !payload.button);
        assert.equal(flow.outputs('scan').all.filter(({ payload }) => payload.button).length, 2);
      });
    }

    it('goes by the last signal strength when a packet has none', async () => {
      const flow = await startScan({ minRssi: -70 });
      const packets = [-60, undefined, -80, undefined].map((rssi) => ({ address: A, rssi }));
      assert.equal((await flow.hear(...packets)).length, 2);
    });
  });

  describe('presence and snapshots', () => {
    const events = (messages) => messages.map(({ event, topic }) => `${event} ${topic}`);

    it('tells once of arriving and once of leaving', async () => {
      const flow = await startScan({ output: 'presence', absence: 40 });
      await flow.hear({ address: A }, { address: A });
      assert.deepEqual(events(await flow.outputs('scan').take(2)), [`arrived ${A}`, `left ${A}`]);
    });

    for (const [what, deafen] of [
      ['the scan is stopped', (flow) => flow.send('scan', { payload: 'stop' })],
      ['the adapter is down', (flow) => flow.air.apply({ address: 'adapter', fault: 'absent' })],
    ]) {
      it(`lets nobody leave while ${what}`, async () => {
        const flow = await startScan({ output: 'presence', absence: 40 });
        await Promise.all([flow.hear({ address: A }), deafen(flow)]);
        await delay(120);
        assert.deepEqual(events(flow.outputs('scan').all), [`arrived ${A}`]);
      });
    }

    it('lets nobody leave while the scan pauses for a device that stalls', async () => {
      const flow = await startScan({ output: 'presence', absence: 300 });
      await flow.hear({ address: A });
      flow.adapter.connection.handle.connect = (_address, { signal }) =>
        delay(60_000, undefined, { signal });
      const connecting = flow.adapter.connect({ address: B }, 600, new AbortController().signal);
      await assert.rejects(connecting, { code: 'TIMEOUT' });
      assert.deepEqual(events(flow.outputs('scan').all), [`arrived ${A}`]);
      await flow.outputs('scan').next(({ event }) => event === 'left');
    });

    it('lists the devices in reach, and drops those that fall silent', async () => {
      const flow = await startScan({ output: 'snapshot', interval: 10, absence: 150 });
      const both = () => flow.outputs('scan').all.find(({ payload }) => payload.length === 2);
      const { payload } = await until(
        async () => (await flow.hear({ address: B }, bthome('0161'), { address: A })) && both(),
      );
      assert.deepEqual(
        payload.map(({ address, reading }) => [address, reading]),
        [
          [A, { battery: 97 }],
          [B, undefined],
        ],
      );
      flow.outputs('scan').skip();
      await flow.outputs('scan').next((msg) => msg.payload.length === 0);
    });

    it('holds a bounded table under a flood, and keeps a device that goes on advertising', async () => {
      const flow = await startScan({ output: 'presence', maxDevices: 10, absence: 400 });
      const sent = await flow.hear(...flood(80).flatMap((stranger) => [{ address: A }, stranger]));
      const left = sent.filter(({ reason }) => reason === 'crowded');
      assert.equal(left.length, 71);
      assert.ok(!addresses(left).includes(A));
      assert.equal((await flow.errors.next()).error.code, 'QUEUE_FULL');
    });
  });

  describe('encrypted BTHome', () => {
    const KEY = '00112233445566778899aabbccddeeff';
    const keys = `${A.toUpperCase()} = ${KEY}`;
    const start = (properties, text = keys) =>
      startScan({ output: 'readings', ...properties }, [], { keys: text });
    const batteries = (messages) => messages.map(({ payload }) => payload.battery);

    function sealed(counter, battery, key = KEY) {
      const count = Buffer.from(Uint32Array.of(counter).buffer);
      const nonce = Buffer.concat([bytes(`${A.replaceAll(':', '')}d2fc41`), count]);
      const cipher = createCipheriv('aes-128-ccm', bytes(key), nonce, { authTagLength: 4 });
      const data = [cipher.update(Buffer.of(1, battery)), cipher.final()];
      const fcd2 = Buffer.concat([Buffer.of(0x41), ...data, count, cipher.getAuthTag()]);
      return { address: A, serviceData: { fcd2 } };
    }

    it('decrypts the twin, with keys given as JSON', async () => {
      const chips = [{ chip: 'bthome-encrypted', address: B, values: { temperature: 5 } }];
      const json = JSON.stringify({ [A]: KEY, [B]: '231d39c1d7cc1ab1aee224cd096db932' });
      const flow = await startScan({}, chips, { keys: json });
      assert.equal((await flow.outputs('scan').next()).payload.reading.temperature, 5);
    });

    it('takes each packet once, without an error for its repeats', async () => {
      const flow = await start();
      assert.deepEqual(
        batteries(await flow.hear(sealed(0, 1), sealed(0, 1), sealed(1, 2))),
        [1, 2],
      );
      assert.deepEqual(flow.errors.all, []);
    });

    for (const [what, packet, message] of [
      ['a bad tag', () => sealed(900, 9, 'ff'.repeat(16)), /tag does not match/],
      ['a replayed counter', () => sealed(4, 9), /from 200 to 4/],
      ['plain BTHome', () => bthome('0109'), /not encrypted/],
      [
        'another plain format',
        () => ({ address: A, serviceData: { '181a': Buffer.alloc(15) } }),
        /not encrypted/,
      ],
    ]) {
      it(`refuses ${what}, tells Catch once, and takes the next good packet`, async () => {
        const flow = await start();
        const sent = await flow.hear(sealed(200, 1), packet(), packet(), sealed(201, 2));
        assert.deepEqual(batteries(sent), [1, 2]);
        const { error, topic } = await flow.errors.next();
        assert.deepEqual([error.code, topic, flow.errors.all.length], ['CORRUPT', A, 1]);
        assert.match(error.message, message);
      });
    }

    it('remembers counters through a flood and a restart of the scan, until reset', async () => {
      const flow = await start({ maxDevices: 2 });
      await flow.hear(sealed(7, 1), ...flood(5).map((stranger) => bthome('0105', stranger)));
      await flow.command({ payload: 'stop' }, { payload: 'start' });
      assert.deepEqual(await flow.hear(sealed(7, 1), sealed(6, 1)), []);
      await flow.command({ command: 'reset' });
      assert.deepEqual(batteries(await flow.hear(sealed(6, 3))), [3]);
    });

    it('can accept a counter that starts again', async () => {
      const flow = await start({ counterRestart: true });
      const sent = await flow.hear(sealed(500, 1), sealed(400, 2), sealed(3, 3), sealed(2, 4));
      assert.deepEqual(batteries(sent), [1, 3]);
    });

    it('does not lose a packet whose first sending was throttled', async () => {
      const flow = await start({ throttle: 30 });
      await flow.hear(sealed(1, 1), sealed(2, 2));
      await until(async () => (await flow.hear(sealed(2, 2))) && flow.outputs('scan').all[1]);
      assert.deepEqual(batteries(flow.outputs('scan').all), [1, 2]);
    });

    it('finds the device of a key where macOS hides its address, or says what it needs', async () => {
      const hidden = { ...sealed(1, 7), address: '420ffebb8db933d576cac2e0a2d634eb' };
      assert.deepEqual(batteries(await (await start()).hear(hidden, hidden)), [7]);
      await stopFlow();
      const flow = await start({}, `${hidden.address}=${KEY}`);
      assert.deepEqual(await flow.hear(hidden), []);
      assert.match((await flow.errors.next()).error.message, /which macOS hides/);
    });

    it('never quotes a malformed key', async () => {
      const flow = await start({}, `${keys}, ${KEY}=${B}`);
      assert.match((await flow.errors.next()).error.message, /entry 2/);
      assert.doesNotMatch(inspect([flow.errors.all, flow.logged()], { depth: 9 }), /112233/);
    });
  });
});

const assert = require('node:assert/strict');
const { assertNear } = require('../../support/assert-near');
const { startFlow, stopFlow } = require('../../support/flow');

const bus = {
  id: 'bus',
  type: 'hw-i2c',
  backend: 'simulated',
  chips: [
    { chip: 'memory', address: '0x50', values: { '0x10': 0xfe, '0x11': 0x0c } },
    { chip: 'sht31', values: { temperature: 42.5, humidity: 50 } },
    { chip: 'ltc2309', values: { ch0: 1.234, ch4: 0.25 } },
  ],
};
const register = (properties) => ({
  id: 'register',
  type: 'i2c-register',
  bus: 'bus',
  address: '0x50',
  ...properties,
});

/** Starts a flow, and lists each transfer as "written>count read". */
async function start(...nodes) {
  const flow = await startFlow([bus, ...nodes]);
  const wire = [];
  flow
    .resource('bus')
    .connection.traffic.on(({ written, read }) =>
      wire.push(`${Buffer.from(written).toString('hex')}>${read?.length ?? 'nak'}`),
    );
  return Object.assign(flow, { wire });
}

describe('I2C nodes', () => {
  afterEach(stopFlow);

  describe('i2c-register', () => {
    it('reads a chip that refuses a read until it has converted', async () => {
      const chips = [{ chip: 'sht21', values: { humidity: 40 } }];
      const humidity = register({ address: '0x40', register: '0xF5', length: 3, delay: 30 });
      const flow = await startFlow([{ ...bus, chips }, humidity]);
      const { payload } = await flow.ask('register');
      assertNear({ rh: -6 + (125 * payload.readUInt16BE()) / 65536 }, { rh: 40 }, 0.1);
    });

    it('refuses an oversized payload before working through it', async () => {
      const flow = await start(register({ operation: 'write', register: 0 }));
      await assert.rejects(flow.ask('register', { payload: Buffer.alloc(2e7) }), /not 20000000/);
    });

    it('takes the text of an update as a number, and touches one register', async () => {
      const flow = await start(register({ operation: 'update', register: 0x10, mask: '0x0f' }));
      await flow.ask('register', { payload: '0x05' });
      assert.deepEqual(flow.wire, ['10>1', '10f5>0']);
    });

    it('reads a register after a repeated start, in the format that the message asks for', async () => {
      const flow = await start(register({ register: '10h', format: '' }));
      const read = async (format) => (await flow.ask('register', { format })).payload;
      assert.deepEqual(
        [await read('s16be'), await read('u16le'), await read('s8')],
        [-500, 0x0cfe, -2],
      );
      assert.deepEqual(await read(undefined), Buffer.from([0xfe]));
      assert.equal(flow.wire[0], '10>2');
    });

    it('sends exactly the payload when there is no register', async () => {
      const flow = await start(register({ operation: 'write' }));
      await flow.ask('register', { payload: [0xaa, 0x55] });
      assert.deepEqual(flow.wire, ['aa55>0']);
    });

    it('moves more than 32 bytes', async () => {
      const flow = await start(register({ register: 0, length: 200 }));
      const payload = Buffer.from(Array.from({ length: 200 }, (_, index) => index));
      await flow.ask('register', { operation: 'write', payload });
      assert.deepEqual((await flow.ask('register')).payload, payload);
    });

    it('sends a 16-bit command, waits for the conversion and reads, as one operation', async () => {
      const flow = await start(
        register({ address: 0x44, register: '0x2400', registerBytes: '2', delay: 20, length: 6 }),
      );
      const answers = await Promise.all([flow.ask('register'), flow.ask('register')]);
      assert.equal(answers[1].payload.toString('hex'), '8000a28000a2');
      assert.deepEqual(flow.wire, ['2400>0', '>6', '2400>0', '>6']);
    });

    it('wakes a chip, sends a command with parameters and reads', async () => {
      const flow = await start(
        register({ wake: 1, register: 3, parameters: '00 04', delay: 2, length: 8 }),
      );
      await flow.ask('register');
      assert.deepEqual(flow.wire, ['>0', '030004>0', '>8']);
    });

    it('wakes a chip by a read where the adapter cannot send an address alone', async () => {
      const flow = await start(register({ wake: 1, register: 3, length: 2 }));
      const adapter = await flow.resource('bus').connection.acquire();
      const transfer = adapter.transfer.bind(adapter);
      adapter.transfer = (address, write, length) =>
        write.length + length > 0
          ? transfer(address, write, length)
          : Promise.reject(Object.assign(new Error('no empty messages'), { code: 'UNAVAILABLE' }));
      await flow.ask('register');
      assert.deepEqual(flow.wire.slice(-2), ['>1', '03>2']);
    });

    it('never loses one of many masked updates', async () => {
      const update = (bit) =>
        register({
          id: `bit${bit}`,
          operation: 'update',
          register: 1,
          format: 'u8',
          mask: 1 << bit,
        });
      const bits = [0, 1, 2, 3, 4, 6];
      const flow = await start(...bits.map(update));
      const answers = await Promise.all(
        bits.map((bit) => flow.ask(`bit${bit}`, { payload: 0xff })),
      );
      assert.equal(answers.at(-1).payload, 0b1011111);
    });

    it('refuses a bad request before anything is sent', async () => {
      const flow = await start(register({ address: '' }));
      const write = { address: 0x50, operation: 'write', register: 0 };
      for (const [msg, message] of [
        [{}, /address is missing/],
        [{ ...write, payload: 256 }, /from 0 to 255/],
        [{ ...write, payload: { on: true } }, /must be a Buffer/],
        [{ ...write, register: 0x100, payload: 1 }, /needs 16 bits/],
        [{ ...write, operation: 'update', payload: 1 }, /mask is missing/],
        [{ ...write, payload: Buffer.alloc(9000) }, /at most 8192/],
      ]) {
        await assert.rejects(flow.ask('register', msg), { code: 'INVALID', message });
      }
      assert.deepEqual(flow.wire, []);
    });

    it('ends each message once when it is stopped with a backlog', async () => {
      const flow = await start(register({ register: 0, delay: 5000 }));
      for (let count = 0; count < 1003; count++) flow.send('register');
      assert.deepEqual(
        (await flow.errors.take(3)).map((msg) => msg.error.code),
        Array(3).fill('QUEUE_FULL'),
      );
      await flow.redeploy([bus], 'nodes');
      const codes = new Set((await flow.errors.take(1000)).map((msg) => msg.error.code));
      assert.deepEqual([[...codes], flow.errors.all.length], [['CLOSED'], 1003]);
    });
  });

  it('hw-i2c-scan lists addresses with their likely chips', async () => {
    const flow = await start({ id: 'scan', type: 'hw-i2c-scan', bus: 'bus' });
    const { payload } = await flow.ask('scan');
    assert.deepEqual(
      payload.map(({ address }) => address),
      [0x08, 0x44, 0x50],
    );
    assert.ok(payload[0].candidates.includes('ltc2309') && payload[1].candidates.includes('sht31'));
  });

  it('hw-i2c-scan finds a chip that is busy measuring', async () => {
    const flow = await start(
      { id: 'scan', type: 'hw-i2c-scan', bus: 'bus' },
      { id: 'sht', type: 'sht31', bus: 'bus', interval: 1 },
    );
    for (let count = 0; count < 5; count++)
      assert.equal((await flow.ask('scan')).payload.length, 3);
    assert.deepEqual(flow.errors.all, []);
  });

  it('ltc2309 gives volts and counts for the channels in the message', async () => {
    const flow = await start({ id: 'adc', type: 'ltc2309', bus: 'bus', channels: '' });
    const { payload, raw } = await flow.ask('adc', { channels: '0, 4' });
    assert.deepEqual(
      [payload, raw],
      [
        { ch0: 1.234, ch4: 0.25 },
        { ch0: 1234, ch4: 250 },
      ],
    );
  });

  it('sht31 reads, and runs commands', async () => {
    const flow = await start({ id: 'sht', type: 'sht31', bus: 'bus', repeatability: 'LOW' });
    assertNear((await flow.ask('sht')).payload, { temperature: 42.5, humidity: 50 }, 0.01);
    assert.equal(
      (await flow.ask('sht', { command: 'heater', payload: true })).payload.heater,
      true,
    );
    await assert.rejects(flow.ask('sht', { command: 'explode' }), { code: 'INVALID' });
  });

  it('a missing bus is an error with a remedy, never the simulator', async () => {
    const flow = await startFlow([
      { ...bus, backend: 'linux', path: '987' },
      register(),
      { id: 'simulate', type: 'hw-simulate', bus: 'bus' },
    ]);
    await assert.rejects(flow.ask('register'), {
      code: 'NOT_FOUND',
      message: /0x50 on \/dev\/i2c-987.*(modprobe i2c-dev|raspi-config)/,
    });
    assert.equal((await flow.status('register', /no \/dev\/i2c-987/)).state, 'disconnected');
    await assert.rejects(flow.ask('simulate', { payload: { fault: 'none' } }), /not simulated/);
  });

  it('the scan route opens nothing but an I2C bus', async () => {
    const flow = await start({ id: 'scan', type: 'hw-i2c-scan', bus: 'bus' });
    for (const path of [__filename, '/dev/null']) {
      const draft = { id: 'draft', type: 'hw-i2c', path };
      await assert.rejects(flow.route('i2c-scan', { bus: 'draft' }, [draft]), {
        status: 400,
        message: /is not an I2C bus/,
      });
    }
  });
});

const assert = require('node:assert/strict');
const { parseFieldMap } = require('../../../src/drivers/outputs/sc493/field-map');
const operations = require('../../../src/drivers/outputs/sc493/operations');
const { Board } = require('../../../src/simulator/gpio/board');
const { MADE_UP_FIELD_MAP } = require('../../../src/simulator/models/outputs/sc493');
const { linuxBus } = require('../../../src/transports/i2c/linux');
const { plainHeader, Registers } = require('../../../src/transports/registers');
const { startFlow, stopFlow } = require('../../support/flow');
const { delay } = require('../../support/wait');

// The values of Semtech's API guide.
const TIMES = [0.25, 0.5, 1, 2, 4, 8, 16];
const VALUES = {
  output: [false, true],
  internalLoad: [false, true],
  frequency: [250000, 500000, 750000, 1000000],
  powerSaveFrequency: [6250, 12500, 18750, 25000],
  margin: [-10, -5, 0, 5, 10],
  softStart: TIMES,
  powerOnDelay: [0, ...TIMES],
  powerSave: ['disabled', 'enabled', 'ultrasonic'],
  voltageAdjustment: [
    -9, -8.25, -7.5, -6.75, -6, -5.25, -4.5, -3.75, -3, -2.25, -1.5, -0.75, 0, 0.75, 1.5, 2.25, 3,
    3.75, 4.5, 5.25, 6, 6.75, 7.5, 8.25, 9,
  ],
};

// Two invented layouts: each setting's register, lowest bit and width, and the code of its nth value.
const LAYOUTS = [
  {
    code: (index) => index,
    places: {
      output: [1, 0, 1],
      internalLoad: [1, 1, 1],
      frequency: [1, 2, 2],
      powerSaveFrequency: [2, 0, 2],
      margin: [2, 2, 3],
      softStart: [3, 0, 3],
      powerOnDelay: [3, 4, 3],
      powerSave: [4, 6, 2],
      voltageAdjustment: [6, 0, 5],
    },
  },
  {
    code: (index, width) => 2 ** width - 1 - index,
    places: {
      output: [6, 7, 1],
      internalLoad: [4, 3, 1],
      frequency: [3, 6, 2],
      powerSaveFrequency: [3, 1, 2],
      margin: [6, 1, 3],
      softStart: [1, 5, 3],
      powerOnDelay: [4, 4, 3],
      powerSave: [1, 0, 2],
      voltageAdjustment: [2, 3, 5],
    },
  },
];

function mapOf({ code, places }) {
  const entry = (name, [register, low, width]) => ({
    register,
    bits: `${low + width - 1}:${low}`,
    codes: Object.fromEntries(VALUES[name].map((value, index) => [value, code(index, width)])),
  });
  return Object.fromEntries(
    Object.entries(places).map(([name, place]) => [name, entry(name, place)]),
  );
}

function plainChip(fill) {
  const bytes = Buffer.alloc(8, fill);
  const writes = [];
  const transact = async ([register, value], readLength) => {
    if (value !== undefined) writes.push([register, (bytes[register] = value)]);
    return Buffer.from(bytes.subarray(register, register + readLength));
  };
  return { bytes, writes, chip: new Registers(transact, plainHeader) };
}

describe('SC493', () => {
  afterEach(stopFlow);

  LAYOUTS.forEach((layout, number) => {
    it(`writes every value of every setting to its own bits under map ${number + 1}`, async () => {
      const map = parseFieldMap(mapOf(layout), 'map');
      for (const [name, [register, low, width]] of Object.entries(layout.places)) {
        for (const [index, value] of VALUES[name].entries()) {
          for (const fill of [0x00, 0xff]) {
            const { bytes, chip } = plainChip(fill);
            const expected = Buffer.from(bytes);
            expected[register] =
              (fill & ~((2 ** width - 1) << low)) | (layout.code(index, width) << low);
            const { settings, changed } = await operations.writeSettings(map, {
              [name]: String(value),
            })(chip);
            assert.deepEqual([bytes, settings[name]], [expected, value]);
            assert.deepEqual(changed, expected[register] === fill ? [] : [name]);
          }
        }
      }
    });
  });

  it('switches the output on last and off first', async () => {
    const map = parseFieldMap(mapOf(LAYOUTS[0]), 'map');
    const { writes, chip } = plainChip(0);
    await operations.writeSettings(map, { output: true, margin: 5 })(chip);
    await operations.writeSettings(map, { margin: 0, output: false })(chip);
    assert.deepEqual(
      writes.map(([register]) => register),
      [2, 1, 1, 2],
    );
  });

  it('refuses a map that cannot be right', () => {
    const frequency = { register: 2, bits: '1:0', codes: { 250000: 0 } };
    for (const [map, message] of [
      [
        { frequency, output: { register: 2, bits: 0 } },
        /frequency and output overlap at bit 0 of register 0x02/,
      ],
      [{ frequency: { ...frequency, register: 5 } }, /0x05 cannot be written/],
      [{ frequency: { ...frequency, bits: '8:7' } }, /from 0 to 7/],
      [{ frequency: { ...frequency, codes: { 250000: 4 } } }, /from 0 to 3/],
      [{ frequency: { ...frequency, codes: { 250000: '01' } } }, /as 0b01/],
      [{ frequency: { ...frequency, codes: { 250000: 1, 500000: 1 } } }, /one code twice/],
      [{ frequency: { ...frequency, codes: { 300000: 1 } } }, /must be one of 250000/],
      [{ clearFlags: { register: 1, bits: 7 } }, /clearFlags.codes/],
      [{ speed: frequency }, /no field "speed"/],
    ]) {
      assert.throws(() => parseFieldMap(map, 'map'), { code: 'INVALID', message });
    }
  });

  describe('on a real bus', () => {
    const PATH = '/dev/i2c-493';
    const start = (properties) =>
      startFlow([
        { id: 'bus', type: 'hw-i2c', path: PATH },
        { id: 'psu', type: 'sc493-control', bus: 'bus', ...properties },
      ]);
    let attempts, stop;
    beforeEach(() => {
      attempts = [];
      stop = linuxBus(PATH).connection.traffic.on(({ written }) =>
        attempts.push(Buffer.from(written).toString('hex')),
      );
    });
    afterEach(() => stop());

    it('sends nothing for a named command with no map, while a register write does go out', async () => {
      const flow = await start({ interval: 10 });
      for (const command of ['status', 'clearFlags', 'get', 'set']) {
        await assert.rejects(flow.ask('psu', { command, payload: { output: true } }), {
          code: 'INVALID',
          message: /datasheet/,
        });
      }
      await assert.rejects(flow.ask('psu', { command: 'writeRegister', register: 5, payload: 1 }), {
        code: 'INVALID',
      });
      assert.deepEqual(attempts, []);
      await assert.rejects(
        flow.ask('psu', { command: 'writeRegister', register: 2, payload: '0x21' }),
        { code: 'NOT_FOUND' },
      );
      // Plain reads, which look for another chip after the failure, write nothing.
      assert.deepEqual(attempts.filter(Boolean), ['0221']);
    });

    it("refuses the simulator's map", async () => {
      const flow = await start({ fieldMap: JSON.stringify(MADE_UP_FIELD_MAP) });
      await assert.rejects(flow.ask('psu', { command: 'get' }), /made-up/);
      assert.deepEqual(attempts, []);
    });
  });

  describe('simulated', () => {
    async function start(properties) {
      const flow = await startFlow([
        { id: 'bus', type: 'hw-i2c', backend: 'simulated', chips: [{ chip: 'sc493' }] },
        { id: 'pins', type: 'hw-gpio', backend: 'simulated' },
        { id: 'simulate', type: 'hw-simulate', bus: 'bus' },
        { id: 'psu', type: 'sc493-control', bus: 'bus', ...properties },
      ]);
      const run = async (command, payload, register) =>
        (await flow.ask('psu', { command, payload, register })).payload;
      return Object.assign(flow, { run });
    }

    it('checks all settings before it writes any', async () => {
      const flow = await start();
      const before = await flow.run('get');
      assert.deepEqual(Object.keys(before), Object.keys(VALUES));
      await assert.rejects(
        flow.run('set', { margin: 5, softStart: 3 }),
        /softStart must be one of/,
      );
      assert.deepEqual(await flow.run('get'), before);
      const { payload, changed } = await flow.ask('psu', {
        command: 'set',
        topic: 'margin',
        payload: '−5',
      });
      assert.deepEqual([payload, changed], [{ ...before, margin: -5 }, ['margin']]);
    });

    it('masks unassigned bits, and resets', async () => {
      const flow = await start();
      assert.equal(await flow.run('writeRegister', 0xff, 2), 0b0110_0011);
      await flow.run('reset');
      const values = [];
      for (const register of [1, 2, 3, 4, 6])
        values.push(await flow.run('readRegister', 0, register));
      assert.deepEqual(values, [0x01, 0x20, 0x2e, 0x0f, 0x3b]);
    });

    it('sends the flags when they change, and clears them', async () => {
      const flow = await start({ interval: 5 });
      const watched = () => flow.outputs('psu').next(({ topic }) => topic === 'status');
      assert.equal(Object.keys((await watched()).payload).length, 8);
      await delay(30);
      await flow.ask('simulate', { payload: { values: { overTemperature: true } } });
      assert.deepEqual((await watched()).changed, ['powerGood', 'overTemperature']);
      await flow.ask('simulate', { payload: { values: { overTemperature: false } } });
      assert.deepEqual((await watched()).changed, ['powerGood']);
      assert.equal((await flow.run('clearFlags')).overTemperature, false);
    });

    it('never checks the flags of the default address in place of one from a variable', async () => {
      const flow = await start({ interval: 5, address: 'supply', addressType: 'flow' });
      assert.match((await flow.errors.next()).error.message, /flow\.supply, which is not set/);
      assert.deepEqual(flow.outputs('psu').all, []);
    });

    it('drives the EN pin, which resets the chip', async () => {
      const flow = await start({ gpio: 'pins', line: 17 });
      await flow.run('set', { margin: 10 });
      await flow.run('disable');
      assert.equal((await flow.run('status')).powerGood, false);
      await flow.run('enable');
      assert.deepEqual(
        [(await flow.run('status')).powerGood, (await flow.run('get')).margin],
        [true, 0],
      );
    });

    it('drives an EN pin that is on an expander of the same bus', async () => {
      const nodes = [
        {
          id: 'bus',
          type: 'hw-i2c',
          backend: 'simulated',
          chips: [{ chip: 'sc493' }, { chip: 'mcp23008', address: 0x22 }],
        },
        {
          id: 'pins',
          type: 'hw-gpio',
          backend: 'expander',
          chip: 'mcp23008',
          bus: 'bus',
          address: 0x22,
        },
        { id: 'psu', type: 'sc493-control', bus: 'bus', gpio: 'pins', line: 'GP3' },
      ];
      const flow = await startFlow(nodes);
      const run = async (command) => (await flow.ask('psu', { command })).payload;
      const [supply, expander] = flow.resource('bus').simulation.chips;
      const board = new Board();
      board.connect(expander, { p3: 0 });
      board.connect(supply, { en: 0 });
      for (const [command, powerGood] of [
        ['enable', true],
        ['disable', false],
        ['enable', true],
      ]) {
        await run(command);
        await flow.redeploy([...nodes.slice(0, 2), { ...nodes[2], name: command }], 'nodes');
        await flow.status('psu', /^connected/);
        assert.equal((await run('status')).powerGood, powerGood);
      }
    });

    it('needs a line to enable', async () => {
      await assert.rejects((await start()).run('enable'), /needs the GPIO line/);
    });
  });
});

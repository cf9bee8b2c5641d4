const assert = require('node:assert/strict');
const { KeyScanner } = require('../../../src/drivers/input/keypad');
const { Board } = require('../../../src/simulator/gpio/board');
const { SimulatedChip } = require('../../../src/simulator/simulated-chip');
const { startFlow, stopFlow } = require('../../support/flow');
const { simulationOf } = require('../../support/gpio');
const { until } = require('../../support/wait');

const keypad = {
  id: 'keys',
  type: 'hw-keypad',
  gpio: 'pins',
  rowLines: '0-3',
  columnLines: '4-7',
  interval: 1,
};
const PLACES = { 1: [1, 1], 5: [2, 2], D: [4, 4], '*': [4, 1], '#': [4, 3] };

/** Each key goes down as the one before it comes up. */
async function type(flow, model, keys) {
  await flow.status('keys', /connected/);
  // A key that is down at the first scan is no press, so `#`, which sends nothing, is tried first.
  await until(async () => {
    model.setValues({ row: Date.now() % 200 < 100 ? 0 : 4, column: 3 });
    return flow.outputs('keys').all.length > 0;
  }, 'a first press');
  flow.outputs('keys').skip();
  for (const key of keys) {
    const [row, column] = PLACES[key];
    model.setValues({ row, column });
    await until(() => flow.outputs('keys').all.at(-1).payload === key, `key ${key}`);
  }
}

describe('hw-keypad', () => {
  afterEach(stopFlow);

  it('sends each key as an event, and the code at the enter key', async () => {
    const chips = [{ chip: 'keypad', lines: '0-7' }];
    const flow = await startFlow([
      { id: 'pins', type: 'hw-gpio', backend: 'simulated', chips },
      keypad,
    ]);
    await type(flow, simulationOf('pins').chips[0], '5*1D5#');
    assert.equal((await flow.outputs('keys', 1).next()).payload, '1D5');
    const [first, second] = flow.outputs('keys').all;
    assert.notEqual(first.device, second.device);
    assert.equal(flow.outputs('keys').all[0].quantities.key.kind, 'event');
  });

  it('works on a PCF8574', async () => {
    const bus = { id: 'bus', type: 'hw-i2c', backend: 'simulated', chips: [{ chip: 'pcf8574' }] };
    const flow = await startFlow([
      bus,
      { id: 'pins', type: 'hw-gpio', backend: 'expander', chip: 'pcf8574', bus: 'bus' },
      keypad,
    ]);
    const [expander] = simulationOf('bus').chips;
    const model = new SimulatedChip('keypad');
    const board = new Board();
    board.connect(expander, { p0: 0, p1: 1, p2: 2, p3: 3 });
    board.connect(model, { r1: 0, r2: 1, r3: 2, r4: 3 });
    model.pins.changes.on(() => {
      for (const column of [1, 2, 3, 4])
        expander.setValues({ [3 + column]: model.pins.driven.get(`c${column}`) ?? 1 });
    });
    await type(flow, model, '1D#');
    assert.equal((await flow.outputs('keys', 1).next()).payload, '1D');
  });

  it('refuses keys that do not match the lines', async () => {
    const flow = await startFlow([
      { id: 'pins', type: 'hw-gpio', backend: 'simulated' },
      { ...keypad, keys: '123,456' },
    ]);
    assert.match((await flow.errors.next()).error.message, /4 rows of 4/);
  });

  it('ignores a key that is down at the start, a bounce, and two keys at once', async () => {
    let levels;
    const nothing = async () => undefined;
    const scanner = new KeyScanner({
      rows: { write: nothing, insist: nothing },
      columns: { read: async () => levels },
      keys: [['a', 'b']],
    });
    const pressed = [];
    for (const down of [1, 1, 0, 0, 2, 0, 0, 3, 3, 2, 2, 0, 0, 1, 1, 0, 1, 1]) {
      levels = down ^ 3;
      pressed.push(await scanner.scan());
    }
    assert.equal(pressed.join(''), 'a');
  });
});

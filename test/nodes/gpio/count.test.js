const assert = require('node:assert/strict');
const fc = require('fast-check');
const { sleep } = require('../../../src/core/time');
const { Quadrature } = require('../../../src/nodes/gpio/hw-gpio-count/quadrature');
const { RateMeter } = require('../../../src/nodes/gpio/hw-gpio-count/rate-meter');
const { GestureDetector } = require('../../../src/nodes/gpio/hw-gpio-read/gestures');
const { assertNear } = require('../../support/assert-near');
const { inVirtualTime } = require('../../support/chip');
const { startFlow, stopFlow } = require('../../support/flow');
const { simulationOf } = require('../../support/gpio');

const gpio = { id: 'gpio', type: 'hw-gpio', backend: 'simulated' };
const counter = (own) => ({
  id: 'c',
  type: 'hw-gpio-count',
  gpio: 'gpio',
  line: 17,
  interval: 0,
  ...own,
});
const pulse = (pulses) => simulationOf('gpio').apply({ address: 17, values: { pulses } });
/** A and B in each quarter of a step forwards. */
const CYCLE = [0b00, 0b01, 0b11, 0b10];

describe('hw-gpio-count', () => {
  afterEach(stopFlow);

  it('scales its count, keeps it across a deploy, and can be set and reset', async () => {
    const flow = await startFlow([
      gpio,
      counter({ scale: 0.1, unit: 'kwh', ratePer: 'h', measures: 'energy' }),
    ]);
    assert.deepEqual((await flow.ask('c')).payload, { count: 0, total: 0, rate: 0 });
    pulse(3);
    await flow.redeploy();
    const { payload, quantities } = await flow.ask('c');
    assert.deepEqual(payload, { count: 3, total: 0.3, rate: 0 });
    assert.deepEqual(quantities.total, { unit: 'kWh', kind: 'total', deviceClass: 'energy' });
    assert.deepEqual(quantities.rate, { unit: 'kW', deviceClass: 'power' });
    assert.equal((await flow.ask('c', { command: 'set', payload: '12,5' })).payload.count, 125);
    await assert.rejects(flow.ask('c', { command: 'set', payload: 1e300 }), { code: 'INVALID' });
    assert.equal((await flow.ask('c', { command: 'reset' })).payload.total, 0);
  });

  it('gives each reading a device and units of its own, which a flow may change', async () => {
    const flow = await startFlow([gpio, counter({ unit: 'L' })]);
    const first = await flow.ask('c');
    first.device.name = first.units.total = 'changed';
    const { device, units } = await flow.ask('c');
    assert.deepEqual([device.name, units.total], ['GPIO counter 17', 'L']);
  });

  it('gives no reading while its chip is away', async () => {
    const flow = await startFlow([gpio, counter()]);
    await flow.ask('c');
    simulationOf('gpio').apply({ fault: 'absent' });
    await assert.rejects(flow.ask('c'), { code: 'DISCONNECTED' });
  });

  it('follows an encoder both ways as it turns', async () => {
    const flow = await startFlow([gpio, counter({ mode: 'encoder', line: '5,6', onChange: true })]);
    await flow.ask('c');
    await flow.ask('c');
    await sleep(1);
    const { board } = simulationOf('gpio');
    for (const quarter of [1, 2, 3, 0, 3, 2, 1, 0, 3, 2, 1, 0]) {
      board.apply([0, 1].map((bit) => [5 + bit, (CYCLE[quarter] >> bit) & 1]));
    }
    const changes = (await flow.outputs('c').take(4)).slice(2);
    assert.deepEqual(
      changes.map(({ payload }) => [payload.count, payload.direction]),
      [
        [1, 1],
        [-1, -1],
      ],
    );
  });

  it('is never a whole step from an encoder, however that wavers', () =>
    fc.assert(
      fc.property(fc.array(fc.constantFrom(1, -1), { maxLength: 200 }), (moves) => {
        const encoder = new Quadrature(0, 4);
        let [position, count] = [0, 0];
        for (const move of moves) {
          const [from, to] = [position, (position += move)].map((one) => CYCLE[one & 3]);
          const index = (from ^ to) >> 1;
          count += encoder.feed({ index, level: (to >> index) & 1 });
          assert.ok(Math.abs(position - 4 * count) < 4);
        }
      }),
    ));

  it('takes the rate from the times of the edges, and lets it fall to 0', () =>
    inVirtualTime(async () => {
      const meter = new RateMeter(undefined);
      const perSecond = () => meter.read() * 1000;
      for (const time of [0, 2000, 4000]) meter.add(1, time);
      assert.equal(perSecond(), 0.5);
      await sleep(1000);
      assert.equal(perSecond(), 0.5);
      await sleep(3000);
      assertNear(perSecond(), 0.25, 0.001);
      await sleep(4100);
      assert.equal(perSecond(), 0);
      for (const time of [60_000, 60_100, 60_200]) meter.add(1, time);
      assert.equal(perSecond(), 10);
      await sleep(10_000);
      meter.add(1, 70_200);
      assertNear(perSecond(), 0.1, 1e-9);
    }));
});

describe("a button's gestures", () => {
  const cases = [
    [[100], 'click'],
    [[100, 100, 100], 'double_click'],
    [[100, 400, 100], 'click click'],
    [[2000], 'hold'],
    [[100, 100, 2000], 'click hold'],
    [[100, 100, 100, 100, 100], 'double_click click'],
  ];
  for (const [lengths, expected] of cases) {
    it(`are "${expected}" for ${lengths}, also when the edges arrive late and together`, () =>
      inVirtualTime(async () => {
        for (const isLate of [false, true]) {
          const seen = [];
          const times = { doubleClickTime: 300, holdTime: 800 };
          const detector = new GestureDetector(times, (gesture) => seen.push(gesture));
          let time = 0;
          for (const [index, length] of [...lengths, 0].entries()) {
            detector.feed(index % 2 === 0, time);
            time += length;
            if (!isLate) await sleep(length);
          }
          await sleep(5000);
          assert.equal(seen.join(' '), expected);
        }
      }));
  }
});

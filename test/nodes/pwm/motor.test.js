const assert = require('node:assert/strict');
const fc = require('fast-check');
const { StepPlanner } = require('../../../src/nodes/pwm/hw-motor/step-planner');
const { startFlow, stopFlow } = require('../../support/flow');
const { recordLevels, simulationOf } = require('../../support/gpio');
const { until } = require('../../support/wait');

async function start(own) {
  const flow = await startFlow([
    { id: 'gpio', type: 'hw-gpio', backend: 'simulated' },
    { id: 'pwm', type: 'hw-pwm', backend: 'simulated' },
    { id: 'm', type: 'hw-motor', gpio: 'gpio', ...own },
  ]);
  const [{ board }, { outputs }] = [simulationOf('gpio'), simulationOf('pwm')];
  const now = () => `${board.level(1)}${board.level(2)} ${outputs.get(0)?.duty}`;
  return Object.assign(flow, { board, now, move: (payload) => flow.ask('m', { payload }) });
}

describe('hw-motor with a DC motor', () => {
  afterEach(stopFlow);
  const dc = { kind: 'dc', line: '1,2', pwm: 'pwm' };

  it('runs both ways with a rest between, brakes, and stops when the flow does', async () => {
    const flow = await start(dc);
    const states = recordLevels(flow.board, [1, 2]);
    for (const [payload, expected] of [
      [50, '10 0.5'],
      ['-25%', '01 0.25'],
      ['brake', '11 1'],
      [true, '10 1'],
    ]) {
      await flow.move(payload);
      assert.equal(flow.now(), expected);
    }
    await assert.rejects(flow.move(101), { code: 'INVALID' });
    await flow.stop();
    assert.equal(flow.now(), '00 0');
    assert.deepEqual(states, ['00', '10', '00', '01', '00', '11', '00', '10', '00']);
  });

  it('stops at once in the middle of a ramp', async () => {
    const flow = await start({ ...dc, ramp: '1h' });
    flow.send('m', { payload: 100 });
    await until(() => /^10 (0\.0|\d.*e-)/.test(flow.now()));
    await flow.move('stop');
    assert.deepEqual([flow.now(), flow.outputs('m').all.length, flow.errors.all], ['00 0', 1, []]);
  });

  it('stops when messages stop coming', async () => {
    const flow = await start({ ...dc, timeout: 50, emit: 'state' });
    const speed = () => flow.outputs('m').all.at(-1)?.payload;
    await until(() => speed() === 40 || flow.send('m', { payload: 40 }));
    await until(() => speed() === 0 && flow.now() === '00 0');
    assert.deepEqual(flow.errors.all, []);
  });

  for (const chip of ['gpio', 'pwm']) {
    it(`stops when its ${chip} chip fails, and does not start again by itself`, async () => {
      const flow = await start({ ...dc, emit: 'state' });
      await flow.move(60);
      flow.outputs('m').skip();
      simulationOf(chip).apply({ fault: 'absent' });
      await until(() => /^00 (0|undefined)$/.test(flow.now()));
      simulationOf(chip).apply({ fault: 'none' });
      assert.equal((await flow.outputs('m').next()).payload, 0);
      assert.equal(flow.now(), '00 0');
    });
  }
});

describe('hw-motor with a stepper', () => {
  afterEach(stopFlow);
  const stepper = { kind: 'stepper', speed: 500, acceleration: 0 };

  it('sets the direction before each step, and enables the driver only to move', async () => {
    const flow = await start({ ...stepper, line: '1,2', enableLine: 3 });
    await until(() => flow.board.level(3) === 1);
    const states = recordLevels(flow.board, [1, 2, 3]);
    await flow.move(2);
    const { deviceState } = await flow.move(-1);
    assert.equal(states.join(' '), '001 000 010 110 010 110 010 011 010 000 100 000 001');
    assert.deepEqual(deviceState.payload, { position: 1 });
  });

  it('steps four coils in turn, and keeps its phase when it is zeroed', async () => {
    const flow = await start({ ...stepper, line: '1-4', stepping: 'half', move: 'to', hold: true });
    await until(() => flow.board.level(1));
    const states = recordLevels(flow.board, [1, 2, 3, 4]);
    for (const payload of [3, 'zero', -1]) await flow.move(payload);
    await flow.stop();
    assert.equal(states.join(' '), '1100 0100 0110 0010 0110 0000');
  });

  it('stops when the flow does, knows where it is afterwards, and keeps to its limits', async () => {
    const flow = await start({ ...stepper, line: '1,2', emit: 'state', max: 100_000 });
    await assert.rejects(flow.move(100_001), /at most 100000/);
    await assert.rejects(flow.move(0.5), /whole number/);
    const states = recordLevels(flow.board, [1]);
    flow.send('m', { payload: 100_000 });
    await until(() => states.length > 6);
    await flow.redeploy();
    const { payload } = await until(() => flow.outputs('m').all.findLast((msg) => msg.payload > 0));
    assert.equal(payload, states.filter((level) => level === '1').length);
    assert.equal(states.at(-1), '0');
  });

  it('reaches any target that moves, within its speed and acceleration', () =>
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.integer({ min: -80, max: 80 }), fc.nat(60)), { minLength: 1 }),
        (orders) => {
          const planner = new StepPlanner(0, 200, 1000);
          let velocity = 0;
          for (const [index, [target, allowedSteps]] of orders.entries()) {
            planner.target = target;
            let left = index === orders.length - 1 ? 1000 : allowedSteps;
            for (let step; left-- > 0 && (step = planner.next());) {
              const next = (step.direction * 1000) / step.wait;
              const turns = next * velocity < 0;
              assert.ok(Math.abs(next) < 200.001 && Math.abs(next ** 2 - velocity ** 2) < 2000.1);
              assert.ok(!turns || velocity ** 2 < 2000.1);
              planner.position += step.direction;
              velocity = next;
            }
          }
          assert.equal(planner.position, orders.at(-1)[0]);
        },
      ),
    ));
});

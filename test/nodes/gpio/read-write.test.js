const assert = require('node:assert/strict');
const { startFlow, stopFlow } = require('../../support/flow');
const { recordLevels, simulationOf } = require('../../support/gpio');
const { delay, until } = require('../../support/wait');

const gpio = { id: 'gpio', type: 'hw-gpio', backend: 'simulated' };
const simulate = { id: 'simulate', type: 'hw-simulate', bus: 'gpio' };
const reader = (own) => ({ id: 'in', type: 'hw-gpio-read', gpio: 'gpio', line: '17', ...own });
const writer = (own) => ({ id: 'out', type: 'hw-gpio-write', gpio: 'gpio', line: 4, ...own });

async function start(...nodes) {
  const flow = await startFlow([gpio, simulate, ...nodes]);
  return Object.assign(flow, {
    board: simulationOf('gpio').board,
    set: (values) => flow.ask('simulate', { payload: { values } }),
    fault: (fault) => flow.ask('simulate', { payload: { fault } }),
    payloads: () => flow.outputs('in').all.map(({ payload }) => payload),
  });
}

describe('a board of sixteen relays', () => {
  afterEach(stopFlow);

  it('does not make Node-RED warn of too many listeners', async () => {
    const { events } = require('@node-red/util');
    await start(...Array.from({ length: 16 }, (_, line) => writer({ id: `out${line}`, line })));
    const count = events.listenerCount('flows:started');
    assert.ok(count > 0 && count < 5, `${count} listeners`);
  });
});

describe('hw-gpio-read', () => {
  afterEach(stopFlow);

  it('sends the initial level, each change, and the level on request', async () => {
    const flow = await start(reader({ initial: true, bias: 'pull-up', line: 'gpio17' }));
    assert.equal((await flow.outputs('in').next()).payload, 1);
    await flow.ask('simulate', { payload: { address: 17, values: { level: 'OFF' } } });
    const { payload, topic, edge } = await flow.outputs('in').next();
    assert.deepEqual([payload, topic, edge], [0, 'gpio17', 'falling']);
    const asked = await flow.ask('in', { topic: 'mine' });
    assert.deepEqual([asked.payload, asked.topic], [0, 'mine']);
    await flow.status('in', /^0 \(simulated\)$/);
  });

  it('sends only the chosen edge, after active low', async () => {
    const flow = await start(reader({ edge: 'rising', activeLow: true, format: 'boolean' }));
    await flow.ask('in');
    for (const level of [1, 0, 1]) await flow.set({ 17: level });
    await flow.ask('in');
    assert.deepEqual(flow.payloads(), [true, true, false]);
  });

  it('gives a group as one number', async () => {
    const flow = await start(reader({ line: '20-22' }));
    await flow.ask('in');
    await flow.set({ 22: 1 });
    await flow.set({ 20: 1 });
    const [, ...changes] = await flow.outputs('in').take(3);
    assert.deepEqual(
      changes.map(({ payload, line }) => [payload, line]),
      [
        [4, 22],
        [5, 20],
      ],
    );
  });

  it('counts a bouncing switch once, and a blip not at all', async () => {
    const flow = await start(reader({ debounce: 10 }));
    await flow.ask('in');
    const bounce = (...levels) => levels.forEach((level) => flow.board.apply([[17, level]]));
    bounce(1, 0);
    await delay(25);
    bounce(1, 0, 1, 0, 1);
    await flow.outputs('in').take(2);
    await flow.ask('in');
    assert.deepEqual(flow.payloads(), [0, 1, 1]);
  });

  it('reports an outage, and then the change that it missed', async () => {
    const flow = await start(reader());
    await flow.ask('in');
    await flow.fault('absent');
    assert.equal((await flow.errors.next()).error.code, 'DISCONNECTED');
    await assert.rejects(flow.ask('in'), { code: 'DISCONNECTED' });
    await flow.set({ 17: 1 });
    await flow.fault('none');
    assert.equal((await flow.outputs('in').next(({ edge }) => edge)).payload, 1);
  });
});

describe('hw-gpio-write', () => {
  afterEach(stopFlow);

  it('takes every way to say a level, and refuses the rest', async () => {
    const flow = await start(writer());
    for (const [index, payload] of [true, false, 1, 0, ' ON ', 'Off', '1', '0', 'TRUE'].entries()) {
      assert.equal((await flow.ask('out', { payload })).payload, payload);
      assert.equal(flow.board.level(4), 1 - (index % 2), `after ${payload}`);
    }
    for (const payload of [2, '2', -1, 0.5, 'dim', '', null, undefined, {}, [1, 0]]) {
      await assert.rejects(flow.ask('out', { payload }), { code: 'INVALID' });
    }
    assert.equal(flow.board.level(4), 1);
  });

  it('sets a masked group in one step', async () => {
    const flow = await start(writer({ line: '4,5,6' }));
    const states = recordLevels(flow.board, [4, 5, 6]);
    await flow.ask('out', { payload: 'on' });
    await flow.ask('out', { payload: '0b100', mask: 0b101 });
    await flow.ask('out', { payload: [1, 'off', false] });
    await assert.rejects(flow.ask('out', { payload: 8 }), { code: 'INVALID' });
    await assert.rejects(flow.ask('out', { payload: 1, mask: 8 }), { code: 'INVALID' });
    assert.deepEqual(states, ['000', '111', '011', '100']);
  });

  it('goes to its safe level on stop, and starts again with no glitch', async () => {
    const nodes = [gpio, simulate, writer({ activeLow: true, safe: 'off' })];
    const flow = await start(nodes[2]);
    await flow.ask('out', { payload: 1 });
    const states = recordLevels(flow.board, [4]);
    await flow.redeploy([gpio, simulate, { ...nodes[2], name: 'changed' }], 'nodes');
    await flow.ask('out', { payload: 0 });
    assert.deepEqual(states, ['0', '1']);
    assert.deepEqual(flow.errors.all, []);
  });

  it('ends a pulse by itself, or when the flow stops, unless a later write stands', async () => {
    const flow = await start(writer({ line: '4,5,6' }));
    const states = recordLevels(flow.board, [4, 5, 6]);
    await flow.ask('out', { payload: 0b110, pulse: 600_000 });
    await flow.ask('out', { payload: 0b100, mask: 0b100 });
    await flow.ask('out', { payload: 1, mask: 1, pulse: 5 });
    await until(() => states.length === 4);
    await flow.stop();
    assert.deepEqual(states, ['000', '011', '111', '011', '001']);
  });

  it('names the node that holds its line', async () => {
    const flow = await start(reader({ line: 4, name: 'Door' }), writer());
    await assert.rejects(flow.ask('out', { payload: 1 }), {
      code: 'UNAVAILABLE',
      message: /line 4 is held by hw-gpio-read "Door"/,
    });
    await flow.status('out', /^held by/);
    const lines = await flow.route('gpio-lines', { gpio: 'gpio', field: 'sda' }, [gpio]);
    assert.deepEqual(lines[4], {
      label: '4: GPIO4',
      detail: 'held by hw-gpio-read "Door"',
      set: { sda: 4 },
    });
  });

  it('takes offsets on a chip, and says so when given a sysfs number', async () => {
    const flow = await start(writer({ line: 17 }), writer({ id: 'sysfs', line: 529 }));
    await flow.ask('out', { payload: 1 });
    assert.equal(flow.board.level(17), 1);
    await assert.rejects(flow.ask('sysfs', { payload: 1 }), {
      code: 'NOT_FOUND',
      message: /offset on this chip, 0 to 63, not its sysfs number/,
    });
  });

  it('fails a write that did not happen, and says what is missing', async () => {
    const flow = await startFlow([{ id: 'gpio', type: 'hw-gpio', path: '987' }, writer()]);
    const message = process.platform === 'linux' ? /gpiochip987 does not exist/ : /needs Linux/;
    await assert.rejects(flow.ask('out', { payload: 1 }), { message });
    assert.deepEqual(flow.outputs('out').all, []);
  });
});

const assert = require('node:assert/strict');
const { GpioBench } = require('../../../src/simulator/gpio/bench');
const { bitBangedBus } = require('../../../src/transports/i2c/bit-banged');
const { startFlow, stopFlow } = require('../../support/flow');
const { simulationOf } = require('../../support/gpio');
const { I2cTarget } = require('../../support/i2c-target');

const [SDA, SCL] = [2, 3];

function attach(board, reply) {
  const target = new I2cTarget(0x48, reply);
  board.changes.on(() => {
    const before = target.sda;
    target.sense(board.level(SDA), board.level(SCL));
    if (target.sda !== before) board.apply([[SDA, target.sda ? undefined : 0]]);
  });
  return target;
}

describe('bit-banged I2C', () => {
  let board, bus, release, target;
  const expected = ['start', 0x90, 0xa5, 'start', 0x91, 'ack', 'nack', 'stop'];
  const exchange = async () => (await bus.transfer(0x48, Buffer.of(0xa5), 2)).toString('hex');
  /** Runs an action at the nth falling edge of SCL. */
  const atClock = (count, action) => {
    let [seen, last] = [0, 1];
    board.changes.on(() => {
      const fell = last > (last = board.level(SCL));
      if (fell && ++seen === count) action();
    });
  };

  beforeEach(async () => {
    const bench = new GpioBench();
    ({ board } = bench);
    bus = bitBangedBus(bench.controller.gpio, SDA, SCL);
    release = bus.connection.retain();
    await bus.connection.acquire();
    target = attach(board, [0x01, 0x80]);
  });
  afterEach(() => release());

  it('writes, repeats the start and reads', async () => {
    assert.equal(await exchange(), '0180');
    assert.deepEqual(target.log, expected);
  });

  it('stops after an address that nobody acknowledges', async () => {
    await assert.rejects(bus.transfer(0x49, Buffer.of(1), 0), { code: 'NOT_FOUND' });
    assert.deepEqual(target.log, ['start', 0x92, 'stop']);
  });

  it('waits while the chip stretches the clock', async () => {
    atClock(29, () => {
      board.apply([[SCL, 0]]);
      setTimeout(() => board.apply([[SCL, undefined]]), 15);
    });
    assert.equal(await exchange(), '0180');
    assert.deepEqual(target.log, expected);
  });

  it('gives up on a clock that stays low, and then frees the chip that it left in mid-byte', async () => {
    atClock(30, () => board.apply([[SCL, 0]]));
    await assert.rejects(exchange(), { code: 'TIMEOUT' });
    board.apply([[SCL, undefined]]);
    assert.equal(board.level(SDA), 0);
    assert.equal(await exchange(), '0180');
    assert.deepEqual(target.log.slice(-expected.length - 1), ['stop', ...expected]);
  });

  it('does not take a data line that is stuck low for an acknowledge', async () => {
    board.apply([[SDA, 0]]);
    await assert.rejects(exchange(), { code: 'TIMEOUT' });
  });

  it('notices a data line that is pulled low within a byte', async () => {
    atClock(2, () => board.apply([[SDA, 0]]));
    await assert.rejects(exchange(), { code: 'CORRUPT' });
  });
});

describe('hw-i2c on GPIO lines', () => {
  afterEach(stopFlow);

  it('reads a sensor through two config nodes for the same lines', async () => {
    const bus = { type: 'hw-i2c', backend: 'gpio', gpio: 'lines', sda: 'GPIO2', scl: '3' };
    const flow = await startFlow([
      { id: 'lines', type: 'hw-gpio', backend: 'simulated' },
      ...['a', 'b'].flatMap((id) => [
        { ...bus, id: `bus-${id}` },
        { id, type: 'sensor-read', bus: `bus-${id}`, chip: 'lm75' },
      ]),
    ]);
    await flow.status('a', /connected/);
    attach(simulationOf('lines').board, [0x18, 0x80]);
    for (const { payload } of await Promise.all([flow.ask('a'), flow.ask('b')])) {
      assert.deepEqual(payload, { temperature: 24.5 });
    }
  });
});

const assert = require('node:assert/strict');
const FakeTimers = require('@sinonjs/fake-timers');
const { sleep } = require('../../src/core/time');
const { BusLock } = require('../../src/transports/bus-lock');
const { Connection } = require('../../src/transports/connection');

describe('a bus lock', () => {
  let clock, lock, connection, release;
  /** Gives the time at which a transfer was answered, and how. */
  const transfer = (deadline, takes) =>
    lock
      .run(
        connection,
        () => deadline,
        () => sleep(takes),
      )
      .then(
        () => ['done', clock.now],
        ({ message }) => [message, clock.now],
      );

  beforeEach(async () => {
    const toFake = ['setTimeout', 'clearTimeout', 'setImmediate', 'clearImmediate', 'performance'];
    clock = FakeTimers.install({ toFake });
    lock = new BusLock('the bus', () => new Error('stalled'));
    const open = async () => ({ close: async () => {} });
    connection = new Connection({ label: 'the bus', open });
    release = connection.retain();
    await connection.acquire();
  });
  afterEach(() => clock.uninstall());

  for (const earlier of [100, 5000]) {
    it(`gives a transfer its own time after one that had ${earlier} ms`, async () => {
      const outcomes = Promise.all([transfer(earlier, 60), transfer(100, 1000)]);
      await clock.runAllAsync();
      const [first, [second, at]] = await outcomes;
      assert.deepEqual([first, second], [['done', 60], 'stalled']);
      // A fake immediate that a timer sets takes a millisecond.
      assert.ok(at === 160 || at === 161, `answered at ${at} ms`);
    });
  }

  it('leaves no timer behind once its bus has closed', async () => {
    void transfer(5000, 10);
    await clock.tickAsync(20);
    assert.equal(clock.countTimers(), 1);
    await release();
    await clock.tickAsync(0);
    assert.equal(clock.countTimers(), 0);
  });

  it('keeps the deadline of a transfer whose bus closes under it', async () => {
    const outcome = transfer(100, 1000);
    await clock.tickAsync(20);
    await release();
    await clock.runAllAsync();
    assert.equal((await outcome)[0], 'stalled');
  });
});

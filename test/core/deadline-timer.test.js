const assert = require('node:assert/strict');
const FakeTimers = require('@sinonjs/fake-timers');
const { DeadlineTimer } = require('../../src/core/deadline-timer');

describe('a deadline timer', () => {
  let clock, timer, expiries;
  const start = (ms) => timer.start(ms, () => expiries.push(clock.now));

  beforeEach(() => {
    clock = FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    timer = new DeadlineTimer();
    expiries = [];
  });
  afterEach(() => clock.uninstall());

  for (const earlier of [100, 5000]) {
    it(`gives a task its own time after one that had ${earlier} ms`, () => {
      start(earlier);
      clock.tick(60);
      timer.stop();
      start(100);
      clock.runAll();
      assert.deepEqual(expiries, [160]);
    });
  }

  it('stays silent about a task that has ended', () => {
    start(100);
    timer.stop();
    clock.runAll();
    assert.deepEqual(expiries, []);
  });

  it('gives up its timer only between tasks', () => {
    start(100);
    timer.release();
    assert.equal(clock.countTimers(), 1);
    timer.stop();
    timer.release();
    assert.equal(clock.countTimers(), 0);
    start(100);
    clock.runAll();
    assert.deepEqual(expiries, [100]);
  });
});

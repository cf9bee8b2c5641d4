require('tsx/cjs');
const { SimulatedArduino } = require('../../../src/simulator/firmata/arduino');
const { truthAt } = require('../chips');
const { now } = require('../frames');
const { ARDUINO_PINS } = require('../lanes');
const { LINE_COUNT } = require('../levels');
const { levelWatch } = require('./pins');

/** Gives `[role, line, level]` for what a pin does, if the soak uses that pin. */
function levelsOf({ pin, kind, value }) {
  const line = pin - ARDUINO_PINS.firstLine;
  const level = kind === 'level' ? value : null;
  if (pin === ARDUINO_PINS.channel)
    return [['duty', 0, kind === 'pwm' ? value / 2.55 : level && 100]];
  if (line < 0 || line > LINE_COUNT) return [];
  return [line < LINE_COUNT ? ['lines', line, level] : ['steady', 0, level]];
}

/**
 * Makes an Arduino of a TCP or serial device. An abrupt cut takes its power, and any other only
 * its link, so that it goes on with its pins as they were.
 */
const runningFirmata = (Base) =>
  class extends Base {
    constructor({ chip }, hooks) {
      super({ roles: [] }, hooks);
      this.chip = chip;
      this.board = new SimulatedArduino('the board', [{ chip }]);
      const watch = levelWatch(hooks.tookLevel);
      this.board.outputs.on((output) => watch(levelsOf(output), output.atStart));
    }

    open(write) {
      const session = {};
      const data = (bytes) => {
        if (!this.sessions.has(session)) return;
        write(bytes);
        this.reached('mid-frame');
      };
      this.sessions.add(session);
      session.opening = this.board.open({ data, lost() {} });
      return {
        take: (chunk) => this.#take(session, chunk),
        end: () => this.#end(session),
      };
    }

    up() {
      this.board.apply({ fault: 'none' });
      return super.up();
    }

    down(abrupt) {
      for (const session of this.sessions) this.#end(session);
      if (abrupt) this.board.apply({ fault: 'absent' });
      return super.down(abrupt);
    }

    hang(kind) {
      this.board.apply({ fault: 'stall' });
      return super.hang(kind);
    }

    recover() {
      this.board.apply({ fault: 'none' });
      return super.recover();
    }

    async #take(session, chunk) {
      const stream = await session.opening;
      if (!this.sessions.has(session)) return;
      this.board.bench.chips[0].setValues(truthAt(this.chip, now()));
      stream.write(chunk);
      this.reached('mid-request');
    }

    #end(session) {
      this.sessions.delete(session);
      void session.opening.then((stream) => stream.close());
    }
  };

module.exports = { runningFirmata };

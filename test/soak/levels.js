// What the outputs are asked for, and the judge of each level that they take.

/** The lowest line is always on and the next always off, so a glitch on either shows at once. */
const LINE_COUNT = 6;

/** By role: the payload for a stamp, the value before any message, and how many lines it has. */
const OUTPUTS = {
  lines: { valueOf: (stamp) => ((stamp % 16) << 2) | 0b01, initial: 0, lineCount: LINE_COUNT },
  steady: { valueOf: () => 1, initial: 1, lineCount: 1 },
  duty: { valueOf: (stamp) => 1 + (stamp % 99), initial: 0 },
};

/** One node's output: a duty, or lines that are judged one by one. */
class Output {
  /** Each is `{value, at}`, and has `doneAt` once the node has said that it is set. */
  #asks;
  /** By line, each `{level, at, byPower}`. A pin that is not driven has the level null. */
  #levels = new Map();

  constructor(role, tolerance) {
    const { initial, lineCount } = OUTPUTS[role];
    this.#asks = [{ value: initial, at: -Infinity }];
    this.fits = lineCount
      ? (value, line, level) => ((value >> line) & 1) === level
      : (value, _, level) => Math.abs(value - level) <= tolerance;
  }

  get changes() {
    return [...this.#levels.values()].flat().filter(({ byPower }) => !byPower).length;
  }

  ask(value, at) {
    const ask = { value, at };
    this.#asks.push(ask);
    return ask;
  }

  /** `byPower` marks the level that a chip has by itself when its power comes or goes. */
  took(line, level, at, byPower) {
    if (!this.#levels.has(line)) this.#levels.set(line, []);
    this.#levels.get(line).push({ level, at, byPower });
  }

  /** The last time that this level was asked for. */
  askFor(line, level) {
    return this.#asks.findLast(({ value }) => this.fits(value, line, level));
  }

  /** A level must be the last that was reported as set, or one that was asked for after that. */
  unasked() {
    const asks = this.#asks;
    const done = asks.flatMap(({ doneAt }, index) => (doneAt ? [{ doneAt, index }] : []));
    return [...this.#levels].flatMap(([line, levels]) => {
      let [first, next] = [0, 0];
      return levels.flatMap(({ level, at, byPower }) => {
        for (; done[next]?.doneAt < at; next++) first = done[next].index;
        for (let index = first; asks[index]?.at <= at; index++) {
          if (this.fits(asks[index].value, line, level)) return [];
        }
        return byPower ? [] : [`line ${line} went to ${level} at ${at}, not ${asks[first].value}`];
      });
    });
  }

  /** What was reported as set must have been on the pin, unless the power went meanwhile. */
  unmet() {
    if (this.#levels.size === 0) return ['no level was seen'];
    const done = this.#asks.filter(({ doneAt }) => doneAt);
    return [...this.#levels].flatMap(([line, levels]) => {
      let before = 0;
      return done.flatMap(({ value, at, doneAt }) => {
        while (levels[before + 1]?.at < at) before++;
        for (let index = before; levels[index]?.at <= doneAt; index++) {
          const { level, byPower, at: since } = levels[index];
          if (this.fits(value, line, level) || (byPower && since >= at)) return [];
        }
        return [`line ${line} was ${levels[before].level} at ${doneAt}, with ${value} reported`];
      });
    });
  }
}

module.exports = { LINE_COUNT, OUTPUTS, Output };

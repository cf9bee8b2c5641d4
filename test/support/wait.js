const { setTimeout: delay } = require('node:timers/promises');

/** The emulated guest of the real-kernel lab needs longer. */
const WAIT_TIMEOUT = Number(process.env.TEST_WAIT_TIMEOUT ?? 10_000);

/** Resolves with the first truthy result of `check`. */
async function until(check, what = check.toString(), timeout = WAIT_TIMEOUT) {
  const end = Date.now() + timeout;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (Date.now() > end) throw new Error(`Gave up waiting for ${what}`);
    await delay(5);
  }
}

/** Things in order of arrival; `next` waits for the first one not yet taken. */
class Inbox {
  all = [];
  #taken = 0;

  constructor(what) {
    this.what = what;
  }

  push(item) {
    this.all.push(item);
  }

  /** Passes over items that do not match. */
  async next(matches = () => true, timeout) {
    const find = () => {
      while (this.#taken < this.all.length) {
        if (matches(this.all[this.#taken++])) return { item: this.all[this.#taken - 1] };
      }
    };
    return (await until(find, this.what, timeout)).item;
  }

  async take(count) {
    const items = [];
    while (items.length < count) items.push(await this.next());
    return items;
  }

  /** Passes over all that has arrived so far. */
  skip() {
    this.#taken = this.all.length;
  }
}

module.exports = { WAIT_TIMEOUT, delay, until, Inbox };

const { setTimeout: delay } = require('node:timers/promises');
const { now } = require('../frames');

/**
 * Something that can be cut. A kind of device supplies `down`, `up`, `hang` and `recover`, and
 * calls `reached` at the moments at which a cut may land.
 */
class Device {
  #trap;

  /** Gives whether the cut landed at its moment, and when the device was back. */
  async cut(plan) {
    const { kind } = plan;
    let landed = true;
    if (['deaf', 'mute', 'late'].includes(kind)) {
      await this.hang(kind);
      await delay(plan.hang);
    } else {
      // A close takes long enough to be hit only while it waits for something.
      if (kind === 'close') await this.hang('mute');
      landed = await this.#cutAt(plan);
    }
    await this.recover();
    return { landed, backAt: now() };
  }

  /** True if a cut has landed here. */
  reached(moment) {
    const trap = this.#trap;
    if (trap?.moment !== moment || trap.skip-- > 0) return false;
    this.#trap = undefined;
    trap.spring();
    return true;
  }

  awaits(moment) {
    return this.#trap?.moment === moment;
  }

  async #cutAt({ kind, skip, outage, abrupt, waitLimit }) {
    if (kind === 'connect') await this.down(abrupt);
    let timer;
    const landing = new Promise((resolve) => {
      const spring = () => {
        clearTimeout(timer);
        resolve(this.#outage(outage, abrupt).then(() => true));
      };
      this.#trap = { moment: kind, skip, spring };
      timer = setTimeout(() => resolve(false), waitLimit);
    });
    if (kind === 'connect') await this.up();
    this.armed?.(kind);
    const landed = await landing;
    this.#trap = undefined;
    return landed;
  }

  /** With no length, a simulated device is back before anyone could have missed it. */
  async #outage(ms, abrupt) {
    const going = this.down(abrupt);
    if (going) await going;
    if (ms > 0) await delay(ms);
    await this.up();
  }
}

module.exports = { Device };

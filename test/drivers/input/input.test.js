const assert = require('node:assert/strict');
const { openChip } = require('../../../src');
const { benchChip, inVirtualTime } = require('../../support/chip');

const pressed = (reading) => Object.keys(reading).filter((name) => reading[name] === 1);

/** A Wii controller that answers from fixed bytes. */
function wii(name, identity, controls) {
  let pointer;
  const bytes = () => ({ 0x00: controls, 0xfa: identity })[pointer] ?? '';
  const transfer = async (_, write, length) => {
    pointer = write[0] ?? pointer;
    return Buffer.concat([Buffer.from(bytes(), 'hex')], length);
  };
  return openChip(name, { i2c: { transfer } }).then((chip) => chip.read());
}

describe('input devices', () => {
  for (const name of ['mpr121', 'wii-nunchuk', 'wii-classic']) {
    it(`${name} tells each key from the others`, () =>
      inVirtualTime(async () => {
        const { chip, model } = await benchChip(name);
        const keys = Object.keys(await chip.read()).filter((key) =>
          /^(touch|button|up|down|left$|right$)/.test(key),
        );
        assert.ok(keys.length >= 2);
        for (const key of keys) {
          model.setValues(Object.fromEntries(keys.map((one) => [one, one === key])));
          assert.deepEqual(pressed(await chip.read()), [key]);
        }
      }));
  }

  it('mpr121 applies its threshold, and reports over-current', () =>
    inVirtualTime(async () => {
      const settings = { electrodes: 1, touchThreshold: 200 };
      const { chip, model } = await benchChip('mpr121', { values: { touch0: 1 }, settings });
      assert.deepEqual(await chip.read(), { touch0: 0 });
      model.setValues({ overCurrent: 1 });
      await assert.rejects(chip.read(), /over-current/);
    }));

  it('ads7846 gives no position without a firm touch', async () => {
    for (const values of [{ touched: 0 }, { resistance: 20_000 }]) {
      assert.deepEqual(await (await benchChip('ads7846', { values })).chip.read(), { touched: 0 });
    }
  });

  // Linux's ads7846.c: "on-wire is a must-ignore bit, a BE12 value, then padding".
  for (const firstBit of [0, 0x8000]) {
    it(`ads7846 ignores a ${firstBit >> 15} before each result`, async () => {
      const counts = { 0x91: 3000, 0xb1: 500, 0xc1: 1500, 0xd1: 1024 };
      const transfer = async ([command]) => {
        const word = firstBit | (counts[command] << 3);
        return Buffer.alloc(9, Buffer.of(0, word >> 8, word & 0xff));
      };
      const chip = await openChip('ads7846', { spi: { transfer } });
      assert.deepEqual(await chip.read(), { touched: 1, x: 1024, y: 3000, resistance: 200 });
    });
  }

  it('a Nunchuk with no valid calibration gives no acceleration', () =>
    inVirtualTime(async () => {
      const reading = await wii('wii-nunchuk', '0000a4200000', '807f8080b302');
      assert.deepEqual(reading, { stickX: 128, stickY: 127, buttonZ: 1, buttonC: 0 });
    }));

  it('a Classic Controller may send the long report', () =>
    inVirtualTime(async () => {
      const reading = await wii('wii-classic', '0100a4200301', '112233445566ffef');
      assert.deepEqual(
        [reading.leftStickY, reading.rightTrigger, pressed(reading)],
        [0x33, 0x66, ['buttonA']],
      );
    }));

  it('names the controller that it found instead', () =>
    inVirtualTime(() =>
      assert.rejects(wii('wii-nunchuk', '0000a4200101', ''), /identifies as 00 00 a4 20 01 01/),
    ));
});

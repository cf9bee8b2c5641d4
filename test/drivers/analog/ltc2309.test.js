const assert = require('node:assert/strict');
const { assertNear } = require('../../support/assert-near');
const { benchChip, inVirtualTime } = require('../../support/chip');

const values = { ch0: 0.5, ch1: 1.25, ch2: 2, ch3: 0.001, ch4: 4.095, ch5: 3.3, ch6: 0, ch7: 1 };
const read = async (settings) => (await benchChip('ltc2309', { values, settings })).chip.read();

describe('ltc2309', () => {
  it("sends each channel's own command, and gets that channel's conversion", () =>
    inVirtualTime(async () => {
      const settings = { channels: '0,1,2,3,4,5,6,7' };
      const { chip, transfers } = await benchChip('ltc2309', { values, settings });
      assertNear(await chip.read(), values, 1e-9);
      const commands = [...new Set(transfers.map(({ write }) => write).filter(Boolean))];
      assert.equal(commands.join(' '), '88 c8 98 d8 a8 e8 b8 f8');
    }));

  it('reads in all four modes', () =>
    inVirtualTime(async () => {
      const channels = [0, 1];
      assertNear(await read({ channels, bipolar: true }), { ch0: 0.5, ch1: 1.25 }, 1e-9);
      assertNear(await read({ channels, differential: true }), { ch0: 0, ch1: 0.75 }, 1e-9);
      assertNear(
        await read({ channels, differential: true, bipolar: true }),
        { ch0: -0.75, ch1: 0.75 },
        1e-9,
      );
    }));

  it('scales by span, zero and multiplier', () =>
    inVirtualTime(async () =>
      assertNear(
        await read({ channels: 2, vref: 2.048, zero: '0,25', multiplier: 10 }),
        { ch2: 7.5 },
        1e-9,
      ),
    ));

  it('waits for the reference after another user put it to sleep', () =>
    inVirtualTime(async () => {
      const { chip, open, transfers } = await benchChip('ltc2309', { values });
      await chip.read();
      await (await open({ sleep: true })).read();
      assert.equal(transfers.at(-1).write, '8c');
      assertNear(await chip.read(), { ch0: 0.5 }, 1e-9);
    }));
});

const assert = require('node:assert/strict');
const { openChip } = require('../../../src');
const { assertNear } = require('../../support/assert-near');
const { benchChip, inVirtualTime } = require('../../support/chip');

const values = { temperature: -12.5, humidity: 80 };

describe('sht31', () => {
  it("decodes Gobot's test words, 0xBEEF with the CRC 0x92", async () => {
    const i2c = { transfer: async () => Buffer.from('beef92beef92', 'hex') };
    const reading = await (await openChip('sht31', { i2c })).read();
    assertNear(reading, { temperature: 85.523, humidity: 74.584 }, 0.001);
  });

  for (const [repeatability, command] of Object.entries({
    high: '2400',
    medium: '240b',
    low: '2416',
  })) {
    it(`measures with ${repeatability} repeatability, without clock stretching`, () =>
      inVirtualTime(async () => {
        const { chip, transfers } = await benchChip('sht31', {
          values,
          settings: { repeatability },
        });
        assertNear(await chip.read(), values, 0.002);
        assert.deepEqual(transfers.slice(-2), [
          { write: command, readLength: 0 },
          { write: '', readLength: 6 },
        ]);
      }));
  }

  // As RIOT's sht3x driver and libdriver/sht35 found, it must be idle first.
  for (const [what, use] of Object.entries({
    reads: async (chip) => assertNear(await chip.read(), values, 0.002),
    resets: async (chip) => assert.equal((await chip.command('reset')).resetDetected, true),
  })) {
    it(`${what} a chip that was left measuring periodically`, () =>
      inVirtualTime(async () => {
        const { chip, wire } = await benchChip('sht31', { values });
        await wire.transfer(0x44, Buffer.of(0x21, 0x30), 0);
        await use(chip);
      }));
  }

  it('switches the heater on again after a power cycle that no transfer saw', () =>
    inVirtualTime(async () => {
      const { chip, powerCycle } = await benchChip('sht31', { values, settings: { heater: true } });
      const heated = await chip.read();
      powerCycle();
      assert.deepEqual(await chip.read(), heated);
      assert.equal((await chip.command('status')).heater, true);
    }));

  it('keeps a commanded heater on until a reset', () =>
    inVirtualTime(async () => {
      const { chip } = await benchChip('sht31', { values });
      assert.equal((await chip.command('clearStatus')).resetDetected, false);
      await chip.command('heater', 'ON');
      assert.ok((await chip.read()).temperature > values.temperature + 1);
      const { heater, resetDetected } = await chip.command('reset');
      assert.deepEqual({ heater, resetDetected }, { heater: false, resetDetected: true });
      assertNear(await chip.read(), values, 0.002);
    }));
});

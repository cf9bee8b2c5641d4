const assert = require('node:assert/strict');
const { assertNear } = require('../../support/assert-near');
const { benchChip, itInVirtualTime, readOwnBus } = require('../../support/chip');
const { replyBus } = require('../../support/register-bus');

describe('scd4x', () => {
  const values = { co2: 800, temperature: 20, humidity: 40 };

  itInVirtualTime('sends each setting as a word with its CRC', async () => {
    const settings = { altitude: 1950, temperatureOffset: 5.4, selfCalibration: true };
    const { chip, transfers } = await benchChip('scd4x', { values, settings });
    assertNear(await chip.read(), { ...values, temperature: 18.6 }, 0.005);
    assert.deepEqual(
      transfers.slice(0, 5).map(({ write }) => write),
      ['3f86', '241d07e648', '2427079e09', '24160001b0', '21b1'],
    );
  });

  itInVirtualTime(
    'keeps running between readings, and starts again after a power loss',
    async () => {
      const { chip, transfers, powerCycle } = await benchChip('scd4x', { values });
      const starts = () => transfers.filter(({ write }) => write === '21b1').length;
      await chip.read();
      await chip.read();
      assert.equal(starts(), 1);
      powerCycle();
      assertNear(await chip.read(), values, 0.005);
      assert.equal(starts(), 2);
    },
  );

  itInVirtualTime('wakes an SCD41 that another program has powered down', async () => {
    const { chip, wire, transfers } = await benchChip('scd41', { values });
    await wire.transfer(0x62, Buffer.from('36e0', 'hex'), 0);
    assertNear(await chip.read(), values, 0.005);
    assert.deepEqual(
      transfers.slice(0, 3).map(({ write }) => write),
      ['3f86', '36f6', '3f86'],
    );
  });

  itInVirtualTime('times out when no sample ever comes', async () => {
    await assert.rejects(readOwnBus('scd4x', replyBus('8000a2')), { code: 'TIMEOUT' });
  });

  itInVirtualTime('calibrates only after it has measured, until a factory reset', async () => {
    const { chip } = await benchChip('scd4x', { values });
    await assert.rejects(chip.command('calibrate', 420), { code: 'INVALID', message: /3 minutes/ });
    await chip.read();
    assert.deepEqual(await chip.command('calibrate', 420), { correction: -380 });
    assert.equal((await chip.read()).co2, 420);
    assert.equal(await chip.command('serialNumber'), 0x0123456789ab);
    await chip.command('factoryReset');
    assert.equal((await chip.read()).co2, 800);
  });
});

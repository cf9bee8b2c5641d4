const assert = require('node:assert/strict');
const { assertNear } = require('../../support/assert-near');
const { benchChip, itInVirtualTime, readOwnBus } = require('../../support/chip');
const { registerBus, replyBus } = require('../../support/register-bus');

const littleEndian = (...counts) => Buffer.from(Uint16Array.from(counts).buffer).toString('hex');

describe('light sensors', () => {
  for (const [name, settings, tooMuch] of [
    ['bh1750', { mode: 'L' }, 60_000],
    ['bh1750', { mode: 'H2', mtreg: 254 }, 8000],
    ['isl29023', { range: 1000, bits: 12 }, 1000],
    ['ltr501als', { gain: 200, integrationMs: 400 }, 170],
    ['tsl2561', { gain: 16, integrationMs: 13.7 }, 4200],
    ['tsl2561', { gain: 16, integrationMs: 101 }, 4200],
    ['tsl2561', { gain: 16 }, 1900],
  ]) {
    itInVirtualTime(
      `${name} ${JSON.stringify(settings)} reports saturation and darkness`,
      async () => {
        const { chip, model } = await benchChip(name, {
          settings,
          values: { illuminance: tooMuch },
        });
        await assert.rejects(chip.read(), { code: 'CORRUPT', message: /beyond its range/ });
        model.setValues({ illuminance: 0.8 * tooMuch });
        assertNear(await chip.read(), { illuminance: 0.8 * tooMuch }, 0.003 * tooMuch);
        model.setValues({ illuminance: 0 });
        assert.deepEqual(await chip.read(), { illuminance: 0 });
      },
    );
  }

  itInVirtualTime('bh1750 sets its measurement time, measures and scales the count', async () => {
    const bus = replyBus('8390');
    assertNear(await readOwnBus('bh1750', bus), { illuminance: 28067 }, 0.5);
    assert.deepEqual(bus.written, ['42', '65', '20']);
  });

  // A wrong coefficient shows as a step where two lines of the formula meet.
  for (const [housing, joints] of Object.entries({
    T: [0.5, 0.61, 0.8, 1.3],
    CS: [0.52, 0.65, 0.8, 1.3],
  })) {
    itInVirtualTime(`tsl2561's formula for the ${housing} package has no steps`, async () => {
      const read = (infrared) => {
        const registers = { 0x0a: '50', 0x0c: littleEndian(10_000, infrared) };
        const settings = { package: housing, gain: 16 };
        return readOwnBus('tsl2561', registerBus(registers, { mask: 0x0f }), settings);
      };
      for (const joint of joints) {
        assertNear(
          await read(10_000 * joint - 1),
          await read(10_000 * joint + 1),
          0.8,
          `at ${joint}`,
        );
      }
    });
  }

  itInVirtualTime(
    'tsl2561 does not take a restart during its integration for darkness',
    async () => {
      const { chip, powerCycle } = await benchChip('tsl2561');
      setTimeout(powerCycle, 200);
      await assert.rejects(chip.read(), { code: 'CORRUPT' });
    },
  );

  itInVirtualTime('ltr501als weighs its channels by the share of infrared', async () => {
    for (const [infrared, broadband, illuminance] of [
      [100, 1000, 1884.89],
      [1000, 1000, 2436.2],
      [3000, 1000, 1182.4],
      [9000, 1000, 0],
    ]) {
      const bus = registerBus({ 0x86: '80', 0x88: littleEndian(infrared, broadband), 0x8c: '04' });
      assertNear(await readOwnBus('ltr501als', bus), { illuminance }, 0.001);
    }
  });

  itInVirtualTime('ltr501als waits for a sample taken at its own gain', async () => {
    const bus = registerBus({ 0x86: '80', 0x88: littleEndian(100, 1000), 0x8c: '04' });
    await assert.rejects(readOwnBus('ltr501als', bus, { gain: 200 }), { code: 'TIMEOUT' });
  });

  itInVirtualTime('ltr501als leaves out whichever of its values is saturated', async () => {
    const values = { illuminance: 200_000, proximity: 12 };
    const { chip, model } = await benchChip('ltr501als', { values, settings: { proximity: true } });
    assert.deepEqual(await chip.read(), { proximity: 12 });
    model.setValues({ illuminance: 0, proximity: 5000 });
    assert.deepEqual(await chip.read(), { illuminance: 0 });
  });
});

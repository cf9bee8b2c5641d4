const assert = require('node:assert/strict');
const { assertNear } = require('../../support/assert-near');
const { benchChip, itInVirtualTime, readOwnBus } = require('../../support/chip');
const { replyBus } = require('../../support/register-bus');

describe('soil probes', () => {
  for (const name of ['seesaw-soil', 'chirp']) {
    itInVirtualTime(`${name} gives a moisture only between two calibrated points`, async () => {
      const { chip, open, model } = await benchChip(name, { values: { capacitance: 400 } });
      assert.deepEqual(Object.keys(await chip.read()), ['capacitance', 'temperature']);
      const calibrated = await open({ dry: 300, wet: 700 });
      for (const [capacitance, moisture] of [
        [400, 25],
        [250, 0],
        [900, 100],
        [500, 50],
        [700, 100],
      ]) {
        model.setValues({ capacitance });
        assert.equal((await calibrated.read()).moisture, moisture);
      }
      await assert.rejects(open({ dry: 300 }), /wet is missing/);
      await assert.rejects(open({ dry: 300, wet: 300 }), /more than the capacitance in dry soil/);
    });
  }

  itInVirtualTime('seesaw-soil drops the values that its firmware garbles', async () => {
    const read = (...replies) => readOwnBus('seesaw-soil', replyBus('55', ...replies));
    assert.deepEqual(await read('ffff', '02ee', '3fffffff'), { capacitance: 750 });
    await assert.rejects(read('ffff'), { code: 'CORRUPT' });
  });

  itInVirtualTime('seesaw-soil gives temperatures below zero', async () => {
    const read = (reply) => readOwnBus('seesaw-soil', replyBus('55', '02ee', reply));
    // The firmware sends a signed number with 16 bits of fraction.
    assert.equal((await read('fffb8000')).temperature, -4.5);
    assert.equal((await read('80158000')).temperature, 21.5);
    for (const garbled of ['ffffffff', '02eeffff', 'ff001580']) {
      assert.deepEqual(await read(garbled), { capacitance: 750 });
    }
    const { chip } = await benchChip('seesaw-soil', { values: { temperature: -4.5 } });
    assert.equal((await chip.read()).temperature, -4.5);
  });

  itInVirtualTime('chirp waits for the light, and refuses what a fast bus garbles', async () => {
    const options = { values: { darkness: 60_000, temperature: -4.5 }, settings: { light: true } };
    const { chip } = await benchChip('chirp', options);
    assertNear(await chip.read(), options.values, 0);
    // 63503 and 29.1 °C, from issue 4 of ageir/chirp-rpi.
    const garbled = replyBus('26', 'f80f', '00', 'f80f', '0123', '00', '0123');
    await assert.rejects(readOwnBus('chirp', garbled), { summary: 'garbled reply' });
  });
});

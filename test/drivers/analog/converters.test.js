const assert = require('node:assert/strict');
const { assertNear } = require('../../support/assert-near');
const { benchChip, itInVirtualTime, readOwnBus } = require('../../support/chip');
const { replyBus } = require('../../support/register-bus');

describe('converters', () => {
  itInVirtualTime('adc101s021 skips its first conversion, and shifts by two', async () => {
    const reading = await readOwnBus('adc101s021', replyBus('0000', '0ffc'), { vref: 5.12 });
    assertNear(reading, { voltage: 5.115 }, 1e-9);
  });

  itInVirtualTime('adc101s021 takes a silent line for 0 V only when told to', async () => {
    const read = (reply, settings) => readOwnBus('adc101s021', replyBus(reply), settings);
    await assert.rejects(read('0000', { acceptZero: false }), {
      code: 'NOT_FOUND',
      message: /acceptZero/,
    });
    assert.deepEqual(await read('0000'), { voltage: 0 });
    await assert.rejects(read('ffff'), { code: 'NOT_FOUND' });
  });

  itInVirtualTime('ads1115 gives each of eight users its own input', async () => {
    const values = { ain0: 0.3, ain1: 1.7, ain2: 4.5, ain3: 1.9 };
    const inputs = {
      0: 0.3,
      1: 1.7,
      2: 4.5,
      3: 1.9,
      '0-1': -1.4,
      '0-3': -1.6,
      '1-3': -0.2,
      '2-3': 2.6,
    };
    const { open } = await benchChip('ads1115', { values });
    const check = async ([input, voltage]) =>
      assertNear(await (await open({ input })).read(), { voltage }, 0.0001, input);
    await Promise.all(Object.entries(inputs).map(check));
  });

  itInVirtualTime("ads1115 does not take another program's conversion for its own", async () => {
    const { chip, wire } = await benchChip('ads1115', { values: { ain0: 1.5, ain1: 3 } });
    await wire.transfer(0x48, Buffer.from('01d103', 'hex'), 0);
    assert.deepEqual(await chip.read(), { voltage: 1.5 });
  });

  itInVirtualTime('ads1115 does not take a restart during its conversion for 0 V', async () => {
    const options = { values: { voltage: 0 }, settings: { samplesPerSecond: 8 } };
    const { chip, powerCycle } = await benchChip('ads1115', options);
    assert.deepEqual(await chip.read(), { voltage: 0 });
    setTimeout(powerCycle, 50);
    await assert.rejects(chip.read(), { code: 'CORRUPT' });
  });
});

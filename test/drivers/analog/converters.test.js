const assert = require('node:assert/strict');
const { findChip } = require('../../../src/drivers/catalogue');
const { benchAt } = require('../../support/address-bench');
const { assertNear } = require('../../support/assert-near');
const { benchChip, itInVirtualTime, readOwnBus } = require('../../support/chip');
const { registerBus, replyBus } = require('../../support/register-bus');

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

  itInVirtualTime('ina219 works current and power out from the shunt', async () => {
    // 20 mV across 2 mΩ at 11.98 V.
    const bus = registerBus({ 1: '07d0', 2: '5d98' }, { width: 2 });
    const reading = await readOwnBus('ina219', bus, { shuntOhms: 0.002 });
    assertNear(reading, { voltage: 11.98, shuntVoltage: 0.02, current: 10, power: 119.8 }, 1e-9);
  });

  itInVirtualTime('ina219 leaves current and power out beyond its range', async () => {
    const options = { values: { voltage: 5, current: -0.5 }, settings: { shuntRange: 40 } };
    const { chip } = await benchChip('ina219', options);
    assert.deepEqual(await chip.read(), { voltage: 5, shuntVoltage: -0.04 });
  });

  itInVirtualTime(
    'ina219 gives current and power whatever calibration was left in it',
    async () => {
      const values = { voltage: 12, current: 0.5 };
      const { newBus, read } = await benchAt('ina219', 0x40, values);
      await newBus().transfer(0x40, Buffer.from('05fffe', 'hex'), 0);
      assertNear((await read(findChip('ina219'))).values, { ...values, power: 6 }, 1e-9);
      assert.equal((await newBus().transfer(0x40, Buffer.of(2), 2))[1] & 1, 1, 'its overflow flag');
    },
  );
});

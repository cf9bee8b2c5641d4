const assert = require('node:assert/strict');
const { sleep } = require('../../../src/core/time');
const { findChip } = require('../../../src/drivers/catalogue');
const { benchAt } = require('../../support/address-bench');
const { assertNear } = require('../../support/assert-near');
const { benchChip, itInVirtualTime, readOwnBus } = require('../../support/chip');
const { registerBus } = require('../../support/register-bus');

describe('power monitors', () => {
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

  itInVirtualTime("ina226 reads Silergy's copy, and scales by the shunt", async () => {
    const bus = registerBus({ 1: '1f40', 2: '2570', 6: '0008', 0xfe: '190f' }, { width: 2 });
    const reading = await readOwnBus('ina226', bus, { shuntOhms: 0.002 });
    assertNear(reading, { voltage: 11.98, shuntVoltage: 0.02, current: 10, power: 119.8 }, 1e-9);
  });

  itInVirtualTime('ina226 and ina3221 leave out a current beyond their range', async () => {
    const single = await benchChip('ina226', { values: { voltage: 5, current: -1 } });
    assert.deepEqual(await single.chip.read(), { voltage: 5 });
    const settings = { shuntOhms3: 0.05 };
    const triple = await benchChip('ina3221', { settings, values: { current2: 2, current3: 0.5 } });
    const reading = await triple.chip.read();
    assert.deepEqual(
      Object.keys(reading).filter((name) => name.endsWith('2')),
      ['voltage2'],
    );
    assertNear(reading, { current3: 1 }, 1e-9);
  });
});

describe('battery gauges', () => {
  itInVirtualTime("max17043 reads the registers that an owner's chip showed", async () => {
    // From issue 15 of porrey/max1704x.
    const bus = registerBus({ 2: 'c34040b3', 8: '0003', 0x0c: '971c' });
    assertNear(await readOwnBus('max17043', bus), { voltage: 3.905, battery: 64.7 }, 0.001);
  });

  itInVirtualTime('max17043 takes all ones for a missing battery', async () => {
    const bus = registerBus({ 2: 'ffffffff', 8: '0003', 0x0c: '971c' });
    await assert.rejects(readOwnBus('max17043', bus), { summary: 'no battery' });
  });

  itInVirtualTime('max17048 is woken, and stops at 100 %', async () => {
    const { chip, model, wire } = await benchChip('max17048', { values: { battery: 50 } });
    await sleep(200);
    await wire.transfer(0x36, Buffer.from('0c979c', 'hex'), 0);
    model.setValues({ battery: 104 });
    assert.equal((await chip.read()).battery, 100);
  });
});

const assert = require('node:assert/strict');
const { openChip } = require('../../../src');
const { Acceleration } = require('../../../src/drivers/motion').default;
const { assertNear } = require('../../support/assert-near');
const { benchChip } = require('../../support/chip');
const { altering, axes, onEachBus, timed } = require('../../support/motion');

const TILTED = axes('acceleration', -0.5, 0.25, 1);
const names = Acceleration.map(({ name }) => name);

describe('accelerometers', () => {
  for (const name of names) {
    timed(`${name} leaves out an axis beyond either end of its range`, async () => {
      const { chip } = await benchChip(name, { values: axes('acceleration', 99, -99, 1) });
      const reading = await chip.read();
      assert.ok(!('accelerationX' in reading || 'accelerationY' in reading));
      assertNear(reading.accelerationZ, 1, 0.03);
    });
  }

  for (const { name, settings } of Acceleration.filter((chip) => chip.settings.range)) {
    timed(`${name} gives each of two users its own range`, async () => {
      const widest = settings.range.choices.at(-1).value;
      const values = { ...TILTED, accelerationX: -0.9 * widest };
      const { chip: narrow, open } = await benchChip(name, { values });
      const wide = await open({ range: widest });
      const readings = await Promise.all([wide, narrow, wide].map((chip) => chip.read()));
      assertNear(readings[0], values, 0.04);
      assert.equal(readings[1].accelerationX, undefined);
      assertNear(readings[1].accelerationZ, 1, 0.01);
      assertNear(readings[2], values, 0.04);
    });
  }

  for (const [name] of onEachBus([...names, 'bmm150', 'mpu6000']).filter(
    ([, bus]) => bus === 'spi',
  )) {
    timed(`${name} gives no value once its SPI line is stuck low or high`, async () => {
      for (const level of [0x00, 0xff]) {
        const { wire } = await benchChip(name, { bus: 'spi' });
        let stuck = false;
        const transfer = async (write) =>
          stuck ? Buffer.alloc(write.length, level) : wire.transfer(write);
        const settings = name === 'bma150' ? { bandwidth: 25 } : {};
        const chip = await openChip(name, { spi: { transfer }, settings });
        await chip.read();
        stuck = true;
        await assert.rejects(chip.read(), { code: 'NOT_FOUND' });
      }
    });
  }

  timed('bma150 waits for a sample when it wakes with the very settings in use', async () => {
    const settings = { range: 4, bandwidth: 1500 };
    const values = { ...TILTED, temperature: 20 };
    const { chip, powerCycle } = await benchChip('bma150', { values, settings });
    await chip.read();
    powerCycle();
    assert.deepEqual(await chip.read(), values);
  });

  timed('bma150 keeps the calibration bits beside its range', async () => {
    const { chip, model } = await benchChip('bma150', { settings: { range: 8, bandwidth: 100 } });
    await chip.read();
    assert.equal(model.device.get(0x14), 0b101_10_010);
  });

  for (const [name, step] of [
    ['mma8451q', 1 / 4096],
    ['mma8452q', 1 / 1024],
    ['mma8453q', 1 / 256],
  ]) {
    timed(`${name} has its own resolution and its own end of range`, async () => {
      const { chip } = await benchChip(name, { values: axes('acceleration', step, -step, 3) });
      assert.deepEqual(await chip.read(), { accelerationX: step, accelerationY: -step });
    });
  }

  timed('mma7660fc reads again when it caught a register being written', async () => {
    const { wire } = await benchChip('mma7660fc', { values: axes('acceleration', 0, 0, 0.75) });
    let alerts = 2;
    const i2c = altering(wire, (reply, register) => {
      if (register === 0 && alerts-- > 0) reply[2] = 0x45;
    });
    assert.equal((await (await openChip('mma7660fc', { i2c })).read()).accelerationZ, 0.75);
  });

  timed('mma8491q asks for a pulse on EN rather than repeat a sample', async () => {
    const { wire } = await benchChip('mma8491q');
    const i2c = altering(wire, (reply, register) => register === 0 && reply.fill(0));
    const chip = await openChip('mma8491q', { i2c });
    await assert.rejects(chip.read(), { code: 'TIMEOUT', message: /EN pin/ });
  });

  timed('kxp84 refuses a calibration that fails its parity check', async () => {
    const { chip, model } = await benchChip('kxp84');
    model.device.set(0x0c, 0x04);
    await assert.rejects(chip.read(), { code: 'CORRUPT', message: /parity/ });
  });

  timed('sca3000 refuses a calibration that fails its checksum', async () => {
    const { wire } = await benchChip('sca3000');
    const transfer = async (write) => (write[0] === 0x08 ? Buffer.of(0, 2) : wire.transfer(write));
    const chip = await openChip('sca3000', { spi: { transfer } });
    await assert.rejects(chip.read(), { code: 'CORRUPT', message: /checksum/ });
  });

  it('says why a version of the sca3000 is not supported', async () => {
    await assert.rejects(openChip('SCA3000-D02'), {
      code: 'INVALID',
      message: /not supported: .*I2C/,
    });
  });

  // At the two highest rates the lowest bit is always 0, so the highest count is 510.
  for (const rate of [1600, 3200]) {
    timed(`adxl345 leaves out an axis at the end of its range at ${rate} Hz`, async () => {
      const values = axes('acceleration', 3, -3, 0.5);
      const { chip, model } = await benchChip('adxl345', { values, settings: { rate } });
      assert.deepEqual(await chip.read(), { accelerationZ: 0.5 });
      assert.equal(model.device.registers.readInt16LE(0x32), 510);
    });
  }

  for (const [name, frame] of [
    ['adxl345', 'f2000000000000'],
    ['adxl362', '0b0e000000000000'],
    ['lis331hh', 'e8000000000000'],
    ['lis3dsh', 'a8000000000000'],
    ['mma7455l', 'ac01'],
    ['sca3000', '4c0000'],
  ]) {
    timed(`${name} frames its SPI transfers in its own way`, async () => {
      const { chip, transfers } = await benchChip(name, { bus: 'spi' });
      await chip.read();
      assert.ok(transfers.some(({ write }) => write === frame));
    });
  }
});

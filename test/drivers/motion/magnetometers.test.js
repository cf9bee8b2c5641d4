const assert = require('node:assert/strict');
const { openChip } = require('../../../src');
const { assertNear } = require('../../support/assert-near');
const { benchChip } = require('../../support/chip');
const { altering, axes, timed } = require('../../support/motion');

const FIELD = axes('magnetic', -30, 12, 55);

describe('magnetometers', () => {
  for (const [name, beyond] of Object.entries({
    ak8975: 1700,
    bmm150: 1600,
    fxos8700cq: 4000,
    hmc5843: 200,
    hmc5883l: 200,
    mag3110: 2500,
  })) {
    timed(`${name} leaves out an axis that overflows, either way`, async () => {
      const { chip, model } = await benchChip(name, { values: FIELD });
      for (const magneticY of [beyond, -beyond]) {
        model.setValues({ magneticY });
        const reading = await chip.read();
        assert.ok(!('magneticY' in reading));
        assertNear(reading, { magneticX: -30, magneticZ: 55 }, 0.2);
      }
    });
  }

  timed('ak8975 gives nothing when the three axes together overflow it', async () => {
    const { chip } = await benchChip('ak8975', { values: axes('magnetic', 900, -900, 900) });
    await assert.rejects(chip.read(), { code: 'CORRUPT', message: /no valid value/ });
  });

  timed('ak8975 refuses a sample that it marks as damaged', async () => {
    const { wire } = await benchChip('ak8975');
    const i2c = altering(wire, (reply, register) => register === 0x03 && (reply[6] = 0x04));
    await assert.rejects((await openChip('ak8975', { i2c })).read(), { message: /damaged/ });
  });

  timed('bmm150 leaves out a Z that overflows', async () => {
    const { chip } = await benchChip('bmm150', { values: { ...FIELD, magneticZ: 9000 } });
    assert.deepEqual(Object.keys(await chip.read()), ['magneticX', 'magneticY']);
  });

  // In suspend mode, a read of the identity gives "0x00 (I²C) or high-Z (SPI)".
  timed('bmm150 wakes on SPI, where its identity floats until then', async () => {
    const { chip, wire } = await benchChip('bmm150', { bus: 'spi', values: FIELD });
    assert.equal((await wire.transfer(Buffer.of(0xc0, 0)))[1], 0xff);
    assertNear(await chip.read(), FIELD, 0.3);
  });

  timed('bmm150 writes nothing to a chip with another identity', async () => {
    const { chip, model, transfers } = await benchChip('bmm150');
    model.device.set(0x40, 0x55);
    await assert.rejects(chip.read(), { code: 'NOT_FOUND', message: /0x55, not 0x32/ });
    assert.ok(transfers.every(({ readLength }) => readLength > 0));
  });

  for (const [name, range] of [
    ['hmc5843', 650],
    ['hmc5883l', 810],
  ]) {
    timed(`${name} skips the measurement that still has the other user's gain`, async () => {
      const { chip: narrow, open } = await benchChip(name, { values: FIELD });
      const wide = await open({ range });
      for (const chip of [narrow, wide, narrow]) assertNear(await chip.read(), FIELD, 0.25);
    });
  }

  timed('mag3110 stops a chip that was left running, and drops its sample', async (clock) => {
    const { chip, model, wire } = await benchChip('mag3110');
    await wire.transfer(0x0e, Buffer.of(0x10, 0x01), 0);
    clock.tick(100);
    await wire.transfer(0x0e, Buffer.of(0x00), 1);
    model.setValues(FIELD);
    assert.deepEqual(await chip.read(), FIELD);
    assert.equal(model.device.get(0x08), 0);
  });
});

describe('compasses', () => {
  timed('hmc6352 gives a heading after being left asleep in another output mode', async () => {
    const { chip, wire } = await benchChip('hmc6352', { values: { heading: 359.9 } });
    await wire.transfer(0x21, Buffer.of(0x47, 0x4e, 0x01), 0);
    await wire.transfer(0x21, Buffer.from('S'), 0);
    assert.deepEqual(await chip.read(), { heading: 359.9 });
  });

  timed('hmc6352 refuses an impossible heading', async () => {
    const i2c = altering((await benchChip('hmc6352')).wire, (reply) => reply.fill(0xff));
    await assert.rejects((await openChip('hmc6352', { i2c })).read(), { code: 'CORRUPT' });
  });

  timed('hmc6343 is waited for while it starts, and told again how it is mounted', async () => {
    const values = { heading: 12.3, pitch: -45.6, roll: 170 };
    const settings = { orientation: 'sideways' };
    const { chip, transfers, powerCycle } = await benchChip('hmc6343', { values, settings });
    await chip.read();
    powerCycle();
    transfers.length = 0;
    assert.deepEqual(await chip.read(), values);
    assert.ok(transfers.some(({ write }) => write === '73'));
  });

  for (const [name, bytes] of [
    ['hmc6352', ['43', '45']],
    ['hmc6343', ['71', '7e']],
  ]) {
    timed(`${name} starts and ends its calibration`, async (clock) => {
      const { chip, transfers } = await benchChip(name);
      clock.tick(500);
      assert.deepEqual(await chip.command('startCalibration'), { calibrating: true });
      assert.deepEqual(await chip.command('endCalibration'), { calibrating: false });
      assert.deepEqual(
        transfers.map(({ write }) => write),
        bytes,
      );
    });
  }
});

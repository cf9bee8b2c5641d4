const assert = require('node:assert/strict');
const { sleep } = require('../../../src/core/time');
const { benchChip, itInVirtualTime, readOwnBus } = require('../../support/chip');
const { registerBus, replyBus } = require('../../support/register-bus');

describe('temperature sensors', () => {
  itInVirtualTime('tmp100 decodes words from across its range', async () => {
    const table = { '7ff0': 127.9375, '4b00': 75, '0040': 0.25, '0000': 0, ffc0: -0.25, c900: -55 };
    for (const [word, temperature] of Object.entries(table)) {
      const bus = registerBus({ 0: word }, { width: 2 });
      assert.deepEqual(await readOwnBus('tmp100', bus), { temperature });
    }
  });

  for (const [name, before, after] of [
    ['lm75', '1f', '1e'],
    ['tmp275', '9f', '7e'],
    ['tmp102', 'ff20', '7ea0'],
  ]) {
    itInVirtualTime(`${name} wakes a chip, and leaves its thermostat as it is`, async () => {
      const bus = registerBus({ 0: '1900', 1: before }, { width: 2 });
      assert.deepEqual(await readOwnBus(name, bus), { temperature: 25 });
      assert.deepEqual(bus.written, [`01${after}`]);
    });
  }

  for (const [name, coarse, fine, temperature, limited] of [
    ['tmp100', { bits: 9 }, { bits: 12 }, 20.0625, 20],
    ['tmp102', { extended: false }, { extended: true }, 140, 127.9375],
    ['adt7410', { bits: 13 }, { bits: 16 }, 70.0078125, 70],
  ]) {
    itInVirtualTime(`${name} never gives a sample of the other user's settings`, async () => {
      const { chip, open } = await benchChip(name, { values: { temperature }, settings: coarse });
      const other = await open(fine);
      const readings = await Promise.all([chip, other, chip, other].map((user) => user.read()));
      assert.deepEqual(
        readings.map((reading) => reading.temperature),
        [limited, temperature, limited, temperature],
      );
    });
  }

  itInVirtualTime(
    'tmp102 reads straight after another program has left extended mode',
    async () => {
      const { chip, wire } = await benchChip('tmp102', { values: { temperature: 24.5 } });
      await wire.transfer(0x48, Buffer.from('0160b0', 'hex'), 0);
      await sleep(100);
      await wire.transfer(0x48, Buffer.from('0160a0', 'hex'), 0);
      assert.deepEqual(await chip.read(), { temperature: 24.5 });
    },
  );

  itInVirtualTime('tmp102 refuses a result in the other format', async () => {
    const bus = registerBus({ 0: '0c81' }, { width: 2 });
    await assert.rejects(readOwnBus('tmp102', bus), { code: 'CORRUPT' });
    assert.deepEqual(await readOwnBus('tmp102', bus, { extended: true }), { temperature: 25 });
  });

  itInVirtualTime('adt7410 checks its identity and its ready flag', async () => {
    const read = (registers) => readOwnBus('adt7410', registerBus(registers));
    await assert.rejects(read({ 0x0b: '50' }), { code: 'NOT_FOUND', message: /0x50, not 0xC8/ });
    await assert.rejects(read({ 0x00: '0c8080', 0x0b: 'cb' }), { code: 'TIMEOUT' });
  });

  itInVirtualTime('adt7410 reads after a reset', async () => {
    const { chip } = await benchChip('adt7410', { values: { temperature: -3.5 } });
    await chip.command('reset');
    assert.deepEqual(await chip.read(), { temperature: -3.5 });
  });

  itInVirtualTime('max6675 converts anew for each reading, and reports an open lead', async () => {
    const { chip, model } = await benchChip('max6675', { values: { temperature: 100 } });
    await chip.read();
    model.setValues({ open: true });
    await assert.rejects(chip.read(), { code: 'CORRUPT', message: /thermocouple is open/ });
    model.setValues({ open: false, temperature: 900.25 });
    assert.deepEqual(await chip.read(), { temperature: 900.25 });
    assert.throws(() => model.setValues({ opne: 1 }), /it has: temperature, open/);
  });

  itInVirtualTime('max6675 gives no value for a dead line or the end of its range', async () => {
    const codes = {
      ffff: 'NOT_FOUND',
      '0000': 'NOT_FOUND',
      '0001': 'NOT_FOUND',
      '7ff8': 'CORRUPT',
    };
    for (const [reply, code] of Object.entries(codes)) {
      await assert.rejects(readOwnBus('max6675', replyBus(reply)), { code }, reply);
    }
  });
});

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { parseChip } = require('../../../src/drivers/catalogue');
const { parseReply } = require('../../../src/drivers/rfid/pn532');
const { withCrc } = require('../../../src/drivers/rfid/rc522');
const { TagWatcher } = require('../../../src/drivers/rfid/tag-watcher');
const { ChipSession } = require('../../../src/drivers/session');
const { lowestBitFirst } = require('../../../src/simulator/models/bit-order');
const { benchChip, itInVirtualTime } = require('../../support/chip');

const [SHORT, LONG] = ['0A95B2B1', '04A1B2C3D4E580'];
const holding = (id) => ({ present: 1, tag: `0x${id}` });

/** `search(n)` searches n times, and gives what changed meanwhile. */
async function benchReader(name, bus) {
  const bench = await benchChip(name, { bus, values: { present: 0 } });
  const chip = parseChip(name);
  const changes = [];
  const session = new ChipSession(chip, { [bus]: bench.wire });
  const watcher = new TagWatcher(chip, session, ({ tag, event }) =>
    changes.push(`${tag} ${event}`),
  );
  async function search(count = 1) {
    while (count-- > 0) await watcher.search();
    return changes.splice(0);
  }
  return { ...bench, search, changes };
}

describe('RFID readers', () => {
  for (const [name, bus] of [
    ['rc522', 'spi'],
    ['pn532', 'spi'],
    ['pn532', 'i2c'],
  ]) {
    itInVirtualTime(`${name} on ${bus} tells of each arrival and removal once`, async () => {
      const { model, search, powerCycle } = await benchReader(name, bus);
      assert.deepEqual(await search(3), []);
      model.setValues(holding(SHORT));
      assert.deepEqual(await search(5), [`${SHORT} arrived`]);
      model.setValues({ present: 0 });
      assert.deepEqual(await search(), []);
      model.setValues({ present: 1 });
      powerCycle();
      assert.deepEqual(await search(3), []);
      model.setValues(holding(LONG));
      assert.deepEqual(await search(2), [`${SHORT} removed`, `${LONG} arrived`]);
      model.setValues({ present: 0 });
      assert.deepEqual(await search(3), [`${LONG} removed`]);
    });

    itInVirtualTime(
      `${name} on ${bus} drops its tag when it fails, and gives no garbled id`,
      async () => {
        const { model, search, changes } = await benchReader(name, bus);
        model.setValues(holding(SHORT));
        await search();
        model.setFault('absent');
        await assert.rejects(search());
        await assert.rejects(search(), { code: 'NOT_FOUND' });
        assert.deepEqual(changes.splice(0), [`${SHORT} removed`]);
        model.setFault('corrupt');
        assert.deepEqual(await search().catch(() => changes), []);
        model.setFault('none');
        assert.deepEqual(await search(), [`${SHORT} arrived`]);
      },
    );
  }

  // As libnfc's pn532_spi.c does, and Adafruit's driver.
  itInVirtualTime('wakes a PN532 with a long chip select, and then sets its mode', async () => {
    const { model, search } = await benchReader('pn532', 'spi');
    const { device } = model;
    const transfer = device.spiTransfer.bind(device);
    const sent = [];
    device.spiTransfer = (bytes) => {
      sent.push(Buffer.from(bytes.map(lowestBitFirst)));
      return transfer(bytes);
    };
    await search();
    const first = sent.findIndex((bytes) => bytes.includes(0xd4));
    assert.equal(sent[first].toString('hex'), '010000ff05fbd4140114010200');
    const selectedMs = (8000 * sent[first - 1].length) / parseChip('pn532').spi.maxSpeed;
    assert.ok(selectedMs >= 2, `selected for ${selectedMs} ms`);
  });

  // sigrok-dumps, uart/nfc/pn532/mifare_eb95b2b1_8n1_106000.sr: the answer to a poll.
  const RECORDED = Buffer.from('0000FF0EF2D5610110090100040804EB95B2B1BC00', 'hex');

  it("takes a real PN532's frame, and refuses it with any one bit changed", () => {
    assert.equal(parseReply(RECORDED, 0x60).toString('hex'), '0110090100040804eb95b2b1');
    for (let bit = 3 * 8; bit < 8 * (RECORDED.length - 1); bit++) {
      const garbled = Buffer.from(RECORDED);
      garbled[bit >> 3] ^= 1 << (bit % 8);
      assert.throws(() => parseReply(garbled, 0x60), { code: 'CORRUPT' });
    }
    const refusesNoise = (noise) =>
      assert.throws(() => parseReply(Buffer.from(noise), 0x4a), { code: 'CORRUPT' });
    fc.assert(fc.property(fc.uint8Array({ maxLength: 64 }), refusesNoise), { seed: 1 });
  });

  it('computes the check value of CRC_A', () => {
    assert.deepEqual(withCrc([...Buffer.from('123456789')]).slice(-2), [0x05, 0xbf]);
  });
});

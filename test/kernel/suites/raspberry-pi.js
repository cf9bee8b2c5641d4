// A real Node-RED on the Raspberry Pi's own I2C, SPI and GPIO drivers, with the default paths.
const assert = require('node:assert/strict');
const { startLabNodeRed } = require('../rigs/node-red');
const { readText, run } = require('../rigs/system');

describe('a Raspberry Pi 3 B', () => {
  let red;
  const ask = async (id, msg) => (await red.ask(id, msg)).payload;

  before(async () => {
    assert.match(await readText('/proc/device-tree/model'), /^Raspberry Pi 3 Model B/);
    red = await startLabNodeRed([
      { id: 'i2c', type: 'hw-i2c' },
      { id: 'sensor', type: 'sensor-read', bus: 'i2c', chip: 'tmp75', address: 0x48 },
      { id: 'absent', type: 'sensor-read', bus: 'i2c', chip: 'sht31' },
      { id: 'spi', type: 'hw-spi' },
      { id: 'transfer', type: 'hw-spi-transfer', spi: 'spi' },
      { id: 'gpio', type: 'hw-gpio' },
      { id: 'relay', type: 'hw-gpio-write', gpio: 'gpio', line: 'GPIO17' },
    ]);
  });
  after(async () => assert.deepEqual(await red.stop(), [0, null], red.log()));

  it("I2C: reads QEMU's TMP105, which has the TMP75's registers", async () => {
    assert.match(await readText('/sys/class/i2c-dev/i2c-1/name'), /^bcm2835 \(i2c@7e804000\)/);
    assert.equal((await ask('sensor')).temperature, -12.5);
  });

  it('I2C: says that no chip answers at another address', async () => {
    await assert.rejects(ask('absent'), { code: 'NOT_FOUND' });
  });

  it("SPI: reads the JEDEC id of QEMU's W25Q64 flash chip", async () => {
    const reply = await ask('transfer', { payload: '9f000000' });
    assert.equal(reply.subarray(1).toString('hex'), 'ef4017');
  });

  it('GPIO: drives a pin of the header', async () => {
    await run('mount', '-t', 'debugfs', 'debugfs', '/sys/kernel/debug');
    for (const [payload, level] of [
      [1, 'hi'],
      [0, 'lo'],
    ]) {
      await ask('relay', { payload });
      assert.match(await readText('/sys/kernel/debug/gpio'), new RegExp(`GPIO17 .* out ${level}`));
    }
  });
});

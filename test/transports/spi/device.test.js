const assert = require('node:assert/strict');
const fc = require('fast-check');
const { sleep } = require('../../../src/core/time');
const { Connection } = require('../../../src/transports/connection');
const { controllerLock, SpiDevice } = require('../../../src/transports/spi/device');
const { fromController, toController } = require('../../../src/transports/spi/words');
const { inVirtualTime } = require('../../support/chip');

describe('an SPI device', () => {
  it('suits mode and speed to a chip, and keeps its own for others', async () => {
    const seen = [];
    const adapter = {
      prepare: async (mode) => void seen.push([mode]),
      exchange: async ([{ write }], speed) => (seen.at(-1).push(speed, write[0]), [write]),
      close: async () => {},
    };
    const connection = new Connection({ label: 'a test', open: async () => adapter });
    const settings = { mode: 3, speed: 8e6, wordSize: 8, bitOrder: 'lsb' };
    const device = new SpiDevice({ connection, lock: controllerLock('a test') }, settings);
    const release = connection.retain();
    const views = [
      { modes: [1], maxSpeed: 2e6 },
      { modes: [0, 3], maxSpeed: 1e7 },
    ].map((needs) => device.suitedTo(needs));
    for (const view of [...views, device]) await view.transfer(Buffer.of(1));
    await release();
    assert.deepEqual(seen, [
      [1, 2e6, 1],
      [3, 8e6, 1],
      [3, 8e6, 0x80],
    ]);
    assert.equal(views[0].wire, device.wire);
  });

  it('answers by the deadline, but starts nothing while the controller is stuck', () =>
    inVirtualTime(async () => {
      const starts = [];
      const exchange = async ([{ write }]) => {
        await sleep(starts.push(performance.now()) === 1 ? 4000 : 1);
        return [write];
      };
      const open = async () => ({ exchange, close: async () => {} });
      const connection = new Connection({ label: 'a test', open });
      const settings = { mode: 0, speed: 16_000, wordSize: 8, bitOrder: 'msb' };
      const device = new SpiDevice({ connection, lock: controllerLock('a test') }, settings);
      const release = connection.retain();
      await assert.rejects(device.transfer(Buffer.of(1)), { code: 'TIMEOUT' });
      assert.equal(performance.now(), 2001);
      assert.deepEqual(await device.transfer(Buffer.of(2)), Buffer.of(2));
      assert.deepEqual(starts, [0, 4000]);
      await release();
    }));

  it('puts words as the controller wants them', () => {
    const convert = (hex, wordSize, bitOrder) =>
      toController(Buffer.from(hex, 'hex'), { wordSize, bitOrder }).toString('hex');
    assert.equal(convert('1234', 16, 'msb'), '1234');
    assert.equal(convert('0103', 16, 'lsb'), 'c080');
    assert.equal(convert('01a5', 9, 'msb'), 'a501');
    assert.equal(convert('0001', 12, 'lsb'), '0008');
    assert.throws(() => convert('010203', 16, 'msb'), { code: 'INVALID' });
    assert.throws(() => convert('0200', 9, 'msb'), { code: 'INVALID' });
  });

  it('gets any word back through a loop', () => {
    const cases = [
      fc.integer({ min: 1, max: 32 }),
      fc.constantFrom('msb', 'lsb'),
      fc.nat(2 ** 32 - 1),
    ];
    fc.assert(
      fc.property(...cases, (wordSize, bitOrder, number) => {
        const bytes = Buffer.alloc(wordSize === 24 ? 3 : [1, 2, 4, 4][Math.ceil(wordSize / 8) - 1]);
        bytes.writeUIntBE(number % 2 ** wordSize, 0, bytes.length);
        const format = { wordSize, bitOrder };
        assert.deepEqual(fromController(toController(bytes, format), format), bytes);
      }),
    );
  });
});

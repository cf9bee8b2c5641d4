const assert = require('node:assert/strict');
const { sleep } = require('../../../src/core/time');
const { parseChip } = require('../../../src/drivers/catalogue');
const { blankFrame } = require('../../../src/drivers/displays/render/frame');
const { render } = require('../../../src/drivers/displays/render/render');
const { SimulatedChip } = require('../../../src/simulator/simulated-chip');
const { itInVirtualTime } = require('../../support/chip');
const { STYLE, benchDisplay, pattern, rowsOf } = require('../../support/display');

const sizesOf = (name) => Object.keys(parseChip(name).modules);
const textFrame = (text, module) => render({ rows: [text] }, module, STYLE, 0).frame;
const bytes = (hex) => Buffer.from(hex, 'hex');

describe('OLED displays', () => {
  for (const name of ['ssd1306', 'sh1106', 'ssd1309']) {
    for (const bus of ['i2c', 'spi']) {
      itInVirtualTime(`${name} on ${bus} shows each frame, also after a power loss`, async () => {
        for (const size of sizesOf(name)) {
          const { chip, module, model, draw, powerCycle } = benchDisplay(name, {
            bus,
            module: size,
          });
          const shown = () => model.device.visible(module.width, module.height);
          const last = textFrame('21.5', module);
          for (const frame of [pattern(module), textFrame('21.4', module), last]) {
            await draw(frame);
            assert.deepEqual(shown(), rowsOf(frame), size);
          }
          powerCycle();
          assert.doesNotMatch(shown().join(''), /#/);
          await sleep(chip.restoreInterval);
          await draw(last);
          assert.deepEqual(shown(), rowsOf(last), size);
          await draw(last, 0);
          assert.doesNotMatch(shown().join(''), /#/);
        }
      });
    }
  }

  itInVirtualTime('sends only what changed, in pieces that SMBus takes', async () => {
    const { module, draw, sent } = benchDisplay('ssd1306');
    await draw(pattern(module));
    assert.ok(sent.every(({ length }) => length <= 33));
    sent.length = 0;
    await draw(pattern(module));
    assert.deepEqual(sent, []);
    const frame = pattern(module);
    frame.cells[9 * 128 + 70] = Number(!frame.cells[9 * 128 + 70]);
    await draw(frame);
    assert.deepEqual(sent[0], bytes('00b10614'));
    assert.equal(sent[1].length, 2);
  });

  // U8g2's u8x8_d_ssd1306_72x40.c sends AD 30, and its files for the other sizes do not.
  itInVirtualTime('turns on the internal current reference for 72 × 40 pixels only', async () => {
    for (const size of sizesOf('ssd1306')) {
      const { module, model, draw } = benchDisplay('ssd1306', { module: size });
      await draw(pattern(module));
      assert.deepEqual(model.device.settings.get(0xad), size === '72x40' ? [0x30] : undefined);
    }
  });

  itInVirtualTime('names an SH1106 that was sold as an SSD1306', async () => {
    const { module, draw } = benchDisplay('ssd1306', { model: 'sh1106' });
    await assert.rejects(draw(pattern(module)), { code: 'NOT_FOUND', message: /like sh1106/ });
  });

  // sigrok-dumps, display/ssd1306/ssd1306-i2c.sr: the set-up, and the start of two rows of a "T".
  itInVirtualTime('leaves the model as the recorded traffic of a real SSD1306 does', async () => {
    const { device: recorded } = new SimulatedChip('ssd1306');
    const command = (hex) => bytes(hex).forEach((byte) => recorded.i2cWrite(Buffer.of(0, byte)));
    command('ae2010b0c800104081ffa1a6a83fa4d300d5f0d922da12db208d14af');
    ['fffff9f9f9f90101f9f9f9f9', 'ffffffffffff8080ffffffff'].forEach((hex, page) => {
      command(`b${page}0010`);
      recorded.i2cWrite(bytes(`40${hex}`));
    });
    const corner = ({ device }) =>
      device
        .visible()
        .slice(0, 16)
        .map((row) => row.slice(0, 12));
    const letter = [
      '############',
      ...Array(2).fill('##..........'),
      ...Array(12).fill('######..####'),
      '############',
    ];
    assert.deepEqual(corner({ device: recorded }), letter);

    const { model, draw } = benchDisplay('ssd1306');
    const frame = blankFrame(128, 64);
    letter.forEach((row, y) =>
      frame.cells.set(
        [...row].map((pixel) => Number(pixel === '#')),
        128 * y,
      ),
    );
    await draw(frame, 1);
    assert.deepEqual(corner(model), letter);
    for (const setting of [0x81, 0x8d, 0xa8, 0xd3, 0xda, 0xdb])
      assert.deepEqual(model.device.settings.get(setting), recorded.settings.get(setting));
  });
});

describe('colour displays', () => {
  itInVirtualTime('send 16-bit colours to where each glass starts', async () => {
    for (const [name, size, left, top, inverted] of [
      ['st7789', '240x135', 52, 40, true],
      ['st7735', '128x128', 2, 3, false],
      ['st7735', '160x128-green-rgb', 2, 1, false],
    ]) {
      const { chip, module, model, draw, sent, powerCycle } = benchDisplay(name, { module: size });
      const { width, height } = module;
      const frame = blankFrame(width, height, 0x0000ff);
      await draw(blankFrame(width, height, 0x0000ff));
      frame.cells.set([0xff0000, 0x00ff00, 0xffffff], 100 * width + width - 3);
      const expected = Array.from({ length: height }, () => Array(width).fill(0x001f));
      expected[100].splice(-3, 3, 0xf800, 0x07e0, 0xffff);
      await draw(frame);
      assert.deepEqual(model.device.visible(left, top, width, height), expected);
      powerCycle();
      await sleep(chip.restoreInterval);
      await draw(frame);
      assert.deepEqual(model.device.visible(left, top, width, height), expected);
      assert.equal(model.device.inverted, inverted);
      assert.ok(sent.every(({ length }) => length <= 4096));
    }
  });
});

describe('e-paper', () => {
  for (const size of sizesOf('ssd1680')) {
    itInVirtualTime(
      `${size} refreshes only for a change, no sooner than allowed, and sleeps`,
      async () => {
        const { module, model, draw } = benchDisplay('ssd1680', { module: size });
        const show = (seed) =>
          draw(pattern(module, seed), 1, { restoreInterval: 0, minInterval: 60_000 });
        assert.equal((await show(1)).shown, true);
        assert.equal((await show(2)).shown, false);
        await sleep(60_000);
        await show(2);
        await sleep(60_000);
        await show(2);
        assert.deepEqual(
          model.device.visible(module.width, module.height),
          rowsOf(pattern(module, 2)),
        );
        assert.deepEqual([model.device.refreshes, model.device.asleep], [2, true]);
      },
    );
  }

  itInVirtualTime('fails when the display is absent', async () => {
    const { module, model, draw } = benchDisplay('ssd1680');
    model.setFault('absent');
    await assert.rejects(draw(pattern(module)), { code: 'NOT_FOUND', message: /BUSY/ });
  });
});

describe('LED displays', () => {
  const corner = (width) => ({
    ...blankFrame(width, 8),
    cells: new Uint32Array(8 * width).fill(1, 0, 2).fill(1, 8 * width - 1),
  });
  const CASES = [
    ['ht16k33', '7-segment', '12:34', [0x06, 0x5b, 0x02, 0x4f, 0x66]],
    ['ht16k33', '7-segment', '-1.5', [0, 0x40, 0, 0x86, 0x6d]],
    // As in Adafruit's table.
    ['ht16k33', '14-segment', 'KMN.X', [0x2470, 0x0536, 0x6136, 0x2d00]],
    ['ht16k33', '8x8', corner(8), [0x81, 0, 0, 0, 0, 0, 0, 0x40]],
    ['ht16k33', '16x8', corner(16), [0x03, 0, 0, 0, 0, 0, 0, 0x8000]],
    ['tm1637', 'colon', '12:34', [0x06, 0xdb, 0x4f, 0x66]],
    ['tm1637', 'colon', '3.3', [0, 0x4f, 0x08, 0x4f]],
    ['tm1637', 'points', '3.3', [0, 0, 0xcf, 0x4f]],
    ['tm1638', '7-segment', '-1.0', [0, 0, 0, 0, 0, 0x40, 0x86, 0x3f]],
    ['max7219', '7-segment', '-1.0', [0x7e, 0xb0, 0x01, 0, 0, 0, 0, 0]],
    ['max7219', '8x8', corner(8), [0xc0, 0, 0, 0, 0, 0, 0, 0x01]],
  ];
  for (const [name, size, content, expected] of CASES) {
    const what = typeof content === 'string' ? content : 'its corners';
    itInVirtualTime(`${name} ${size} shows ${what}, also after a power loss`, async () => {
      const { chip, module, model, draw, powerCycle } = benchDisplay(name, { module: size });
      const frame = typeof content === 'string' ? textFrame(content, module) : content;
      for (let count = 0; count < 2; count++) {
        await draw(frame);
        assert.deepEqual(model.device.visible().slice(0, expected.length), expected);
        powerCycle();
        await sleep(chip.restoreInterval);
      }
      await draw(frame, 0);
      assert.ok(model.device.visible().every((lit) => lit === 0));
    });
  }

  itInVirtualTime('max7219 puts the left of the picture in the farthest chip', async () => {
    const { model, draw } = benchDisplay('max7219');
    await draw(corner(32));
    assert.deepEqual([model.device.visible(3)[0], model.device.visible(0)[7]], [0xc0, 0x01]);
  });

  // sigrok-dumps, spi/max7219/max7219_4x_cascaded_chips.sr
  itInVirtualTime('max7219 starts a chain with the transfers recorded on a real one', async () => {
    const { draw, sent } = benchDisplay('max7219');
    await draw(blankFrame(32, 8));
    const recorded = '0900 0a07 0b07 0f00 0100 0200 0300 0400 0500 0600 0700 0800 0c01'.split(' ');
    assert.deepEqual(
      sent.map((one) => one.toString('hex')).sort(),
      recorded.map((one) => one.repeat(4)).sort(),
    );
  });

  itInVirtualTime('tm1637 fails while absent, and recovers', async () => {
    const { module, model, draw } = benchDisplay('tm1637');
    model.setFault('absent');
    await assert.rejects(draw(textFrame('1', module)), { code: 'NOT_FOUND' });
    model.setFault('none');
    await draw(textFrame('1', module));
    assert.deepEqual(model.device.visible(), [0, 0, 0, 0x06]);
  });
});

const assert = require('node:assert/strict');
const { startNodeRed } = require('../support/node-red');
const { openEditor } = require('./editor');

describe('a new Firmata board', () => {
  let red, editor;
  before(async () => {
    red = await startNodeRed([], { asIs: true });
    editor = await openEditor(red.url, { viewport: { width: 1400, height: 1300 } });
  });
  afterEach(() => editor.cancelAll());
  after(() => Promise.all([editor?.close(), red?.stop()]));

  async function readNow(picture) {
    await editor.tray().locator('.hw-read-now').click();
    const answer = editor.tray().locator('.hw-found .hw-value, .hw-found .hw-problem');
    await answer.first().waitFor();
    await editor.screenshot(picture);
    return (await answer.allTextContents()).join();
  }

  it('gets a serial port at 57600 baud', async () => {
    await editor.edit(await editor.add('hw-gpio'));
    await editor.field('backend').selectOption('firmata');
    await editor.screenshot('firmata-gpio');
    await editor.row('link').locator('.hw-add-config').click();
    await editor.tray().getByRole('button', { name: 'Add a new serial port' }).click();
    await editor.page.locator('[data-row="baudRate"]').waitFor();
    assert.equal(await editor.field('baudRate').inputValue(), '57600');
    await editor.field('path').fill('COM3');
    await editor.screenshot('firmata-port');
    await editor.tray().locator('#node-config-dialog-ok').click();
    await editor.row('link').getByText('COM3 at 57600').waitFor({ state: 'attached' });
    const link = await editor.field('link').inputValue();
    assert.equal((await editor.saved(link)).baudRate, '57600');
  });

  it('reads a chip and an analog input of a simulated board after one click', async () => {
    const bus = await editor.add('hw-i2c');
    await editor.edit(bus);
    await editor.field('backend').selectOption('firmata');
    await editor.row('link').locator('.hw-simulate').click();
    await editor.screenshot('firmata-i2c');
    await editor.done();
    const { link } = await editor.saved(bus);
    assert.equal((await editor.saved(link)).baudRate, 57_600);
    await editor.edit(link);
    await editor.screenshot('firmata-simulated');
    await editor.done();

    await editor.edit(await editor.add('sensor-read', { chip: 'bme280', bus }));
    assert.match(await readNow('firmata-bme280'), /temperature[\d.]+ °C/);
    await editor.done();
    await editor.edit(await editor.add('sensor-read', { chip: 'firmata-analog', link }));
    assert.match(await readNow('firmata-analog'), /^voltage[\d.]+ V/);
    assert.deepEqual(editor.errors, []);
  });
});

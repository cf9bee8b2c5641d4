const assert = require('node:assert/strict');
const { startNodeRed } = require('../support/node-red');
const { openEditor } = require('./editor');

const GOVEE = 'c0:de:00:00:00:10';
const KEY = '231d39c1d7cc1ab1aee224cd096db932';

describe('the ble-scan dialog', () => {
  let red, editor;
  const sensor = (text) => editor.tray().locator('.hw-nearby-device', { hasText: text });

  before(async () => {
    red = await startNodeRed([], { asIs: true });
    editor = await openEditor(red.url);
  });
  afterEach(() => editor.cancelAll());
  after(async () => {
    await editor?.close();
    await red?.stop();
  });

  it('leads from a new node to the readings of one ticked sensor', async () => {
    const id = await editor.add('ble-scan');
    const shown = { complete: 'device.model', targetType: 'msg', tostatus: true, x: 500 };
    await editor.page.evaluate(
      (ids) => {
        const [source, target] = ids.map((one) => RED.nodes.node(one));
        RED.nodes.addLink({ source, sourcePort: 0, target });
      },
      [id, await editor.add('debug', shown)],
    );
    await editor.edit(id);
    await editor.row('adapter').getByText('Use a simulated').click();
    const govee = sensor('Govee H5075');
    await govee.getByText(/temperature [\d.]+ °C, humidity/).waitFor();
    const before = await sensor('Ruuvi').innerText();
    await sensor('Ruuvi')
      .filter({ hasNotText: before.split('\n').at(-1) })
      .waitFor();
    assert.equal(await sensor('c0:de:00:00:00:01').isVisible(), false);
    await sensor('SwitchBot').click();
    await govee.click();
    await sensor('SwitchBot').click();
    assert.equal(await editor.field('address').inputValue(), GOVEE);
    await editor.screenshot('ble-scan');
    await editor.done();
    await editor.page.click('#red-ui-header-button-deploy');
    const canvas = editor.page.locator('#red-ui-workspace-chart');
    await canvas.getByText('H5075').waitFor();
    await canvas.getByText('scanning, 1 device').waitFor();
    assert.deepEqual(editor.errors, []);
    await editor.edit(id);
    await sensor('Govee H5075').locator('input:checked').waitFor();
    assert.deepEqual(editor.errors, []);
  });

  it("goes on listening after a visit to the adapter's dialog", async () => {
    const chips = [{ chip: 'ruuvi' }];
    const adapter = await editor.add('hw-ble-adapter', { backend: 'simulated', chips });
    await editor.edit(await editor.add('ble-scan', { adapter }));
    await sensor('Ruuvi').waitFor();
    await editor.editConfig('adapter');
    // Longer than one round of listening.
    await editor.page.waitForTimeout(3000);
    await editor.done({ backToNode: true });
    const before = (await sensor('Ruuvi').innerText()).split('\n').at(-1);
    await sensor('Ruuvi').filter({ hasNotText: before }).waitFor();
  });

  it('asks for a key, and shows the values once it is typed', async () => {
    const chips = [{ chip: 'victron', address: GOVEE }];
    const adapter = await editor.add('hw-ble-adapter', { backend: 'simulated', chips });
    await editor.edit(await editor.add('ble-scan', { adapter }));
    await sensor('Victron Energy').getByText('Enter its key').waitFor();
    await editor.field('keys').fill(`${GOVEE}=${KEY}`);
    await sensor('Victron Energy').getByText('battery 81 %').waitFor();
  });
});

const assert = require('node:assert/strict');
const { startNodeRed } = require('../support/node-red');
const { openPty } = require('../support/pty');
const { delay } = require('../support/wait');
const { MARKUP, openEditor } = require('./editor');

const packages = ['@hwflow/node-red-hardware', '@flowfuse/node-red-dashboard'];
const tab = { id: 'tab', type: 'tab', label: 'Flow' };
const placed = (node, y = 100) => ({ z: 'tab', x: 200, y, wires: [], ...node });

describe('the Hardware sidebar', () => {
  let red, editor, page, pty;
  async function start(nodes = []) {
    await red.redeploy([tab, ...nodes]);
    editor = await openEditor(red.url);
    ({ page } = editor);
    page.setDefaultTimeout(20_000);
  }
  before(async () => (red = await startNodeRed([], { asIs: true, packages })));
  after(() => red?.stop());
  afterEach(async () => {
    await Promise.all([editor?.close(), pty?.close()]);
    assert.deepEqual(editor.errors, []);
  });

  const sidebar = () => page.locator('.hw-sidebar');
  /** Node-RED 4 has room for few tabs, and lists the others in a menu. */
  async function openTab() {
    const button = page
      .locator('#red-ui-tab-hwflow-link-button, button[data-tab-id="hwflow"]')
      .first();
    if (await button.isVisible()) return button.click();
    await page.click(
      '#red-ui-sidebar .red-ui-tab-link-button-menu, .red-ui-sidebar-tab-bar-overflow-button:visible',
    );
    await page.locator('.red-ui-menu:visible').getByText('Hardware').click();
  }

  /** An instrument on a real pty, which answers only a whole line. */
  async function plugInstrument() {
    pty = await openPty();
    let heard = '';
    pty.on('data', (chunk) => {
      heard += chunk;
      if (heard === '*IDN?\n') pty.write('ACME,DMM-1,42\n');
      if (heard.endsWith('\n')) heard = '';
    });
  }

  it('goes from an empty canvas to a live gauge in at most six clicks', async () => {
    await start();
    await openTab();
    await sidebar().getByText('Try simulated devices').click();
    const atTop = sidebar()
      .locator('.hw-finds section')
      .first()
      .locator('.hw-candidate, .hw-question');
    assert.match(await atTop.first().innerText(), /^\w+ at 0x/);
    await sidebar().getByText('bme280 at 0x76').click();
    await page.click('#red-ui-header-button-deploy');
    await sidebar().locator('.hw-reading', { hasText: '°C' }).waitFor();
    await editor.screenshotPage('sidebar');
    const [dashboard] = await Promise.all([
      page.waitForEvent('popup'),
      page.click('.hw-open-dashboard'),
    ]);
    const gauge = dashboard.locator('.nrdb-ui-gauge-value');
    await gauge.getByText(/^2\d(\.\d\d?)?$/).waitFor();
    assert.match(await gauge.innerText(), /°C/);
  });

  it('makes a working flow of every simulated device, on one config node for each bus', async () => {
    await start();
    await openTab();
    await sidebar().getByText('Try simulated devices').click();
    await sidebar().locator('.hw-find-simulated:enabled').waitFor();
    const finds = await sidebar()
      .locator('.hw-finds .hw-candidate, .hw-question button:first-child')
      .all();
    assert.ok(finds.length >= 8);
    for (const find of finds) await find.click();
    await page.click('#red-ui-header-button-deploy');
    await page.waitForFunction(
      (count) => $('.hw-device .hw-dot[data-colour=green]').length === count,
      finds.length,
    );
    assert.equal(await sidebar().locator('.hw-connection-state').count(), 4);
    assert.equal(await sidebar().getByText('Last error').count(), 0);
  });

  it('finds a serial instrument, which answers *IDN? on the first deploy', async () => {
    await plugInstrument();
    await start();
    // The kernel lists no pty as a serial port. The other searches have no part in this.
    const found = { 'serial-ports': [{ label: MARKUP, detail: MARKUP, set: { path: pty.path } }] };
    await page.route(/hwflow\/(?!overview)/, (route) =>
      route.fulfill({ json: found[route.request().url().split('/').pop()] ?? [] }),
    );
    await openTab();
    await sidebar().getByText('Find devices').click();
    await sidebar().getByText('Ask it *IDN?').click();
    assert.equal(await sidebar().getByText(MARKUP).count(), 2);
    await page.click('#red-ui-header-button-deploy');
    await page.evaluate(() => RED.sidebar.show('debug'));
    await page.locator('.red-ui-debug-msg', { hasText: 'ACME,DMM-1,42' }).waitFor();
  });

  it('tests a link from its dialog, and tries another preset on the port that it holds', async () => {
    await plugInstrument();
    const port = { id: 'port', type: 'hw-serial', path: pty.path, timeout: 1000 };
    await start([port, placed({ id: 'read', type: 'hw-serial-read', link: 'port' })]);
    await editor.edit('port');
    const preset = editor.tray().locator('.hw-preset');
    assert.equal(await preset.inputValue(), 'binary');
    await preset.selectOption('lines');
    await editor.tray().locator('.hw-test').click();
    await editor.tray().locator('.hw-reply', { hasText: 'ACME,DMM-1,42' }).waitFor();
    await editor.screenshot('link-test');
    await preset.selectOption('lines-cr');
    await editor.tray().locator('.hw-test').click();
    await editor.tray().getByText('Nothing came back within 1 s').waitFor();
    await editor.done();
    const { framing, suffix, encoding } = await editor.saved('port');
    assert.deepEqual([framing, suffix, encoding], ['line', '\\r', 'utf8']);
  });

  it('follows a failure and a recovery, shows names as text, and asks nothing while closed', async () => {
    const chips = [{ chip: 'sht31', values: { temperature: 12.5 } }];
    const fault = (name) =>
      placed({
        id: name,
        type: 'inject',
        props: [{ p: 'payload' }],
        payloadType: 'json',
        payload: JSON.stringify({ fault: name }),
        wires: [['simulate']],
      });
    await start([
      { id: 'bus', type: 'hw-i2c', name: MARKUP, backend: 'simulated', chips },
      placed(
        { id: 'sensor', type: 'sht31', name: MARKUP, bus: 'bus', interval: 200, decimals: 1 },
        200,
      ),
      placed({ id: 'simulate', type: 'hw-simulate', bus: 'bus' }, 300),
      fault('absent'),
      fault('none'),
    ]);
    let asked = 0;
    page.on('request', (request) => (asked += request.url().includes('hwflow/overview')));
    await delay(1500);
    assert.equal(asked, 0);

    await openTab();
    await sidebar().locator('.hw-value', { hasText: '12.5 °C' }).waitFor();
    assert.equal(await sidebar().locator('.hw-title').getByText(MARKUP).count(), 2);
    await red.post('/inject/absent', {});
    await sidebar().locator('.hw-failing .hw-problem', { hasText: 'no acknowledge' }).waitFor();
    await editor.screenshotPage('sidebar-failure');
    await red.post('/inject/none', {});
    await sidebar().locator('.hw-device:not(.hw-failing)', { hasText: 'Last error' }).waitFor();

    await page.evaluate(() => RED.sidebar.show('info'));
    await page.waitForFunction(() => $('.hw-state').is(':empty'));
    asked = 0;
    await delay(2500);
    assert.equal(asked, 0);
  });
});

const assert = require('node:assert/strict');
const { createRequire } = require('node:module');
const { startNodeRed } = require('../support/node-red');
const { openEditor } = require('./editor');

const { hashSync } = createRequire(require.resolve('@node-red/editor-api'))('bcryptjs');

const users = [
  { username: 'admin', password: hashSync('write', 4), permissions: '*' },
  { username: 'guest', password: hashSync('read', 4), permissions: 'read' },
];

describe('behind a login and a custom admin root', () => {
  let red, editor;
  before(async () => {
    const settings = { httpAdminRoot: '/plant/admin', adminAuth: { type: 'credentials', users } };
    red = await startNodeRed([], { asIs: true, settings });
  });
  after(() => Promise.all([editor?.close(), red?.stop()]));

  it('goes from an empty canvas through scan, pick and deploy to a reading', async () => {
    editor = await openEditor(red.url, { login: ['admin', 'write'] });
    const { page } = editor;
    // The browser logs the refusal that led to the login.
    editor.errors.length = 0;
    const canvas = page.locator('#red-ui-workspace-chart');
    await (await editor.drag('sensor read', 'sensor-read', 400)).dblclick();
    await editor.opened();

    await page.click('#node-input-btn-bus-add');
    await editor.opened('config');
    await editor.field('backend').selectOption('simulated');
    const remove = editor.tray().getByTitle('Remove');
    while (await remove.count()) await remove.first().click();
    for (const [chip, address, values] of [
      ['sht31', '0x45', 'temperature=19.5 humidity=60'],
      ['lm75', '', ''],
      ['ltc2309', '', ''],
    ]) {
      await editor.tray().locator('.hw-add').click();
      const row = editor.tray().locator('.hw-table tbody tr').last();
      await row.locator('select').selectOption(chip);
      await row.locator('input').first().fill(address);
      await row.locator('input').last().fill(values);
    }
    await editor.screenshot('simulated-bus');
    await editor.done({ backToNode: true });

    await editor.tray().locator('.hw-scan').click();
    await editor.tray().locator('.hw-grid').waitFor();
    assert.deepEqual(await editor.tray().locator('.hw-grid button').allInnerTexts(), [
      '08',
      '45',
      '48',
    ]);
    await editor.screenshot('scan');
    await editor.tray().locator('.hw-grid button', { hasText: '45' }).click();
    assert.deepEqual(
      [await editor.field('chip').inputValue(), await editor.field('address').inputValue()],
      ['sht31', '0x45'],
    );

    await editor.field('decimals').fill('1');
    await editor.field('output').selectOption('object');
    await editor.tray().locator('.hw-read-now').click();
    await editor.tray().getByText('19.5 °C').waitFor();
    await editor.field('interval').fill('1000');
    await editor.screenshot('read-now');
    const shown = editor.tray().getByText('19.5 °C');
    assert.equal(await shown.count(), 1);
    await editor.field('address').fill('0x44');
    await shown.waitFor({ state: 'detached' });
    await editor.field('address').fill('0x45');
    await editor.done();
    await page.click('#red-ui-header-button-deploy');
    await canvas.getByText('19.5 °C, 60 % (simulated)').waitFor();
    assert.deepEqual(editor.errors, []);
  });

  it('shows the exact error of a failed reading', async () => {
    await editor.page.locator('.red-ui-flow-node-group').dblclick();
    await editor.opened();
    await editor.field('address').fill('0x44');
    await editor.tray().locator('.hw-read-now').click();
    await editor
      .tray()
      .getByText(/sht31 at 0x44 .* no acknowledge.*also be at 0x45/)
      .waitFor();
  });

  it('lets only those who may deploy touch the hardware', async () => {
    const statusAs = async (route, username, password) => {
      const login = { client_id: 'node-red-admin', grant_type: 'password', username, password };
      const token =
        username &&
        (await red.post('/auth/token', { ...login, scope: username === 'admin' ? '*' : 'read' }))
          .body.access_token;
      assert.equal(Boolean(token), Boolean(username));
      return (
        await red.post(`/hwflow/${route}`, {}, token ? { authorization: `Bearer ${token}` } : {})
      ).status;
    };
    const statuses = async (route) => [
      await statusAs(route),
      await statusAs(route, 'guest', 'read'),
      await statusAs(route, 'admin', 'write'),
    ];
    assert.deepEqual(await statuses('i2c-buses'), [401, 401, 200]);
    assert.deepEqual(await statuses('link-test'), [401, 401, 400]);
    assert.deepEqual(await statuses('overview'), [401, 200, 200]);
  });
});

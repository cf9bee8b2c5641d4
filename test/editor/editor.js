// Drives Node-RED's editor in headless Chromium.
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../scripts/sources');
const { openPage } = require('../support/browser');

/** Text that logs an error if a page ever takes it for HTML. */
const MARKUP = '<img src=x onerror="console.error(1)">';
const SCREENSHOTS = path.join(
  root,
  '.cache',
  process.env.NODE_RED_HOST ? 'screenshots-other' : 'screenshots',
);

/** `login` is a user name and a password. */
async function openEditor(url, { login, ...pageOptions } = {}) {
  const { page, errors, close } = await openPage(url, pageOptions);
  page.setDefaultTimeout(60_000);
  if (login) {
    await page.fill('#node-dialog-login-username', login[0]);
    await page.fill('#node-dialog-login-password', login[1]);
    await page.click('#node-dialog-login-submit');
  }
  await page.waitForSelector('.red-ui-palette-node[data-palette-type="inject"]');
  await page.waitForSelector('#red-ui-loading-progress', { state: 'hidden' });
  const tray = () => page.locator('.red-ui-tray').last();

  /** Trays slide, and Node-RED takes no other edit until they have stopped. */
  async function opened(kind = 'node') {
    await page
      .locator(`${kind === 'node' ? '#dialog-form' : '#node-config-dialog-edit-form'} .hw-form`)
      .waitFor();
    await page.waitForFunction(() => !document.getAnimations().length && !$(':animated').length);
    await page.waitForTimeout(200);
  }

  return {
    page,
    errors,
    close,
    tray,
    opened,
    /** A typed input hides the input that has the id, and shows another. */
    field: (name) =>
      tray()
        .locator(
          `[id$="-input-${name}"]:not(.red-ui-typedInput), [id$="-input-${name}"] + div .red-ui-typedInput-input`,
        )
        .last(),
    row: (name) => tray().locator(`[data-row="${name}"]`),
    /** A node's properties as a deploy would send them. */
    saved: (id) =>
      page.evaluate((id) => RED.nodes.convertNode(RED.nodes.node(id), { credentials: false }), id),
    /** Puts a node with its defaults into the flow. */
    add: (type, properties = {}) =>
      page.evaluate(
        ([type, properties]) => {
          const { defaults, category } = RED.nodes.getType(type);
          const values = Object.entries(defaults).map(([name, { value }]) => [name, value]);
          const place =
            category === 'config' ? {} : { z: RED.workspaces.active(), x: 200, y: 100, wires: [] };
          const node = {
            id: RED.nodes.id(),
            type,
            ...Object.fromEntries(values),
            ...place,
            ...properties,
          };
          RED.nodes.import(JSON.parse(JSON.stringify([node])));
          return node.id;
        },
        [type, properties],
      ),
    async edit(id) {
      const kind = await page.evaluate((id) => {
        const node = RED.nodes.node(id);
        if (node._def.category === 'config') RED.editor.editConfig('', node.type, id);
        else RED.editor.edit(node);
        return node._def.category === 'config' ? 'config' : 'node';
      }, id);
      await opened(kind);
    },
    /** Presses the pencil beside a config node's name. */
    async editConfig(name) {
      await this.row(name).locator('.fa-pencil').click();
      await opened('config');
    },
    async done({ backToNode = false } = {}) {
      await tray().locator('#node-dialog-ok, #node-config-dialog-ok').click();
      await (backToNode ? opened() : tray().waitFor({ state: 'detached' }));
    },
    /** So that a test which failed in a dialog does not fail those after it. */
    async cancelAll() {
      for (let open; (open = await page.locator('.red-ui-tray').count());) {
        await tray().locator('#node-dialog-cancel, #node-config-dialog-cancel').click();
        await page.waitForFunction((open) => $('.red-ui-tray').length < open, open);
      }
    },
    /** Finds a node in the palette by typing, drags it onto the canvas, and gives its shape there. */
    async drag(words, type, x) {
      await this.filterPalette(words);
      await page.locator(`[data-palette-type="${type}"]`).hover();
      await page.mouse.down();
      await page.mouse.move(x, 200, { steps: 10 });
      await page.mouse.up();
      return page.locator('#red-ui-workspace-chart .red-ui-flow-node-group').last();
    },
    async filterPalette(text) {
      await page.fill('#red-ui-palette-search input', '');
      await page.locator('#red-ui-palette-search input').pressSequentially(text);
      // The filter waits for typing to stop, and its groups slide.
      await page.waitForTimeout(900);
    },
    screenshotPage: (name) => page.screenshot({ path: path.join(SCREENSHOTS, `${name}.png`) }),
    async screenshot(name) {
      fs.mkdirSync(SCREENSHOTS, { recursive: true });
      const { x, y, width, height } = await tray().boundingBox();
      const form = await tray().locator('.hw-form').boundingBox();
      const clip = { x, y, width, height: Math.min(height, form.y + form.height + 10 - y) };
      await page.screenshot({ path: path.join(SCREENSHOTS, `${name}.png`), clip });
    },
  };
}

module.exports = { MARKUP, openEditor };

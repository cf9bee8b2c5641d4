const assert = require('node:assert/strict');
const { startNodeRed } = require('../support/node-red');
const { until } = require('../support/wait');
const { openEditor } = require('./editor');

describe("the display's preview", () => {
  let red, editor;
  before(async () => {
    red = await startNodeRed([], { asIs: true });
    editor = await openEditor(red.url);
  });
  after(() => Promise.all([editor?.close(), red?.stop()]));

  it('shows a text as a new node on the simulator then does', async () => {
    const part = (selector) => editor.tray().locator(`.hw-preview ${selector}`);
    const picture = () => part('canvas').evaluate((canvas) => canvas.toDataURL());
    const id = await editor.add('hw-display');
    const inject = await editor.add('inject', {
      payload: 'Hello, world',
      payloadType: 'str',
      once: true,
    });
    await editor.page.evaluate(
      ([from, to]) =>
        RED.nodes.addLink({
          source: RED.nodes.node(from),
          sourcePort: 0,
          target: RED.nodes.node(to),
        }),
      [inject, id],
    );
    await editor.edit(id);
    await editor.row('bus').locator('.hw-simulate').click();
    const reading = await picture();
    await part('select').selectOption('text');
    const text = await picture();
    assert.notEqual(text, reading);
    await editor.done();
    await editor.page.click('#red-ui-header-button-deploy');

    await editor.edit(id);
    assert.equal(await picture(), reading);
    // The preview's timer must outlive a config node's dialog.
    await editor.editConfig('bus');
    await editor.done({ backToNode: true });
    await part('select').selectOption('live');
    await until(async () => (await picture()) === text, 'the deployed text');
    await editor.field('chip').selectOption('st7789');
    await part('select').selectOption('reading');
    await editor.screenshot('display-preview');
    assert.deepEqual(editor.errors, []);
  });
});

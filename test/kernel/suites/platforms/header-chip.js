// GPIO chips with the labels and the order that "gpiodetect" shows on a Raspberry Pi 5 in
// https://github.com/raspberrypi/linux/pull/6144. They must be the guest's first.
const assert = require('node:assert/strict');
const { until } = require('../../../support/wait');
const { startGpio } = require('../../rigs/gpio');
const { sharedNodeRed } = require('./node-red');

describe('the default GPIO chip of a Raspberry Pi 5', () => {
  let red, internal, other, header;

  async function write(path, line = 17) {
    await red.redeploy([
      { id: 'gpio', type: 'hw-gpio', path },
      { id: 'out', type: 'hw-gpio-write', gpio: 'gpio', line },
    ]);
    red.errors.skip();
    await red.ask('out', { payload: 1 });
    const levels = { internal: await internal.level(17), header: await header.level(17) };
    await red.ask('out', { payload: 0 });
    return levels;
  }

  before(async () => {
    internal = await startGpio({ label: 'gpio-brcmstb@107d508500' });
    other = await startGpio({ label: 'gpio-brcmstb@107d508520', lines: 4 });
    header = await startGpio({ label: 'pinctrl-rp1', lines: 54, names: { 17: 'GPIO17' } });
    assert.equal(internal.path, '/dev/gpiochip0');
    red = await sharedNodeRed();
  });
  after(async () => {
    await red?.redeploy([]);
    for (const chip of [internal, other]) await chip.unplug();
  });

  for (const [path, line] of [[undefined], ['/dev/gpiochip0'], ['0', 'GPIO17'], ['gpiochip0']]) {
    it(`is the header's, with the path ${path ?? 'left out'}`, async () => {
      assert.deepEqual(await write(path, line), { internal: 0, header: 1 });
    });
  }

  it('gives way to a chip that is named by its label', async () => {
    assert.deepEqual(await write(internal.label), { internal: 1, header: 0 });
  });

  it("is refused where the header's chip is missing, as in a container", async () => {
    await header.unplug();
    await assert.rejects(write(), { code: 'NOT_FOUND', message: /internal lines/ });
    assert.equal(await internal.level(17), 0);
  });

  it("is found on an older model too, once the header's chip is there", async () => {
    header = await startGpio({ label: 'pinctrl-bcm2711' });
    await until(() => red.ask('out', { payload: 1 }).catch(() => false), 'the write');
    assert.deepEqual([await internal.level(17), await header.level(17)], [0, 1]);
    await red.redeploy([]);
    await header.unplug();
  });
});

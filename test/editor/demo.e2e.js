const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../scripts/sources');
const { freePort } = require('../support/broker');
const { openPage } = require('../support/browser');
const { startHomeAssistant } = require('../support/home-assistant-client');
const { subscribe } = require('../support/mosquitto');
const { useScratch } = require('../support/scratch');
const { delay, until } = require('../support/wait');

describe('the demo', () => {
  const running = [];
  afterEach(() => Promise.all(running.splice(0).map((stop) => stop())));
  const scratch = useScratch();

  async function start(ports) {
    ports ??= { PORT: await freePort(), MQTT_PORT: await freePort() };
    const child = spawn(process.execPath, [path.join(root, 'demo', 'start.js')], {
      env: { ...process.env, ...ports, DEMO_DIR: scratch() },
    });
    const exited = once(child, 'close');
    const demo = {
      ports,
      url: `http://127.0.0.1:${ports.PORT}`,
      output: '',
      exited,
      stop: () => (child.kill('SIGINT'), exited),
    };
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (demo.output += text));
    running.push(demo.stop);
    await until(
      () => child.exitCode !== null || demo.output.includes('Ctrl-C'),
      'the demo',
      60_000,
    );
    return demo;
  }

  it('shows moving values on its dashboard, and publishes them', async () => {
    const demo = await start();
    assert.ok(demo.output.includes(`${demo.url}/dashboard`), demo.output);
    const { messages, stop } = await subscribe(demo.ports.MQTT_PORT, 'hardware/#');
    const { page, close } = await openPage(`${demo.url}/dashboard`);
    running.push(stop, close);
    for (const title of ['Temperature', 'Humidity', 'BTHome temperature', 'Ruuvi humidity']) {
      const gauge = page.locator('.nrdb-ui-gauge', { has: page.getByText(title, { exact: true }) });
      const seen = new Set();
      await until(
        async () => seen.add(await gauge.innerText()).size >= 3,
        `${title} to move`,
        30_000,
      );
    }
    for (const quantity of ['humidity', 'ch7', 'vibration']) {
      await messages.next(({ payload }) => typeof payload[quantity] === 'number');
    }
    // Long enough for the charts to fill, when the README's picture is taken.
    await delay(Number(process.env.SCREENSHOT_DELAY ?? 0));
    await page.screenshot({ path: path.join(root, '.cache', 'screenshots', 'dashboard.png') });
    assert.doesNotMatch(demo.output, /\[error\]/);
    assert.equal(
      (await fetch(`${demo.url}/resources/@hwflow/node-red-hardware/editor.js`)).status,
      200,
    );
  });

  it('shows an unplugged sensor as offline, and keeps its switches true to the outputs', async () => {
    const demo = await start();
    let home = await startHomeAssistant(demo.ports.MQTT_PORT);
    const { page, close } = await openPage(`${demo.url}/dashboard`);
    running.push(home.stop, close);
    const card = (title) => page.locator('.nrdb-ui-group', { hasText: title });
    const [climate, outputs] = [card('Climate'), card('Relay')];
    const gauges = climate.locator('.nrdb-ui-gauge:visible');
    await gauges.first().waitFor();
    await climate.locator('.v-switch input').click();
    await climate.getByText(/^offline/).waitFor();
    assert.doesNotMatch(demo.output, /Error evaluating/);
    await until(async () => (await gauges.count()) === 0);
    await page.screenshot({ path: path.join(root, '.cache', 'screenshots', 'offline.png') });
    await climate.locator('.v-switch input').click();
    await gauges.first().waitFor();

    const pump = outputs.locator('.v-switch input');
    async function agree(state) {
      await until(async () => (await pump.isChecked()) === (state === 'on'), `the pump ${state}`);
      await home.shows('Pump/state', state);
    }
    await agree('off');
    await outputs.getByText('Run the pump').click();
    await agree('on');
    await agree('off');
    await home.command('Pump/state', 'ON');
    await agree('on');
    await until(() => home.stateOf('Water/rate') > 0);
    await home.command('Lamp/duty', '40');
    await outputs.getByText('Brightness, %40').waitFor();
    await home.shows('Lamp/duty', 'on');
    await page.screenshot({ path: path.join(root, '.cache', 'screenshots', 'outputs.png') });

    await fetch(`${demo.url}/flows`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'node-red-deployment-type': 'reload' },
      body: '[]',
    });
    await page.reload();
    await agree('on');
    await demo.stop();
    await start(demo.ports);
    home = await startHomeAssistant(demo.ports.MQTT_PORT);
    running.push(home.stop);
    await page.reload();
    await agree('on');
    await pump.click();
    await agree('off');
  });

  it('keeps edits over a restart, and tells plainly of a port in use', async () => {
    const first = await start();
    for (const taken of ['PORT', 'MQTT_PORT']) {
      const second = await start({
        PORT: await freePort(),
        MQTT_PORT: await freePort(),
        [taken]: first.ports[taken],
      });
      assert.deepEqual(await second.exited, [1, null]);
      assert.match(
        second.output,
        new RegExp(`^Port ${first.ports[taken]} is already in use.* ${taken}=\\d+ npm start\n$`),
      );
    }
    const edited = JSON.parse(fs.readFileSync(scratch('flows.json'), 'utf8'));
    edited[0].label = 'Mine';
    await fetch(`${first.url}/flows`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(edited),
    });
    assert.deepEqual(await first.stop(), [0, null]);
    const again = await start(first.ports);
    assert.equal((await (await fetch(`${again.url}/flows`)).json())[0].label, 'Mine');
  });
});

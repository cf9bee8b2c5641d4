const assert = require('node:assert/strict');
const path = require('node:path');
const { optionalDependencies } = require('../package.json');
const { tabWith } = require('./soak/flows');
const { startProbed } = require('./soak/probed');
const { until } = require('./support/wait');

const SERIAL = '@serialport/bindings-cpp';

/** Node-RED itself reads every dependency's manifest, in search of more nodes. */
const optionalAmong = (files) =>
  [...Object.keys(optionalDependencies), SERIAL].filter((name) =>
    files.some((file) => file.includes(`/node_modules/${name}/`) && !file.endsWith('package.json')),
  );

describe('start-up', () => {
  it('loads no optional module until a node uses it', async function () {
    this.timeout(150_000);
    const simulated = [
      ...tabWith([
        { id: 'sensor', type: 'sht31', bus: 'bus', interval: 1000 },
        { id: 'scan', type: 'ble-scan', adapter: 'adapter' },
      ]),
      { id: 'bus', type: 'hw-i2c', backend: 'simulated', chips: [{ chip: 'sht31' }] },
      { id: 'adapter', type: 'hw-ble-adapter', backend: 'simulated' },
      { id: 'port', type: 'hw-serial', path: '/dev/hwflow-no-such-port' },
    ];
    const red = await startProbed(simulated, require.resolve('./support/loaded-files'));
    try {
      assert.deepEqual(optionalAmong(await red.call('loadedFiles')), []);
      const ownFiles = (await red.call('loadedFiles')).map((file) => path.basename(file));
      assert.deepEqual(
        ['sht31.js', 'hw-serial-read.js'].map(
          (name) => ownFiles.filter((file) => file === name).length,
        ),
        [2, 1],
        'only a node in use has its code loaded beside its entry',
      );
      const reader = { id: 'read', type: 'hw-serial-read', link: 'port', z: 'tab', x: 1, y: 1 };
      await red.redeploy([...simulated, reader]);
      await until(async () => optionalAmong(await red.call('loadedFiles')).includes(SERIAL));
    } finally {
      await red.stop();
    }
  });
});

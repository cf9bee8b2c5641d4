// An emulated Raspberry Pi 3 B. It can share no folder with the host, so its files go in with it.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../../scripts/sources');

const OURS = [
  'package.json',
  'dist',
  'nodes',
  'scripts',
  'src/nodes',
  'test/kernel',
  'test/support',
];
const PACKAGES = '#node-red, #node-red *, #mocha, #mocha *, #koffi';
/** The board has 1 GB of memory. */
const UNUSED = /\/(editor-client\/public|node_modules\/(typescript|npm\/node_modules))\/|\.map$/;

/** Copies into `folder` what a suite needs of the folders that other guests mount. */
function copyGuestFiles(folders, runFolder, folder) {
  const copy = (from, to) =>
    fs.cpSync(from, path.join(folder, to), {
      recursive: true,
      verbatimSymlinks: true,
      filter: (file) => !UNUSED.test(file),
    });
  const query = execFileSync('npm', ['query', PACKAGES], { cwd: root, maxBuffer: 2 ** 26 });
  const isTopLevel = (location) => !location.includes('/node_modules/');
  const packages = JSON.parse(query)
    .map(({ location }) => location)
    .filter(isTopLevel);
  for (const name of [...OURS, ...packages]) copy(path.join(root, name), `checkout/${name}`);
  copy(path.join(folders.packages, 'node_modules/@koromix'), 'checkout/node_modules/@koromix');
  copy(folders.node, 'lab/node');
  for (const name of ['command', 'system.json', 'sources.json']) {
    copy(path.join(runFolder, name), `lab/run/${name}`);
  }
}

/** QEMU's arguments for the board, with a TMP105 on I2C bus 1 and a flash chip on SPI. */
function boardArguments(folders, runFolder) {
  // The sensor forgets a temperature from the command line at the board's reset.
  const commands = path.join(runFolder, 'monitor');
  fs.writeFileSync(commands, 'qom-set /machine/peripheral/sensor temperature -12500\n');
  return [
    ...['-dtb', path.join(folders.board, 'board.dtb')],
    ...['-device', 'tmp105,id=sensor,bus=i2c-bus.1,address=0x48', '-device', 'w25q64,bus=spi'],
    ...['-chardev', `file,id=monitor,path=/dev/null,input-path=${commands}`, '-mon', 'monitor'],
  ];
}

module.exports = { boardArguments, copyGuestFiles };

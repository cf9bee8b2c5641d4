// Takes each remedy from its error and applies it. A container is played with what Docker uses: a
// devices cgroup for --device and --device-cgroup-rule, and further groups for --group-add.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { replacing } = require('../../../support/replace-modules');
const { startGpio } = require('../../rigs/gpio');
const { startInstantI2c } = require('../../rigs/i2c');
const { plugKeyboard } = require('../../rigs/keyboard');
const { startSpi } = require('../../rigs/spi');
const { readText, run, startUdev, writeText } = require('../../rigs/system');
const { startUsbGadget } = require('../../rigs/usb');

const CGROUP = '/tmp/devices/container';
const AS_USER = 'setpriv --reuid 1000 --regid 1000';

const numbersOf = (path) => {
  const { rdev } = fs.statSync(path);
  return `${rdev >> 8}:${rdev & 0xff}`;
};

describe('remedies', () => {
  let devices, spi, udev;

  /** `prefix` starts the shell command that runs the program. */
  async function use(prefix, paths = devices) {
    const program = `node -r ./test/kernel/guest/sources.js ${require.resolve('./use-devices')}`;
    return JSON.parse(await run('sh', '-c', `${prefix} ${program} '${JSON.stringify(paths)}'`));
  }

  async function assertAllWork(prefix) {
    const allWork = Object.fromEntries(Object.keys(devices).map((bus) => [bus, 'works']));
    assert.deepEqual(await use(prefix), allWork);
  }

  /** What the pattern finds in each device's error. */
  async function advice(prefix, pattern, paths) {
    return Object.values(await use(prefix, paths)).map((error) => {
      assert.match(error, pattern);
      return pattern.exec(error).slice(1);
    });
  }

  before(async () => {
    spi = await startSpi();
    const loop = await startUsbGadget({ functions: { Loopback: {} }, serialNumber: 'U1' });
    const [, usb] = /^DEVNAME=(.*)/m.exec(await readText(`${loop.folder}/uevent`));
    const scanner = { name: 'Scanner', vendor: 1, product: 1, socket: 'usb-lab-9' };
    devices = {
      i2c: (await startInstantI2c()).path,
      spi: (await spi.attach({ chipSelect: 0, answer: ({ write }) => write })).path,
      gpio: (await startGpio()).path,
      serial: (await startUsbGadget({ functions: { acm: {} }, serialNumber: 'U2' })).acm.host,
      usb: `/dev/${usb}`,
      scanner: (await plugKeyboard(scanner)).path,
    };
    fs.mkdirSync('/tmp/devices');
    await run('/lab/busybox/mount', '-t', 'cgroup', '-o', 'devices', 'none', '/tmp/devices');
    fs.mkdirSync(CGROUP);
  });
  afterEach(() => fs.rmSync('/.dockerenv', { force: true }));
  after(async () => {
    await udev?.stop();
    await spi?.stop();
  });

  it('give a user the devices that belong to root alone', async () => {
    const asUser = `${AS_USER} --init-groups`;
    const pattern =
      /^PERMISSION.*Run "(.*?)", put the line (.*) in (\S+), and run "(.*?)".*\((.*?)\)/;
    const steps = await advice(asUser, pattern);
    const asRoot = (command) => run('sh', '-c', command.replaceAll('sudo ', ''));
    fs.mkdirSync('/etc/udev/rules.d', { recursive: true });
    udev = await startUdev();
    for (const [makeGroup, rule, file, , joinGroup] of steps) {
      await asRoot(`${makeGroup} && ${joinGroup}`);
      fs.appendFileSync(file, `${rule}\n`);
    }
    // Only these devices are announced again, as all of the guest's would take long.
    await asRoot(`${steps[0][3]} ${Object.values(devices).join(' ')}`);
    await udev.settle();
    await assertAllWork(asUser);
  });

  it("give a container's user the groups that own them", async () => {
    await writeText('/.dockerenv', '');
    const groups = await advice(`${AS_USER} --clear-groups`, /^PERMISSION.*--group-add (\d+)/);
    await assertAllWork(`${AS_USER} --groups ${groups.join()}`);
  });

  it("open a container's device rules, and say that the add-on's stay shut", async () => {
    const inContainer = `echo $$ >${CGROUP}/cgroup.procs;`;
    await writeText(`${CGROUP}/devices.deny`, 'a');
    // What Docker always allows, of which a child process and the serial trial need some.
    for (const rule of ['c 1:* rw', 'c 5:* rw', 'c 136:* rw'])
      await writeText(`${CGROUP}/devices.allow`, rule);
    const withoutSerial = { ...devices, serial: undefined };
    await advice(`${inContainer} SUPERVISOR_TOKEN=x`, /^PERMISSION.*only serial/, withoutSerial);

    await writeText('/.dockerenv', '');
    const pattern = /^PERMISSION.*(?:--device (\S+)|--device-cgroup-rule '(.*)')$/;
    for (const [path, rule] of await advice(inContainer, pattern))
      await writeText(`${CGROUP}/devices.allow`, rule ?? `c ${numbersOf(path)} rwm`);
    await assertAllWork(inContainer);
  });

  it('know a Raspberry Pi', async () => {
    await writeText('/tmp/cpuinfo', 'Model\t\t: Raspberry Pi 4 Model B Rev 1.4\n');
    const onPi = `unshare -m --propagation private sh -c '/lab/busybox/mount --bind /tmp/cpuinfo /proc/cpuinfo; "$@"' -`;
    const absent = { i2c: '/dev/i2c-99', spi: '/dev/spidev9.9', serial: '/dev/serial0' };
    await advice(onPi, /^NOT_FOUND.*sudo raspi-config/, absent);
  });

  it('are not needed without koffi, where gcc is installed', async () => {
    await writeText('/tmp/without-koffi.js', replacing({ '^koffi$': null }));
    await assertAllWork('NODE_OPTIONS="-r /tmp/without-koffi.js"');
  });
});

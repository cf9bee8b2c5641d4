// Boots a guest that runs one shell command.
const { execSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const readline = require('node:readline');
const { root } = require('../../../scripts/sources');
const { cached } = require('./cache');
const { compileModules, compileSources } = require('./compile');
const { boardArguments, copyGuestFiles } = require('./raspberry-pi');
const { prepareSystem } = require('./systems');

const DEADLINE_MINUTES = Number(process.env.LAB_DEADLINE ?? 15);
/** guest/init ends by printing this, and JSON. */
const RESULT_MARK = 'Result for the host: ';

const KERNEL_OPTIONS = [
  'loglevel=2 panic=-1 oops=panic',
  // Under emulation these only cost time, or mistake a busy host for a fault.
  'mitigations=off cryptomgr.notests init_on_alloc=0 nowatchdog',
].join(' ');

const running = new Set();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(1));
process.once('exit', () => running.forEach((cleanUp) => cleanUp()));

function share(tag, folder, access = 'readonly=on') {
  const where = folder.replaceAll(',', ',,');
  return [
    '-virtfs',
    `local,path=${where},mount_tag=${tag},security_model=none,multidevs=remap,${access}`,
  ];
}

function virtualMachineArguments(folders, runFolder) {
  return [
    ...'-smp 1 -m 1536 -device virtio-rng-pci'.split(' '),
    ...share('usr', folders.usr),
    ...share('node', folders.node),
    ...share('checkout', root),
    ...share('cache', cached()),
    ...share('run', runFolder, 'readonly=off'),
  ];
}

/** Adds init, and whatever a board cannot mount, to the prepared start of an initramfs. */
function writeInitramfs(folders, runFolder) {
  const cwd = path.join(runFolder, 'initramfs');
  fs.cpSync(path.join(__dirname, '../guest/init'), path.join(cwd, 'init'));
  if (folders.board) copyGuestFiles(folders, runFolder, cwd);
  const file = `${cwd}.cpio`;
  fs.copyFileSync(path.join(folders.board ?? folders.kernel, 'initramfs.cpio'), file);
  execSync('find . -mindepth 1 | cpio --quiet -o -H newc >>../initramfs.cpio', { cwd });
  return file;
}

/** Fills what the guest sees as /lab/run. */
async function fillRunFolder(folder, system, suite, command) {
  const inside = (...names) => path.join(folder, ...names);
  fs.chmodSync(folder, 0o755);
  fs.writeFileSync(inside('command'), `${command}\n`);
  fs.writeFileSync(inside('system.json'), JSON.stringify(system, ['cpu', 'libc']));
  for (const name of ['kernel', 'packages']) {
    const part = system.folders[name];
    if (part) fs.symlinkSync(`/lab/cache/${path.basename(part)}`, inside(name));
  }
  fs.mkdirSync(inside('modules'));
  for (const file of await compileModules(system, suite)) {
    fs.copyFileSync(file, inside('modules', path.basename(file)));
  }
  await compileSources(folder);
}

function qemuArguments({ boot, folders }, runFolder) {
  return [
    ...`-accel tcg ${boot.machine} -nic none -nodefaults`.split(' '),
    ...'-display none -serial stdio -no-reboot'.split(' '),
    ...['-kernel', path.join(folders.kernel, 'image')],
    ...['-initrd', writeInitramfs(folders, runFolder)],
    ...['-append', `${boot.options} ${KERNEL_OPTIONS}`],
    // The guest's clock counts 2 ns for each instruction, so a busy host trips no deadline in it.
    ...['-icount', 'shift=1'],
    ...(folders.board ? boardArguments : virtualMachineArguments)(folders, runFolder),
  ];
}

/**
 * Runs `command` in the checkout, on the system `arch`, with the kernel modules of `suite`. Gives
 * its exit `status` and any `counts` of tests, or the `problem` that kept it from ending.
 */
async function runInGuest(command, { arch, suite, print = console.log } = {}) {
  const system = await prepareSystem(arch);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-lab-'));
  let qemu, timer;
  const cleanUp = () => {
    running.delete(cleanUp);
    clearTimeout(timer);
    qemu?.kill('SIGKILL');
    fs.rmSync(folder, { recursive: true, force: true });
  };
  running.add(cleanUp);
  try {
    await fillRunFolder(folder, system, suite, command);
    qemu = spawn(system.boot.qemu, qemuArguments(system, folder));
    let result;
    function onLine(line) {
      const [output, ending] = line.split(RESULT_MARK);
      if (output || !ending) print(output);
      if (!ending) return;
      result = JSON.parse(ending);
      qemu.kill('SIGKILL');
    }
    for (const input of [qemu.stdout, qemu.stderr]) {
      readline.createInterface({ input, crlfDelay: Infinity }).on('line', onLine);
    }
    timer = setTimeout(() => qemu.kill('SIGKILL'), DEADLINE_MINUTES * 60_000);
    await once(qemu, 'close');
    const late = `the guest did not finish in ${DEADLINE_MINUTES} minutes`;
    return result ?? { problem: qemu.killed ? late : 'the guest died' };
  } finally {
    cleanUp();
  }
}

const shellWord = (text) => `'${text.replaceAll("'", `'\\''`)}'`;

module.exports = { runInGuest, shellWord };

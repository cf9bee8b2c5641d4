// A folder laid out as Linux lays out /sys and /dev.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

class FakeTree {
  root = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-tree-'));

  #place(name) {
    const full = path.join(this.root, name);
    fs.mkdirSync(path.dirname(full), { recursive: true });
    return full;
  }

  files(folder, contents) {
    for (const [name, text] of Object.entries(contents)) {
      fs.writeFileSync(this.#place(`${folder}/${name}`), `${text}\n`);
    }
  }

  link(name, target) {
    fs.symlinkSync(path.join(this.root, target), this.#place(name));
  }

  /** Gives the device's folder. */
  usb(portPath, attributes) {
    const folder = `sys/devices/pci0000:00/usb1/${portPath}`;
    this.files(folder, attributes);
    this.link(`sys/bus/usb/devices/${portPath}`, folder);
    return folder;
  }

  /** An entry of a class, with its device file unless `inDev` is false. */
  member(kind, parent, name, attributes = {}, inDev = true) {
    this.files(`${parent}/${kind}/${name}`, { uevent: '', ...attributes });
    this.link(`sys/class/${kind}/${name}`, `${parent}/${kind}/${name}`);
    if (inDev) this.files('dev', { [name]: '' });
  }

  remove() {
    fs.rmSync(this.root, { recursive: true });
  }
}

module.exports = { FakeTree };

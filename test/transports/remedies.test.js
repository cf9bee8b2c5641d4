const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { toReachBluez } = require('../../src/transports/ble/bluez/errors');
const { noRawAccess } = require('../../src/transports/ble/errors');
const { GPIO_DEVICES } = require('../../src/transports/gpio/linux-chips');
const { I2C_DEVICES } = require('../../src/transports/i2c/linux');
const { toCompile } = require('../../src/transports/native-module');
const { toEnableOneWire } = require('../../src/transports/onewire/linux');
const { toInstall } = require('../../src/transports/optional-module');
const { detectPlace } = require('../../src/transports/place');
const { toGetPwm } = require('../../src/transports/pwm/linux');
const { toPermit, toProvide } = require('../../src/transports/remedies');
const { toPermitPort } = require('../../src/transports/serial/errors');
const { SPI_DEVICES } = require('../../src/transports/spi/linux');

const PI = { kind: 'computer', isRaspberryPi: true };
const PC = { kind: 'computer', isRaspberryPi: false };
const DOCKER = { kind: 'container', isRaspberryPi: true };
const ADD_ON = { kind: 'add-on', isRaspberryPi: true };

describe('the place where Node-RED runs', () => {
  const model = 'Raspberry Pi 5 Model B Rev 1.0';
  for (const [name, files, environment, place] of [
    ['a PC', { 'proc/cpuinfo': 'model name\t: Intel' }, {}, PC],
    ['a Raspberry Pi', { 'proc/device-tree/model': `${model}\0` }, {}, PI],
    ['Docker on one', { '.dockerenv': '', 'proc/cpuinfo': `Model\t\t: ${model}` }, {}, DOCKER],
    ['Podman', { 'run/.containerenv': '' }, {}, { ...PC, kind: 'container' }],
    ['the add-on', { '.dockerenv': '', 'proc/cpuinfo': model }, { SUPERVISOR_TOKEN: 'x' }, ADD_ON],
  ]) {
    it(`is known for ${name}`, () => {
      const root = fs.mkdtempSync(path.join(os.tmpdir(), 'hwflow-place-'));
      for (const [file, text] of Object.entries(files)) {
        fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
        fs.writeFileSync(path.join(root, file), text);
      }
      const found = detectPlace(root, environment);
      fs.rmSync(root, { recursive: true });
      assert.deepEqual(found, place);
    });
  }
});

describe('a remedy', () => {
  const missing = (kind) => (place) => toProvide('/dev/x', kind, place);
  const NO_SETTING = /only serial ports/;

  // On a Raspberry Pi, on a PC, in Docker and in the add-on.
  for (const [name, remedy, ...expected] of [
    ['no I2C', missing(I2C_DEVICES), /raspi-config/, /modprobe/, /--device \/dev\/x/, /Firmata/],
    ['no SPI', missing(SPI_DEVICES), /raspi-config/, /overlay/, /--device/, /MQTT/],
    ['no GPIO', missing(GPIO_DEVICES), /gpiodetect/, /Arduino/, /--device/, /Firmata/],
    ['no PWM', (at) => toGetPwm('missing', at), /pwm-2chan/, /PCA9685/, /host/, /Firmata/],
    ['denied PWM', (at) => toGetPwm('denied', at), /usermod/, /udev/, /-v \/sys/, NO_SETTING],
    ['no 1-Wire', toEnableOneWire, /raspi-config/, /adapter/, /host/, /w1-gpio/],
    ['no BlueZ', toReachBluez, /systemctl/, /systemctl/, /-v \/run\/dbus/, NO_SETTING],
    ['no raw HCI', (at) => noRawAccess(at).message, /setcap/, /setcap/, /dbus/, NO_SETTING],
    [
      'a denied serial port',
      (at) => toPermitPort('/dev/ttyAMA987', 'EACCES', at),
      /login shell/,
      /KERNEL=="ttyAMA\*".*usermod -aG dialout/,
      /--group-add/,
      /Restart the add-on/,
    ],
    [
      'device rules',
      (at) => toPermit('/dev/x', I2C_DEVICES, 'EPERM', at),
      ...Array(3).fill(/^[^()]*--device \/dev\/x$/),
      NO_SETTING,
    ],
    ['no module', (at) => toInstall('x', at), /npm install x/, /folder/, /\/data/, /npm_packages/],
    ['a crash', (at) => toCompile('/x', at), /prefix \/x/, /make/, /minimal/, /system_packages/],
  ]) {
    it(`for ${name} suits the place`, function () {
      // The other systems have none of these places.
      if (process.platform !== 'linux') this.skip();
      const texts = [PI, PC, DOCKER, ADD_ON].map((place) => remedy(place));
      texts.forEach((text, index) => assert.match(text, expected[index]));
      assert.doesNotMatch(texts[1], /raspi-config/);
      assert.doesNotMatch(texts[3], /sudo|docker|--device/);
    });
  }
});

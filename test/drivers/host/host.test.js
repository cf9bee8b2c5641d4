const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { openChip } = require('../../../src');
const { sysfsAt } = require('../../../src/transports/host/linux');
const { assertNear } = require('../../support/assert-near');
const { useScratch } = require('../../support/scratch');

const TREE = {
  'class/thermal/cooling_device0': { type: 'fan' },
  'class/thermal/thermal_zone0': { type: 'cpu-thermal', temp: 48312 },
  'class/hwmon/hwmon2': {
    name: 'board',
    temp1_input: -5500,
    temp2_input: 127000,
    temp2_fault: 1,
    temp10_input: 30000,
    in0_input: 3312,
    fan1_input: 1200,
    power1_input: 2500000,
  },
  'class/hwmon/hwmon3': { name: 'nvme', temp1_input: 40000 },
  'class/hwmon/hwmon4': { name: 'nvme', temp1_input: 41000 },
  'class/power_supply/AC': { online: 1 },
  'class/power_supply/BAT0': {
    capacity: 87,
    voltage_now: 12400000,
    current_now: -1500000,
    temp: 315,
  },
  'bus/iio/devices/iio:device0': {
    name: 'imu',
    in_accel_x_raw: -1000,
    in_accel_scale: 0.00980665,
    in_temp_raw: 100,
    in_temp_offset: 50,
    in_temp_scale: 100,
    in_magn_z_raw: 10,
    in_magn_z_scale: 0.05,
    in_pressure_input: 101.325,
    in_voltage0_raw: 17,
  },
};

describe('host sensors', () => {
  const scratch = useScratch();
  const read = async (settings) =>
    (await openChip('host', { host: sysfsAt(scratch()), settings })).read();

  beforeEach(() => {
    for (const [folder, files] of Object.entries(TREE)) {
      fs.mkdirSync(scratch(folder), { recursive: true });
      for (const [name, value] of Object.entries(files))
        fs.writeFileSync(path.join(scratch(folder), name), `${value}\n`);
    }
  });

  for (const [settings, expected] of [
    [{}, { temperature: 48.312 }],
    [{ source: 'board' }, { temperature: -5.5, voltage: 3.312, fanSpeed: 1200, power: 2.5 }],
    [{ source: 'hwmon:board', channel: 10 }, { temperature: 30 }],
    [{ source: 'hwmon:nvme@hwmon4' }, { temperature: 41 }],
    [{ source: 'bat0' }, { battery: 87, voltage: 12.4, current: -1.5, temperature: 31.5 }],
    [
      { source: 'iio:imu' },
      { accelerationX: -1, temperature: 15, magneticZ: 50, pressure: 101325 },
    ],
  ]) {
    it(`reads ${JSON.stringify(settings)} in standard units`, async () => {
      const reading = await read(settings);
      assert.deepEqual(Object.keys(reading).sort(), Object.keys(expected).sort());
      assertNear(reading, expected, 1e-6);
    });
  }

  it('tells a DS18B20 that lost power from one at 85 °C', async () => {
    const probe = (millidegrees, bytes, again) => {
      const files = {
        name: 'w1_slave_temp',
        temp1_input: millidegrees,
        'device/w1_slave': `${bytes} : crc=1c YES\n${bytes} t=${again}`,
      };
      fs.mkdirSync(scratch('class/hwmon/hwmon5/device'), { recursive: true });
      for (const [name, value] of Object.entries(files))
        fs.writeFileSync(scratch(`class/hwmon/hwmon5/${name}`), `${value}\n`);
      return read({ source: 'w1_slave_temp' });
    };
    const lostPower = { code: 'CORRUPT', message: /loses power/ };
    await assert.rejects(probe(85000, '50 05 4b 46 7f ff 0c 10 1c', 85000), lostPower);
    await assert.rejects(probe(127937, 'ff 07 4b 46 7f ff 01 10 2f', 127937), lostPower);
    assert.deepEqual(await probe(85000, '50 05 4b 46 7f ff 10 10 bd', 85000), { temperature: 85 });
    assert.deepEqual(await probe(85000, '58 01 4b 46 7f ff 08 10 f9', 21500), {
      temperature: 21.5,
    });
  });

  it('gives no value for a faulty channel, an ambiguous name or a missing sensor', async () => {
    await assert.rejects(read({ source: 'board', channel: 2 }), { code: 'CORRUPT' });
    await assert.rejects(read({ source: 'nvme' }), {
      code: 'INVALID',
      message: /nvme@hwmon3, hwmon:nvme@hwmon4/,
    });
    await assert.rejects(read({ source: '../../etc' }), {
      code: 'NOT_FOUND',
      message: /there are: thermal:cpu-thermal/,
    });
  });
});

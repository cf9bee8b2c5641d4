// The vectors are those of Ruuvi's documentation and of the tests of ruuvi.endpoints.c. Formats 1
// and FA have none, so their packets were made with Ruuvi's own encoders, as were those of format 7.
const assert = require('node:assert/strict');
const { createCipheriv, createHash } = require('node:crypto');
const fc = require('fast-check');
const { decodeAdvertisement } = require('../../../src');

const address = 'cb:b8:33:4c:88:4f';
const MAC = 'cbb8334c884f';
const hex = (text) => text.replaceAll(' ', '');
const decode = (text, { key, company = '9904', ...more } = {}) =>
  decodeAdvertisement({ address, manufacturerData: company + hex(text), ...more }, { key })
    ?.reading;

function decodeUrl(text) {
  const feaa = Buffer.concat([Buffer.of(0x10, 0, 3), Buffer.from(text)]);
  const { reading } = decodeAdvertisement({ address, serviceData: { feaa } });
  return [reading.temperature, reading.humidity, reading.pressure];
}

const particles = (pm1, pm25, pm4, pm10) => ({ pm1, pm25, pm4, pm10 });
const flags = (pluggedIn, batteryLow, calibrating) => ({ pluggedIn, batteryLow, calibrating });
const climate = (temperature, humidity, pressure) => ({ temperature, humidity, pressure });
const gases = (co2, vocIndex, noxIndex) => ({ co2, vocIndex, noxIndex });

const F0 = `f0 1a a1 72 595c5f62 a9 62 66 e7 29 51 ${MAC}`;

const VECTORS = {
  6: [
    '06 170c 5668 c79e 0070 00c9 05 01 d9 ff cd 00 4c884f',
    {
      ...climate(29.5, 55.3, 101102),
      pm25: 11.2,
      ...gases(201, 10, 2),
      illuminance: 13026.67,
      calibrating: 0,
      sequence: 205,
    },
  ],
  7: [
    '07 7b 03 12fc 5394 c37c 15 d6 015e 87 95 2a 69 334c88',
    {
      ...climate(24.3, 53.49, 100044),
      tiltX: 15,
      tiltY: -30,
      illuminance: 350,
      colourTemperature: 4510,
      voltage: 2.957143,
      motion: 1,
      occupancy: 1,
      motionIntensity: 5,
      movement: 42,
      sequence: 123,
    },
  ],
  '7 with nothing measured': [
    '07 ff 00 8000 ffff ffff 7f 7f ffff ff ff ff 3f 000000',
    { motion: 0, occupancy: 0 },
  ],
  C5: [
    `c5 12fc 5394 c37c ac36 42 00cd ${MAC}`,
    { ...climate(24.3, 53.49, 100044), voltage: 2.977, txPower: 4, movement: 66, sequence: 205 },
  ],
  'C5 with nothing measured': [`c5 8000 ${'ff'.repeat(15)}`, {}],
  E0: [
    `e0 14b4 7dc8 c89b 0066 0071 007c 0087 0469 000b 000c 3b13 29 2a fffd 6b 01 ffffffffff ${MAC}`,
    {
      ...climate(26.5, 80.5, 101355),
      ...particles(10.2, 11.3, 12.4, 13.5),
      ...gases(1129, 11, 12),
      illuminance: 15123,
      soundLevel: 20.5,
      peakSoundLevel: 21,
      voltage: 3.21,
      ...flags(1, 0, 0),
      sequence: 65533,
    },
  ],
  'E0 at its highest': [
    `e0 6270 9c40 fffe 2710 2710 2710 2710 9c40 01f4 01f4 fffe fe fe fffe fe 0f ffffffffff ${MAC}`,
    {
      ...climate(126, 100, 115534),
      ...particles(1000, 1000, 1000, 1000),
      ...gases(40000, 500, 500),
      illuminance: 65534,
      soundLevel: 127,
      peakSoundLevel: 127,
      voltage: 7.62,
      ...flags(1, 1, 1),
      sequence: 65534,
    },
  ],
  'E0 at its lowest': [
    `e0 9d90 ${'0000'.repeat(7)} 0001 0001 ${'00'.repeat(8)} ffffffffff ${MAC}`,
    {
      ...climate(-126, 0, 50000),
      ...particles(0, 0, 0, 0),
      ...gases(0, 1, 1),
      illuminance: 0,
      soundLevel: 0,
      peakSoundLevel: 0,
      voltage: 0,
      ...flags(0, 0, 0),
      sequence: 0,
    },
  ],
  'E0 with nothing measured': [
    `e0 8000 ${'ffff'.repeat(7)} 01ff 01ff ${'ff'.repeat(7)} 00 ${'ff'.repeat(11)}`,
    flags(0, 0, 0),
  ],
  E1: [
    `e1 170c 5668 c79e 0065 0070 04bd 11ca 00c9 0a 02 13e0ac ffffff decdee 01 ffffffffff ${MAC}`,
    {
      ...climate(29.5, 55.3, 101102),
      ...particles(10.1, 11.2, 121.3, 455.4),
      ...gases(201, 20, 4),
      illuminance: 13027,
      calibrating: 1,
      sequence: 14601710,
    },
  ],
  'E1 with nothing measured': [
    `e1 8000 ${'ff'.repeat(25)} fe ${'ff'.repeat(11)}`,
    { calibrating: 0 },
  ],
  F0: [
    F0,
    {
      ...climate(26, 80.5, 101400),
      ...particles(10.25, 11.21, 12.25, 13.38),
      ...gases(1152.47, 11, 12.13),
      illuminance: 15322.14,
      soundLevel: 20.5,
      ...flags(1, 0, 0),
      sequence: 5,
    },
  ],
  'F0 at its highest': [
    `f0 7e c8 ${'fe'.repeat(10)} ef ${MAC}`,
    {
      ...climate(126, 100, 115400),
      ...particles(1000, 1000, 1000, 1000),
      ...gases(40000, 500, 500),
      illuminance: 40000,
      soundLevel: 127,
      ...flags(1, 1, 1),
      sequence: 14,
    },
  ],
  'F0 at its lowest': [
    `f0 82 ${'00'.repeat(12)} ${MAC}`,
    {
      ...climate(-126, 0, 90000),
      ...particles(0, 0, 0, 0),
      ...gases(0, 1, 1),
      illuminance: 0,
      soundLevel: 0,
      ...flags(0, 0, 0),
      sequence: 0,
    },
  ],
  'F0 with nothing measured': [
    `f0 80 ${'ff'.repeat(11)} 00 ${'ff'.repeat(6)}`,
    { ...flags(0, 0, 0), sequence: 0 },
  ],
};

const FA_KEY = Buffer.from('RuuviComRuuviTag');
const FA = `fa d5b42a265357a488606128b598a40e1b ${MAC}`;

const ENCRYPTED_VECTORS = {
  8: [
    '08 43825b56324fe019c4bd4d6d3cecac6e ae aabbccddeeff',
    '526457452d36091a5275757669546167',
    {
      ...climate(24.58, 40.54, 100453),
      voltage: 2.183,
      txPower: -28,
      movement: 15,
      sequence: 6353,
    },
  ],
  FA: [
    FA,
    FA_KEY,
    {
      ...climate(26.3, 20.5, 102766),
      accelerationX: -1,
      accelerationY: -1.726,
      accelerationZ: 0.714,
      voltage: 2.899,
      sequence: 7,
    },
  ],
  'FA at -21.998 °C, with no humidity, pressure or voltage': [
    `fa f3c1f08a5c4737954585ca6e1603cbc4 ${MAC}`,
    FA_KEY,
    { temperature: -22, accelerationX: 0, accelerationY: 0, accelerationZ: 1, sequence: 8 },
  ],
};

describe("Ruuvi's formats", () => {
  for (const [format, [packet, reading]] of Object.entries(VECTORS)) {
    it(`decodes ${format}, and nothing of it that is cut short or another maker's`, () => {
      assert.deepEqual(decode(packet), reading);
      assert.equal(decode(hex(packet).slice(0, -2)), undefined);
      assert.equal(decode(packet, { company: '9905' }), undefined);
    });
  }

  it("tells F0 from a format of someone's own by its service and its length", () => {
    assert.equal(decode(F0, { services: ['fc98'] }).temperature, 26);
    assert.equal(decode(F0, { services: [] }), undefined);
    assert.equal(decode(`${F0} 00`, { services: ['fc98'] }), undefined);
  });

  for (const [format, [packet, key, reading]] of Object.entries(ENCRYPTED_VECTORS)) {
    it(`decodes ${format}, and only with its key`, () => {
      assert.deepEqual(decode(packet, { key }), reading);
      assert.equal(decode(packet), undefined);
      assert.equal(decode(packet, { key, company: '9905' }), undefined);
      assert.equal(decode(packet, { key: Buffer.alloc(12) }), undefined);
      const others = fc.uint8Array({ minLength: 16, maxLength: 16 });
      fc.assert(fc.property(others, (other) => decode(packet, { key: other }) === undefined));
    });
  }

  it('gives no reading where a wrong key happens to give the two zeros of FA', () => {
    for (let count = 0; count < 100; count++) {
      const noise = createHash('sha256').update(String(count)).digest().subarray(0, 16).fill(0, 14);
      const block = createCipheriv('aes-128-ecb', FA_KEY, null).update(noise).toString('hex');
      assert.equal(decode(`fa ${block} ${MAC}`, { key: FA_KEY }), undefined);
    }
  });

  for (const [format, text, values] of [
    ['1', ',>CASjYQAA', [24, 46, 101300]],
    ['1 below zero, and without its time', 'D"]9P^SQ', [-5.5, 48, 99900]],
    ['1 that begins as format 4 does', 'BAa4RjYQ', [21, 64, 101300]],
    ['2', 'AjwYAMFf', [24, 30, 99503]],
    ['4', 'BFwaAMjlQ', [26, 46, 101429]],
  ]) {
    it(`decodes the URL of format ${format}`, () => {
      assert.deepEqual(decodeUrl(`ruu.vi/#${text}`), values);
      assert.deepEqual(decodeUrl(`ruu.fi/#${text}`), [undefined, undefined, undefined]);
    });
  }
});

// Packets and their values from the tests of the parsers that each decoder names.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { decodeAdvertisement } = require('../../../src');

const address = '02:00:00:00:00:01';
const hex = (text) => text.replaceAll(' ', '');
const maker = (text, more) => ({ address, manufacturerData: hex(text), ...more });
const service = (uuid, text, more) => ({ address, serviceData: { [uuid]: hex(text) }, ...more });
const decode = (packet) => decodeAdvertisement(packet, { key: packet.key });

const DIMMER = service('fe95', '5830b603d2 8b98c54124f8 c3491476757e 000000 99');
const SOLAR = maker('e102 100242a0016207ad ceb37b605d7e0ee21b24df5c');

const CASES = [
  [
    'Govee H5075',
    maker('88ec00 81c289 64 00', { name: 'GVH5075_CB9B' }),
    { temperature: -11.5, humidity: 33.7, battery: 100 },
  ],
  ['Govee H5108', maker('01000101 03c730 e4 0000', { name: 'GV51085242' }), { battery: 100 }],
  [
    'Govee H5106',
    maker('01000101 0deeaa6f', { name: 'GVH5106_4B99' }),
    { temperature: 23.3, humidity: 74.5, pm25: 7 },
  ],
  [
    'Govee H5184',
    maker('361b20 01000101 e4 02 86 0c1c ffff 86 ffff ffff', { services: ['8451'] }),
    { temperature_3: 31 },
  ],
  [
    'Govee H5126',
    maker('88ef01c40018d896d1ff10731f4c855ddf54f1e77fe88b0ec23f'),
    { battery: 100, button: 1, buttonEvent: 'press' },
  ],
  [
    'Inkbird iBBQ-2',
    maker('00000000 1893d7353559 d200 f6ff', { name: 'iBBQ' }),
    { temperature: 21 },
  ],
  [
    'Inkbird IAM-T2',
    maker('5432 006200a13e29 bed6 033c 01c9 0240 91'),
    { temperature: 28.22, humidity: 45.7, co2: 576 },
  ],
  [
    'Mopeka Pro Check',
    maker('5900 03 70 43 b6c3 e0f509 fae3', { services: ['fee5'] }),
    { propaneLevel: 0.341, temperature: 27, battery: 100, voltage: 3.5, quality: 3, pressed: 0 },
  ],
  [
    'Qingping CGPR1',
    service('fdcd', '4812 005e60342d58 0804 01330901 0f0134'),
    { motion: 1, illuminance: 67891 },
  ],
  [
    'SensorPush HTP.xw',
    maker('0089e456bea6b4', { name: 'SensorPush HTP.xw' }),
    { temperature: 22.66, humidity: 46.07, pressure: 98965 },
  ],
  [
    'SwitchBot Hub 3',
    maker('6909 b0e9fe6e5e29 00ff6826d664 83 039934 80', service('fd3d', '0000640010b940')),
    { temperature: 25.3, humidity: 52, illuminance: 90, motion: 1 },
  ],
  [
    'ThermoPro TP357S',
    maker('c2 d100 33 220b01', { name: 'TP357S (3C62)' }),
    { temperature: 20.9, humidity: 51, battery: 100 },
  ],
  [
    'Victron Energy Solar charger',
    { ...SOLAR, key: 'adeccb947395801a4dd45a2eaa44bf17' },
    {
      voltage: 13.88,
      current: 1.4,
      solarPower: 19,
      energyToday: 0.03,
      outputCurrent: 0,
      errorCode: 0,
      state: 'absorption',
    },
  ],
  [
    'Xiaomi YLKG07YL/YLKG08YL',
    { ...DIMMER, key: 'b853075158487ca39a5b5ea9' },
    { button: 1, buttonEvent: 'press' },
  ],
  ['Xiaomi PS1BB', service('fe95', '4050 4c3f 01 3d48 04 5a000000'), { occupiedTime: 90_000 }],
  ['Xiaomi XMOSB01XS', service('fe95', '4050 8346 01 5248 01 05'), { vacantTime: 300_000 }],
  ['Xiaomi XMTZC01HM/XMTZC04HM', service('181d', '22 9e43 e507040b101301'), { mass: 86.55 }],
  [
    'Xiaomi XMTZC01HM/XMTZC04HM',
    service('181d', '82 9e43 e507040b101301'),
    { unsettledMass: 86.55 },
  ],
  [
    'Xiaomi XMTZC02HM/XMTZC05HM',
    service('181b', '0226 b20705040f0201 ac01 8642'),
    { mass: 85.15, impedance: 428 },
  ],
];

describe("the makers' decoders", () => {
  for (const [product, packet, reading] of CASES) {
    it(`decodes the ${product}`, () => {
      const decoded = decode(packet);
      assert.deepEqual(
        [`${decoded.manufacturer} ${decoded.model}`, decoded.reading],
        [product, reading],
      );
    });
  }

  for (const [what, packet] of [
    ["a Govee's packet that only its name could explain", maker('01000101 0deeaa6f')],
    ["an Inkbird's packet under another name", maker('fc07c71200c83d5606', { name: 'Lamp' })],
    [
      "another device with Nordic's company id",
      maker('5900 03 70 43 b6c3 e0f509 fae3', { services: [] }),
    ],
    ["a SensorPush's shape without its service", maker('04e9187d39', { services: ['180f'] })],
    [
      "a ThermoBeacon's lowest and highest values",
      maker('10000000b002000047a4 e001000000005000 00000000'),
    ],
    ['a humidity above 100 %', maker('88ec00 e609 ffff 6402')],
    ['a MiBeacon with no object', service('fe95', '30585b0501c4248138c1a4280100')],
    ['an encrypted packet with no key', SOLAR],
    ["a wrong key for Victron's format", { ...SOLAR, key: 'adeccb947395801a4dd45a2eaa44bf18' }],
    ["a wrong key for Xiaomi's oldest format", { ...DIMMER, key: 'b853075158487aa39a5b5ea9' }],
  ]) {
    it(`gives no reading for ${what}`, () => assert.equal(decode(packet), undefined));
  }

  it("gives no reading for a stranger's random manufacturer data", () => {
    const strangers = fc.record({
      address: fc.constant(address),
      name: fc.constantFrom(undefined, 'Phone'),
      services: fc.constantFrom([], ['fe9f']),
      manufacturerData: fc
        .tuple(
          fc.constantFrom(0x06, 0x59, 0x75, 0x87, 0xe0),
          fc.uint8Array({ maxLength: 27, size: 'max' }),
        )
        .map(([company, data]) => Buffer.of(company, 0, ...data)),
    });
    fc.assert(
      fc.property(strangers, (packet) => decode(packet) === undefined),
      { numRuns: 3000 },
    );
  });

  it('never throws at a packet that is changed, cut short or drawn out', () => {
    const seeds = [
      ...CASES.map(([, packet]) => packet),
      ...['03', '06', '07', 'c5', 'e0', 'e1', 'f0'].map((format) =>
        maker(`9904${format}${'10'.repeat(39)}`),
      ),
      maker('00'.repeat(23), { name: 'TP972S' }),
      service('fe95', '5020aa01a3bf2e3b342d58 0d1004b4009502 0a10013b'),
      service('181c', '2302ca09 0303bf13 4306fe70'),
      service('181a', '110b0aa1542cbca1fffff0caf0ca02010042'),
    ];
    const changes = fc.array(fc.tuple(fc.nat(30), fc.nat(255)), { maxLength: 4 });
    const lengths = fc.option(fc.nat(45), { nil: undefined, freq: 2 });
    const property = fc.property(
      fc.constantFrom(...seeds),
      changes,
      lengths,
      (seed, edits, length) => {
        function change(text) {
          const bytes = Buffer.concat([Buffer.from(text, 'hex')], length);
          for (const [at, byte] of edits) bytes[at] = byte;
          return bytes;
        }
        const services = Object.entries(seed.serviceData ?? {}).map(([id, text]) => [
          id,
          change(text),
        ]);
        const { reading = {} } =
          decode({
            ...seed,
            manufacturerData: seed.manufacturerData && change(seed.manufacturerData),
            serviceData: Object.fromEntries(services),
          }) ?? {};
        return Object.values(reading).every(
          (one) => typeof one === 'string' || Number.isFinite(one),
        );
      },
    );
    fc.assert(property, { numRuns: 5000 });
  });

  it('never throws at any MiBeacon object of any length', () => {
    for (const high of [
      0x00, 0x10, 0x20, 0x30, 0x48, 0x4a, 0x4c, 0x4e, 0x50, 0x54, 0x56, 0x58, 0x5a, 0x60, 0x64,
      0x6e,
    ]) {
      for (let low = 0; low < 0x80; low++) {
        for (const size of [0, 1, 3, 4, 5, 9]) {
          const fe95 = Buffer.of(
            0x40,
            0x50,
            0xaa,
            0x01,
            0,
            low,
            high,
            size,
            ...Buffer.alloc(size, 1),
          );
          assert.equal(decode({ address, serviceData: { fe95 } })?.format ?? 'xiaomi', 'xiaomi');
        }
      }
    }
  });
});

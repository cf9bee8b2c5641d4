// The packets that the scan benchmark sends, and what a bare node makes of them.
const { createCipheriv, createDecipheriv } = require('node:crypto');

const bytes = (hex) => Buffer.from(hex, 'hex');
const addressOf = (number) => (0x400000000000 + number).toString(16).replace(/..(?!$)/g, '$&:');
const addresses = (first, length) => Array.from({ length }, (_, at) => addressOf(first + at));
const withByte = (template, at, count) => Buffer.from(template).fill(count & 0xff, at, at + 1);

const BTHOME = bytes('400000015d020008039411');
const GOVEE = bytes('88ec000341006400');
const RUUVI = bytes('99040512fc5394c37c0004fffc040cac364200cdcbb8334c884f');
const XIAOMI = bytes('5020aa0100bf2e3b342d580d1004b40095020a10013b');
/** Of the length that the most models share, so that the most rows are tried. */
const STRANGER = bytes('7500420401806600');

const KEY = bytes('231d39c1d7cc1ab1aee224cd096db932');
const CCM = { authTagLength: 4 };
const AAD = Buffer.of(0x11);
const nonceOf = (frame) =>
  Buffer.concat([frame.subarray(5, 11), frame.subarray(2, 5), frame.subarray(-7, -4)]);

/** A LYWSD03MMC's frames, which hold one temperature each. */
const SEALED = Array.from({ length: 256 }, (_, count) => {
  const frame = withByte(bytes(`58585b0500bf2e3b342d58${'00'.repeat(12)}`), 4, count);
  const cipher = createCipheriv('aes-128-ccm', KEY, nonceOf(frame), CCM);
  cipher.setAAD(AAD, { plaintextLength: 5 });
  cipher.update(Buffer.of(0x04, 0x10, 2, count, 0)).copy(frame, 11);
  cipher.final();
  cipher.getAuthTag().copy(frame, 19);
  return frame;
});

function decrypt({ serviceData: { fe95: frame } }) {
  const decipher = createDecipheriv('aes-128-ccm', KEY, nonceOf(frame), CCM);
  decipher.setAuthTag(frame.subarray(-4)).setAAD(AAD, { plaintextLength: 5 });
  const plain = decipher.update(frame.subarray(11, -7));
  decipher.final();
  return { reading: { temperature: plain.readInt16LE(3) / 10 }, units: { temperature: '°C' } };
}

const room = () => ({
  reading: { battery: 93, temperature: 21.5, humidity: 45 },
  units: { battery: '%', temperature: '°C', humidity: '%' },
});

const tag = () => ({
  reading: {
    temperature: 24.3,
    humidity: 53.49,
    pressure: 100044,
    accelerationX: 0.004,
    accelerationY: -0.004,
    accelerationZ: 1.036,
    voltage: 2.977,
    txPower: 4,
    movement: 66,
    sequence: 205,
  },
  units: {
    temperature: '°C',
    humidity: '%',
    pressure: 'Pa',
    accelerationX: 'g',
    accelerationY: 'g',
    accelerationZ: 'g',
    voltage: 'V',
    txPower: 'dBm',
    movement: '',
    sequence: '',
  },
});

const PLAIN_SENDERS = addresses(0, 1000);
const KEYED_SENDERS = addresses(2 ** 40, 100);

/**
 * `packet` gives bytes that change with `count`. `values` is all that the bare node does: it parses
 * nothing, but it has to decrypt.
 */
const KINDS = {
  bthome: {
    packet: (count) => ({ name: 'BTHome', serviceData: { fcd2: withByte(BTHOME, 6, count) } }),
    values: room,
  },
  govee: {
    packet: (count) => ({ name: 'GVH5075_2762', manufacturerData: withByte(GOVEE, 5, count) }),
    values: room,
  },
  ruuvi: {
    packet: (count) => ({ name: 'Ruuvi 884F', manufacturerData: withByte(RUUVI, 4, count) }),
    values: tag,
  },
  xiaomi: {
    packet: (count) => ({ name: 'MJ_HT_V1', serviceData: { fe95: withByte(XIAOMI, 14, count) } }),
    values: room,
  },
  encrypted: {
    packet: (count) => ({
      name: 'LYWSD03MMC',
      serviceData: { fe95: Buffer.from(SEALED[count & 0xff]) },
    }),
    values: decrypt,
    senders: KEYED_SENDERS,
  },
  unknown: {
    packet: (count) => ({ name: 'TV', manufacturerData: withByte(STRANGER, 7, count) }),
  },
};

/** In a flood, every advertisement comes from a new address. */
function advertisement({ kind, flood }, count) {
  const { packet, senders = PLAIN_SENDERS } = KINDS[kind];
  const { name, manufacturerData, serviceData = {} } = packet(count);
  const address = flood ? addressOf(count) : senders[count % senders.length];
  return { address, name, rssi: -60, services: [], manufacturerData, serviceData };
}

/** What ble-scan sends for it, with nothing parsed, filtered or remembered. */
function bareMessage(kind, heard) {
  const { address, name, rssi, services, serviceData, manufacturerData } = heard;
  const payload = { address, name, rssi, services, manufacturerData, serviceData };
  const msg = { topic: address, payload, timestamp: Date.now(), simulated: true };
  const values = KINDS[kind].values?.(heard);
  if (!values) return msg;
  payload.format = kind;
  payload.reading = values.reading;
  msg.units = values.units;
  return msg;
}

const isKnown = (kind) => KINDS[kind].values !== undefined;
const keys = KEYED_SENDERS.map((address) => `${address}=${KEY.toString('hex')}`).join();

module.exports = { kinds: Object.keys(KINDS), isKnown, keys, advertisement, bareMessage };

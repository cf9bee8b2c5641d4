// Wii extension controllers, in their unencrypted mode.
import { formatHex } from '../../core/byte-text';
import { HardwareError } from '../../core/errors';
import { defineChip, type Measurement } from '../chip';
import { wrongChip } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { axisSteps, threeAxes, unitless } from '../quantities';

const CONTROLS = 0x00;
const CALIBRATION = 0x20;
const IDENTITY = 0xfa;
const SOURCES = ['dmadison/NintendoExtensionCtrl', "Dolphin's WiimoteEmu", 'Wiimote Wiki'];

/** They need a STOP and a pause between the pointer and the read. */
async function fetchBytes(io: ChipIo, pointer: number, length: number): Promise<Buffer> {
  await io.write(pointer);
  await io.sleep(1);
  return io.read(length);
}

/** Starts the controller, and gives its identity, which reads true only from then on. */
async function start(io: ChipIo, expected: RegExp): Promise<string> {
  await io.write(0xf0, 0x55);
  await io.sleep(10);
  await io.write(0xfb, 0x00);
  await io.sleep(20);
  const identity = await readIdentity(io);
  if (expected.test(identity)) return identity;
  throw wrongChip(
    `it identifies as ${identity}, which is another kind of controller. Check the choice of chip`,
  );
}

const readIdentity = async (io: ChipIo) => formatHex(await fetchBytes(io, IDENTITY, 6));

/** The first read may hold the sample that was taken at the read before. */
async function readControls(io: ChipIo, length: number): Promise<Buffer> {
  await fetchBytes(io, CONTROLS, length);
  const bytes = await fetchBytes(io, CONTROLS, length);
  if (bytes.some((byte) => byte !== 0) && bytes.some((byte) => byte !== 0xff)) return bytes;
  throw new HardwareError('CORRUPT', `it sent ${formatHex(bytes)}. Check its plug`);
}

/** A pressed button reads as 0. */
function buttons(word: number, names: readonly string[]): Measurement {
  return Object.fromEntries(
    names.flatMap((name, bit) => (name ? [[name, (~word >> bit) & 1]] : [])),
  );
}

const TYPICAL_COUNTS_PER_G = 205;
const AXES = ['accelerationX', 'accelerationY', 'accelerationZ'];

/** Each axis's counts at 0 g and at 1 g; none for a copy that holds no valid calibration. */
async function readCalibration(io: ChipIo): Promise<{ zero: number; oneG: number }[]> {
  const bytes = await fetchBytes(io, CALIBRATION, 16);
  const sum = bytes.subarray(0, 14).reduce((total, byte) => total + byte, 0x55);
  if (bytes[14] !== (sum & 0xff) || bytes[15] !== ((sum + 0x55) & 0xff)) return [];
  const point = (at: number, axis: number) =>
    (bytes.readUInt8(at + axis) << 2) | ((bytes.readUInt8(at + 3) >> (4 - 2 * axis)) & 3);
  return AXES.map((_, axis) => ({ zero: point(0, axis), oneG: point(4, axis) }));
}

export const wiiNunchuk = defineChip({
  name: 'wii-nunchuk',
  title: 'Nintendo Wii Nunchuk',
  buses: ['i2c'],
  addresses: [0x52],
  evidence: 'capture',
  sources: SOURCES,
  settings: {},
  quantities: {
    ...unitless('stickX', 'stickY', 'buttonZ', 'buttonC'),
    ...threeAxes('acceleration'),
  },
  resolution: () => axisSteps('acceleration', 1 / TYPICAL_COUNTS_PER_G),

  setUp: async (io) => ({
    identity: await start(io, /a4 20 00 00$/),
    axes: await readCalibration(io),
  }),

  isSetUp: async (io, _, { identity }) => (await readIdentity(io)) === identity,

  async read(io, _, { axes }) {
    const bytes = await readControls(io, 6);
    const low = bytes.readUInt8(5);
    const accelerations = axes.map(({ zero, oneG }, axis) => {
      const counts = (bytes.readUInt8(2 + axis) << 2) | ((low >> (2 + 2 * axis)) & 3);
      const saturated = counts === 0 || counts === 1023;
      return [AXES[axis]!, saturated ? undefined : (counts - zero) / (oneG - zero)] as const;
    });
    return {
      stickX: bytes[0],
      stickY: bytes[1],
      ...buttons(low, ['buttonZ', 'buttonC']),
      ...Object.fromEntries(accelerations),
    };
  },
});

/** By bit of the last two bytes, the first of them low. */
const CLASSIC_BUTTONS = [
  ...['', 'buttonR', 'buttonPlus', 'buttonHome', 'buttonMinus', 'buttonL', 'down', 'right'],
  ...['up', 'left', 'buttonZR', 'buttonX', 'buttonA', 'buttonY', 'buttonB', 'buttonZL'],
];
const CLASSIC_ANALOG = [
  'leftStickX',
  'rightStickX',
  'leftStickY',
  'rightStickY',
  'leftTrigger',
  'rightTrigger',
];

/** The standard report packs them into 5 and 6 bits; here all are scaled to 8. */
function unpack([a = 0, b = 0, c = 0, d = 0]: Buffer): number[] {
  const rightX = ((a >> 6) << 3) | ((b >> 6) << 1) | (c >> 7);
  const leftTrigger = (((c >> 5) & 3) << 3) | (d >> 5);
  return [
    (a & 63) << 2,
    rightX << 3,
    (b & 63) << 2,
    (c & 31) << 3,
    leftTrigger << 3,
    (d & 31) << 3,
  ];
}

export const wiiClassic = defineChip({
  name: 'wii-classic',
  title: 'Nintendo Wii Classic Controller',
  buses: ['i2c'],
  addresses: [0x52],
  evidence: 'reference',
  sources: SOURCES,
  settings: {},
  quantities: unitless(...CLASSIC_ANALOG, ...CLASSIC_BUTTONS.filter(Boolean)),

  lookalikes: {
    'wii-nunchuk': 'Both show their identity only after the same two writes. No reading is given.',
  },

  setUp: (io) => start(io, /^0[01] 00 a4 20 0[013] 01$/),

  isSetUp: async (io, _, identity) => (await readIdentity(io)) === identity,

  async read(io) {
    const bytes = await readControls(io, 8);
    // Copies send one format whatever they claim. Only the longer one fills the last two bytes.
    const isLong = bytes.readUInt16LE(6) !== 0;
    const analog = isLong ? bytes : unpack(bytes);
    return {
      ...Object.fromEntries(CLASSIC_ANALOG.map((name, index) => [name, analog[index]])),
      ...buttons(bytes.readUInt16LE(isLong ? 6 : 4), CLASSIC_BUTTONS),
    };
  },
});

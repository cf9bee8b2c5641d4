import { choice } from '../../../core/fields';
import { defineChip } from '../../chip';
import type { ChipIo } from '../../chip-io';
import { axisSteps, threeAxes } from '../../quantities';
import { bridge, reach } from '../bridge';
import { named } from '../counts';

const CHIP_ID = 0x40;
const DATA = 0x42;
const POWER = 0x4b;
const MODE = 0x4c;
const AXES_OFF = 0x4e;
const REPETITIONS_XY = 0x51;
const REPETITIONS_Z = 0x52;
const TRIM = 0x5d;
const POWER_ON = 0x01;
const FORCED = 0x02;
const SLEEP = 0x06;
const OVERFLOW_XY = -4096;
const OVERFLOW_Z = -16384;

/** How many measurements it averages for X and Y, and for Z. */
const PRESETS = {
  lowPower: [3, 3],
  regular: [9, 15],
  enhanced: [15, 27],
  highAccuracy: [47, 83],
} as const;

/** Named as Bosch names them. */
function parseTrim(bytes: Buffer) {
  const at = (register: number) => register - TRIM;
  return {
    x1: bytes.readInt8(at(0x5d)),
    y1: bytes.readInt8(at(0x5e)),
    z4: bytes.readInt16LE(at(0x62)),
    x2: bytes.readInt8(at(0x64)),
    y2: bytes.readInt8(at(0x65)),
    z2: bytes.readInt16LE(at(0x68)),
    z1: bytes.readUInt16LE(at(0x6a)),
    xyz1: bytes.readUInt16LE(at(0x6c)) & 0x7fff,
    z3: bytes.readInt16LE(at(0x6e)),
    xy2: bytes.readInt8(at(0x70)),
    xy1: bytes.readUInt8(at(0x71)),
  };
}

/** The resistance of the Hall plate stands for the temperature, which the counts depend on. */
function compensate(data: Buffer, trim: ReturnType<typeof parseTrim>) {
  const hall = data.readUInt16LE(6) >> 2;
  if (hall === 0 || trim.xyz1 === 0) return [];
  const drift = trim.xyz1 / hall - 1;
  const gain = 256 + trim.xy1 * drift + trim.xy2 * drift ** 2;
  const inPlane = (count: number, offset: number, slope: number) =>
    count === OVERFLOW_XY ? undefined : ((count * gain * (slope + 160)) / 8192 + 8 * offset) / 16;
  const z = data.readInt16LE(4) >> 1;
  const lifted = (z - trim.z4) * 32768 - (trim.z3 * (hall - trim.xyz1)) / 4;
  const hasZ = z !== OVERFLOW_Z && trim.z1 !== 0 && trim.z2 !== 0;
  return [
    inPlane(data.readInt16LE(0) >> 3, trim.x1, trim.x2),
    inPlane(data.readInt16LE(2) >> 3, trim.y1, trim.y2),
    hasZ ? lifted / (trim.z2 + (trim.z1 * hall) / 32768) / 16 : undefined,
  ];
}

/** Its identity then reads 0 over I2C. Over SPI the line floats, and may read as anything. */
async function isSuspended(io: ChipIo): Promise<boolean> {
  if (io.buses.spi) return !((await io.readRegister(POWER)) & POWER_ON);
  return (await io.readRegister(CHIP_ID)) === 0;
}

export const bmm150 = defineChip({
  name: 'bmm150',
  title: 'Bosch magnetometer',
  buses: ['i2c', 'spi'],
  addresses: [0x10, 0x11, 0x12, 0x13],
  // The speed of Bosch's own example.
  spi: { modes: [0, 3], maxSpeed: 5e6 },
  evidence: 'kernel',
  sources: [
    'boschsensortec/BMM150_SensorAPI',
    'Linux drivers/iio/magnetometer/bmc150_magn.c',
    'BMM150 datasheet',
  ],
  settings: {
    preset: choice('Averaging', ['lowPower', 'regular', 'enhanced', 'highAccuracy'], 'regular', {
      labels: { lowPower: 'low power', highAccuracy: 'high accuracy' },
    }),
    bridge,
  },
  quantities: threeAxes('magnetic'),
  resolution: () => axisSteps('magnetic', 0.3),
  reach,

  // There is no `identify`: the identity cannot be read until a write wakes the chip.
  async setUp(io, { preset }) {
    if (await isSuspended(io)) {
      await io.writeRegister(POWER, POWER_ON);
      await io.sleep(3);
    }
    await io.expectId(CHIP_ID, [0x32]);
    const [xy, z] = PRESETS[preset];
    await io.writeRegister(MODE, SLEEP);
    await io.updateRegister(AXES_OFF, Uint8Array.of(0x38), Uint8Array.of(0));
    await io.configure(REPETITIONS_XY, (xy - 1) / 2);
    await io.configure(REPETITIONS_Z, z - 1);
    return parseTrim(await io.readRegisters(TRIM, 21));
  },

  async read(io, { preset }, trim) {
    const [xy, z] = PRESETS[preset];
    await io.writeRegister(MODE, FORCED);
    // A quarter more than the nominal time, for the chip's own clock.
    await io.sleep(1.25 * (0.145 * xy + 0.5 * z + 0.98));
    return named('magnetic', compensate(await io.readRegisters(DATA, 8), trim));
  },
});

// Honeywell's compasses work out the heading themselves, and take commands in place of registers.
// Their modes are sent with each reading: after a power cut they take others from their EEPROM.
import { HardwareError } from '../../../core/errors';
import { choice } from '../../../core/fields';
import { hex } from '../../../core/numbers';
import { defineChip, type Command } from '../../chip';
import { wrongChip } from '../../chip-errors';
import type { ChipIo } from '../../chip-io';
import { standard } from '../../quantities';
import { countsIn } from '../counts';

async function send(io: ChipIo, bytes: number[], time = 1): Promise<void> {
  await io.write(...bytes);
  await io.sleep(time);
}

function degrees(tenths: number, min: number, max: number): number {
  if (tenths >= 10 * min && tenths <= 10 * max) return tenths / 10;
  const message = `it gave the impossible angle ${tenths / 10}°. Check the choice of chip and the wiring`;
  throw new HardwareError('CORRUPT', message, 'bad angle');
}

const heading = (tenths: number) => degrees(tenths, 0, 360) % 360;

function calibration(start: number, end: number): Record<string, Command> {
  const command = (label: string, byte: number, calibrating: boolean): Command => ({
    label,
    fields: {},
    async run(io) {
      // Ending it writes the EEPROM.
      await send(io, [byte], 50);
      return { calibrating };
    },
  });
  return {
    startCalibration: command('Start calibration, then turn it around', start, true),
    endCalibration: command('End calibration and store the offsets', end, false),
  };
}

const NO_IDENTITY = 'Neither has an identity, and any two small bytes are a valid heading.';
const TAKES_COMMAND =
  'The HMC6343 shows what it is only when sent a command of two bytes, and the other chip has no identity. The wrong one may be written to.';

const HMC6352 = {
  wake: [0x57],
  measureOnRequest: [0x47, 0x74, 0x50],
  outputHeading: [0x47, 0x4e, 0x00],
  measure: [0x41],
};

export const hmc6352 = defineChip({
  name: 'hmc6352',
  rare: true,
  title: 'Honeywell compass',
  buses: ['i2c'],
  addresses: [0x21],
  evidence: 'kernel',
  sources: ['HMC6352 datasheet', 'Linux drivers/misc/hmc6352.c', 'RobTillaart/HMC6352'],
  settings: {},
  quantities: standard('heading'),
  resolution: () => ({ heading: 0.1 }),

  lookalikes: {
    mcp23008: NO_IDENTITY,
    mcp23016: NO_IDENTITY,
    mcp23017: NO_IDENTITY,
  },

  // An expander with no registers echoes the command, or shows its idle pins.
  async resembles(io) {
    await send(io, HMC6352.wake);
    await send(io, HMC6352.measure, 10);
    return [0x4141, 0xffff].includes((await io.read(2)).readUInt16BE()) ? 'no' : 'maybe';
  },

  async read(io) {
    await send(io, HMC6352.wake);
    await send(io, HMC6352.measureOnRequest);
    await send(io, HMC6352.outputHeading);
    await send(io, HMC6352.measure, 10);
    const tenths = (await io.read(2)).readUInt16BE();
    io.rereadIf(tenths === 0);
    return { heading: heading(tenths) };
  },

  commands: calibration(0x43, 0x45),
});

const HMC6343 = {
  postHeading: 0x50,
  run: 0x75,
  readEeprom: 0xe1,
  orientations: { level: 0x72, sideways: 0x73, flatFront: 0x74 },
  eeprom: { address: 0x00, rate: 0x05 },
  /** By the rate's code, in ms. */
  periods: [1000, 200, 100, 1000],
  startUpTime: 500,
};

async function readEeprom(io: ChipIo, location: number): Promise<number> {
  await send(io, [HMC6343.readEeprom, location], 10);
  return (await io.read(1)).readUInt8();
}

/** Its nearest thing to an identity. It takes a command, which a scan must not send. */
async function expectOwnAddress(io: ChipIo): Promise<void> {
  const stored = await readEeprom(io, HMC6343.eeprom.address);
  if (stored >> 1 === io.address) return;
  throw wrongChip(
    `its EEPROM holds the address ${hex(stored >> 1)}, not its own. Check the choice of chip`,
  );
}

export const hmc6343 = defineChip({
  name: 'hmc6343',
  rare: true,
  title: 'Honeywell compass with tilt compensation',
  buses: ['i2c'],
  addresses: [0x19],
  evidence: 'reference',
  sources: ['HMC6343 datasheet', 'sparkfun/HMC6343_Breakout', 'codyps/libmuc i2c_dev_HMC6343.h'],
  settings: {
    orientation: choice('Mounted', ['level', 'sideways', 'flatFront'], 'level', {
      labels: {
        level: 'level: X forward, Z up',
        sideways: 'sideways: X forward, Y up',
        flatFront: 'flat front: Z forward, X down',
      },
    }),
  },
  quantities: { ...standard('heading'), pitch: { unit: '°' }, roll: { unit: '°' } },
  resolution: () => ({ heading: 0.1, pitch: 0.1, roll: 0.1 }),

  lookalikes: { kxp84: TAKES_COMMAND, ltc2309: TAKES_COMMAND },

  async read(io, { orientation }) {
    await expectOwnAddress(io).catch(async () => {
      await io.sleep(HMC6343.startUpTime);
      await expectOwnAddress(io);
    });
    const period = HMC6343.periods[(await readEeprom(io, HMC6343.eeprom.rate)) & 3]!;
    await send(io, [HMC6343.run]);
    await send(io, [HMC6343.orientations[orientation]], 1.2 * period);
    await send(io, [HMC6343.postHeading]);
    const [yaw = 0, pitch = 0, roll = 0] = countsIn(await io.read(6), 'big');
    return {
      heading: heading(yaw),
      pitch: degrees(pitch, -180, 180),
      roll: degrees(roll, -180, 180),
    };
  },

  commands: calibration(0x71, 0x7e),
});

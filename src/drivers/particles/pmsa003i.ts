import { defineChip } from '../chip';
import { badChecksum, warmingUp } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { beginWarmUp, warmUpLeft } from '../gas/warm-up';
import {
  decodePlantower,
  isEmptyPlantowerFrame,
  isPlantowerFrame,
  plantowerQuantities,
} from './plantower-frame';

const FRAME_LENGTH = 32;
const TRIES = 4;
/** For the fan to come up to speed. */
const WARM_UP = 30_000;

/** Owners see a wrong checksum about twice a minute, from chips that are otherwise well. */
async function readFrame(io: ChipIo): Promise<Buffer> {
  for (let tries = 1; ; tries++) {
    const frame = await io.read(FRAME_LENGTH);
    if (isPlantowerFrame(frame)) return frame;
    if (tries === TRIES) throw badChecksum(frame);
    await io.sleep(20);
  }
}

export const pmsa003i = defineChip({
  name: 'pmsa003i',
  title: 'Plantower fine dust (PM2.5) sensor for I2C',
  buses: ['i2c'],
  addresses: [0x12],
  evidence: 'capture',
  sources: ['ESPHome pmsa003i', "an owner's log in ESPHome's issue 6031"],
  notes: [
    'It is slow to answer after power-up, and its values settle 30 s later. One that is found measuring is taken to be settled.',
  ],
  settings: {},
  quantities: plantowerQuantities(),
  resolution: () => Object.fromEntries(Object.keys(plantowerQuantities()).map((name) => [name, 1])),

  identify: async (io) => void (await readFrame(io)),

  async read(io) {
    const frame = await readFrame(io);
    if (isEmptyPlantowerFrame(frame)) beginWarmUp(io);
    const left = warmUpLeft(io, WARM_UP);
    if (left > 0) throw warmingUp(left);
    return decodePlantower(frame);
  },
});

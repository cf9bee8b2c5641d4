import { Conversion } from '../../conversion';
import { bigEndian, signedCounts, unsignedCounts, type Model } from '../../model';

/** Of so many capacitances, one is all ones. */
const GLITCH_EVERY = 5;

export const seesawSoil: Model = {
  names: ['seesaw-soil', 'stemma-soil'],
  address: 0x36,
  values: { capacitance: [650, 200], temperature: [21, 2] },
  powerUp(world) {
    const firmware = new Conversion(world);
    let reply: number[] = [];
    let touches = 0;
    const replies: Record<string, () => number[]> = {
      '0001': () => [0x55],
      '0004': () => bigEndian(signedCounts(65536 * world.value('temperature'), 32), 4),
      '0f10': () =>
        ++touches % GLITCH_EVERY ? bigEndian(unsignedCounts(world.value('capacitance'), 10)) : [],
    };
    return {
      i2cWrite(bytes) {
        const prepare = replies[bytes.toString('hex')];
        if (prepare) firmware.start(3, () => (reply = prepare()));
        return true;
      },
      // Read too soon, it sends its previous reply.
      i2cRead() {
        firmware.update();
        return reply;
      },
    };
  },
};

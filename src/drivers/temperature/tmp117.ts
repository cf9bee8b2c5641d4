import { choice } from '../../core/fields';
import { addressRange, defineChip } from '../chip';
import { standard } from '../quantities';

const TEMPERATURE = 0x00;
const CONFIG = 0x01;
const ID = 0x0f;
/** Under the four bits of the revision, in which the TMP119 differs. */
const DEVICE = 0x0117;
const READY = 0x2000;
const ONE_SHOT = 0x0c00;
const ALERT_BITS = 0x001c;
const NOT_MEASURED = -0x8000;
const AVERAGES = [1, 8, 32, 64] as const;
const SAMPLE_TIME = 15.5;

export const tmp117 = defineChip({
  name: 'tmp117',
  aliases: ['tmp119'],
  title: 'Texas Instruments precision temperature sensor',
  buses: ['i2c'],
  addresses: addressRange(0x48, 0x4b),
  evidence: 'kernel',
  sources: ['Linux drivers/iio/temperature/tmp117.c', 'Adafruit_CircuitPython_TMP117'],
  settings: {
    averages: choice('Samples to average', AVERAGES, 8, {
      labels: { 1: '1 (16 ms)', 8: '8 (125 ms)', 32: '32 (500 ms)', 64: '64 (1 s)' },
    }),
  },
  quantities: standard('temperature'),
  resolution: () => ({ temperature: 1 / 128 }),

  identify: async (io) => void (await io.expectId(ID, [DEVICE], 2, 0x0fff)),

  async read(io, { averages }) {
    io.watch(ID, [DEVICE >> 8, DEVICE & 0xff], [0x0f, 0xff]);
    // Reading the configuration also clears the flag of an earlier result.
    const readConfig = async () => (await io.readRegisters(CONFIG, 2)).readUInt16BE();
    const config =
      ((await readConfig()) & ALERT_BITS) | ONE_SHOT | (AVERAGES.indexOf(averages) << 5);
    await io.writeRegister(CONFIG, [config >> 8, config & 0xff]);
    await io.sleep(SAMPLE_TIME * averages);
    await io.waitFor(async () => Boolean((await readConfig()) & READY), 300, 5);
    const counts = (await io.readRegisters(TEMPERATURE, 2)).readInt16BE();
    return { temperature: counts === NOT_MEASURED ? undefined : counts / 128 };
  },
});

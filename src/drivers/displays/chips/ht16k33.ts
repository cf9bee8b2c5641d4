import { addressRange } from '../../chip';
import { brightnessStep, defineDisplay, type Module } from '../display';
import { pixelByte, type Frame } from '../render/frame';
import { COLON, POINT } from '../render/segments';

/** `words` gives the 16 bits for each of the chip's common lines, as the board is wired. */
type Backpack = Module & { words(this: void, frame: Frame): number[] };

const OSCILLATOR_ON = 0x21;
const DISPLAY = 0x80;
const DIMMING = 0xe0;

const eightRows = (word: (y: number) => number) => Array.from({ length: 8 }, (_, y) => word(y));

export const ht16k33 = defineDisplay<Backpack>({
  name: 'ht16k33',
  title: 'LED digits or matrix on I2C',
  buses: ['i2c'],
  addresses: addressRange(0x70, 0x77),
  evidence: 'kernel',
  sources: [
    'Linux drivers/auxdisplay/ht16k33.c',
    'Adafruit LED Backpack library',
    'Adafruit CircuitPython HT16K33',
  ],
  notes: ["The modules are wired as Adafruit's backpacks are, which most other boards copy."],
  modules: {
    '7-segment': {
      label: '4 digits of 7 segments, with a colon',
      ...{ width: 4, segments: 7, point: true, colon: true },
      words({ cells }) {
        const digits = Array.from(cells, (cell) => (cell & 0x7f) | (cell & POINT ? 0x80 : 0));
        // The colon has the middle one of five places.
        return digits.toSpliced(2, 0, cells[1]! & COLON ? 0x02 : 0);
      },
    },
    '14-segment': {
      label: '4 letters of 14 segments',
      ...{ width: 4, segments: 14, point: true, colon: false },
      words: ({ cells }) => [...cells],
    },
    '8x8': {
      label: '8 × 8 LEDs',
      ...{ width: 8, height: 8, pixels: 'light' },
      // Its first column is on the eighth output.
      words: (frame) => eightRows((y) => ((pixelByte(frame, 0, y, 1, 0) * 0x101) >> 1) & 0xff),
    },
    '16x8': {
      label: '16 × 8 LEDs',
      ...{ width: 16, height: 8, pixels: 'light' },
      words: (frame) =>
        eightRows((y) => pixelByte(frame, 0, y, 1, 0) | (pixelByte(frame, 8, y, 1, 0) << 8)),
    },
  },
  lines: [],
  restoreInterval: 2000,

  // It has only its display memory to read, which may hold anything.
  resembles: () => Promise.resolve('maybe'),

  async draw(io, { module, frame, before, brightness }) {
    if (!before) await io.write(OSCILLATOR_ON);
    const words = module.words(frame);
    const bytes = eightRows((y) => words[y] ?? 0).flatMap((word) => [word & 0xff, word >> 8]);
    await io.writeRegister(0, bytes);
    await io.write(DIMMING | brightnessStep(brightness, 16));
    await io.write(DISPLAY | Number(brightness > 0));
  },
});

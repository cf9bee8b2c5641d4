// Page addressing is all that the SH1106 has, so all three controllers are drawn that way.
import type { Evidence } from '../../chip';
import type { ChipIo } from '../../chip-io';
import {
  brightnessStep,
  defineDisplay,
  sendBytes,
  type DisplayLines,
  type Module,
  type Update,
} from '../display';
import { pixelByte } from '../render/frame';

type Oled = Module & { height: number; firstColumn: number; comPins: number; setUp?: number[] };

const CONTROL = { command: 0x00, data: 0x40 };
/** With its control byte, short enough for a Firmata board, and so for an SMBus adapter. */
const I2C_CHUNK = 29;
const SET = {
  addressing: 0x20,
  stopScrolling: 0x2e,
  startLine: 0x40,
  contrast: 0x81,
  chargePump: 0x8d,
  mirrorColumns: 0xa1,
  followMemory: 0xa4,
  notInverted: 0xa6,
  rows: 0xa8,
  currentReference: 0xad,
  display: 0xae,
  page: 0xb0,
  mirrorRows: 0xc8,
  offset: 0xd3,
  clock: 0xd5,
  precharge: 0xd9,
  comPins: 0xda,
  deselectLevel: 0xdb,
};
const PAGE_ADDRESSING = 2;
const INTERNAL_REFERENCE = 0x30;

async function send(io: ChipIo, lines: DisplayLines, kind: 'command' | 'data', bytes: number[]) {
  if (io.buses.spi) return sendBytes(io, lines, kind, bytes);
  for (let at = 0; at < bytes.length; at += I2C_CHUNK)
    await io.write(CONTROL[kind], ...bytes.slice(at, at + I2C_CHUNK));
}

async function draw(io: ChipIo, update: Update<Oled>, ownSetUp: number[][]): Promise<void> {
  const { module, lines, frame, before, brightness } = update;
  if (!before) {
    const commands = [
      [SET.clock, 0x80],
      [SET.rows, module.height - 1],
      [SET.offset, 0, SET.startLine],
      [SET.mirrorColumns, SET.mirrorRows, SET.comPins, module.comPins],
      [SET.followMemory, SET.notInverted],
      ...ownSetUp,
      module.setUp ?? [],
    ];
    await send(io, lines, 'command', commands.flat());
  }
  for (let page = 0; page < module.height / 8; page++) {
    const bytes = Array.from({ length: frame.width }, (_, x) =>
      pixelByte(frame, x, 8 * page, 0, 1),
    );
    const differs = (byte: number, x: number) =>
      !before || byte !== pixelByte(before, x, 8 * page, 0, 1);
    const first = bytes.findIndex(differs);
    if (first < 0) continue;
    const column = module.firstColumn + first;
    await send(io, lines, 'command', [SET.page | page, column & 0x0f, 0x10 | (column >> 4)]);
    await send(io, lines, 'data', bytes.slice(first, bytes.findLastIndex(differs) + 1));
  }
  // Last, since its memory holds noise after power-up.
  const on = SET.display | Number(brightness > 0);
  await send(io, lines, 'command', [SET.contrast, brightnessStep(brightness, 256), on]);
}

function oled(
  width: number,
  height: number,
  firstColumn: number,
  comPins: number,
  size: string,
): Oled {
  return {
    label: `${width} × ${height} pixels (${size})`,
    width,
    height,
    pixels: 'light',
    firstColumn,
    comPins,
  };
}

function define(
  name: string,
  evidence: Evidence,
  modules: Record<string, Oled>,
  ownSetUp: number[][],
  notes: string[],
) {
  return defineDisplay<Oled>({
    name,
    title: 'OLED display',
    buses: ['i2c', 'spi'],
    addresses: [0x3c, 0x3d],
    spi: { modes: [0, 3], maxSpeed: name === 'sh1106' ? 4_000_000 : 8_000_000 },
    evidence,
    sources: [
      'Linux drivers/video/fbdev/ssd1307fb.c',
      'ESPHome ssd1306_base',
      'luma.oled',
      'U8g2, with its issue 1047',
    ],
    notes,
    modules,
    // Its status byte, but for the bit that says whether it is on. Clones may send anything.
    resembles: async (io) =>
      (name === 'sh1106' ? [0x08] : [0x03, 0x06]).includes((await io.read(1))[0]! & ~0x40)
        ? 'yes'
        : 'maybe',
    lines: ['dc', 'reset'],
    restoreInterval: 10_000,
    draw: (io, update) => draw(io, update, ownSetUp),
  });
}

const SOLOMON = [
  [SET.stopScrolling, SET.addressing, PAGE_ADDRESSING],
  [SET.precharge, 0xf1, SET.deselectLevel, 0x20],
];

export const oleds = [
  define(
    'ssd1306',
    'kernel',
    {
      '128x64': oled(128, 64, 0, 0x12, '0.96 inch'),
      '128x32': oled(128, 32, 0, 0x02, '0.91 inch'),
      '96x16': oled(96, 16, 0, 0x02, '0.69 inch'),
      '72x40': {
        ...oled(72, 40, 28, 0x12, '0.42 inch'),
        // It has no resistor to set its current, and is very dim without this.
        setUp: [SET.currentReference, INTERNAL_REFERENCE],
      },
      '64x48': oled(64, 48, 32, 0x12, '0.66 inch'),
      '64x32': oled(64, 32, 32, 0x12, '0.49 inch'),
    },
    [...SOLOMON, [SET.chargePump, 0x14]],
    [
      'If the picture is two pixels too far left, with noise at the right edge, the board has an SH1106.',
    ],
  ),
  define(
    'sh1106',
    'reference',
    { '128x64': oled(128, 64, 2, 0x12, '1.3 inch') },
    [[SET.precharge, 0x22, SET.deselectLevel, 0x35]],
    [],
  ),
  define(
    'ssd1309',
    'kernel',
    { '128x64': oled(128, 64, 0, 0x12, '1.54 or 2.42 inch') },
    SOLOMON,
    [],
  ),
];

import type { ChipIo } from '../../chip-io';
import { defineDisplay, sendCommand, type Module, type Update } from '../display';
import { changedRows } from '../render/frame';

interface Glass {
  /** Where it starts in the controller's memory. */
  left: number;
  top: number;
  /** The mirroring and the order of the colours. */
  access: number;
  /** IPS glass shows a negative unless the controller inverts. */
  ips: boolean;
}
type Tft = Module & Glass;

const COMMAND = {
  wake: 0x11,
  normalMode: 0x13,
  inversion: 0x20,
  display: 0x28,
  columns: 0x2a,
  rows: 0x2b,
  write: 0x2c,
  access: 0x36,
  pixelFormat: 0x3a,
};
const [UPSIDE_DOWN, BLUE_FIRST] = [0xc0, 0x08];
const RGB565 = 0x55;
/** As in RIOT's st77xx and ESPHome's st7789v. */
const WAKE_TIME = 120;

/** Frame rate, inversion, power and common voltage, as the ST7735R needs them. */
const ST7735_SET_UP = [
  [0xb1, 0x01, 0x2c, 0x2d],
  [0xb4, 0x07],
  [0xc0, 0xa2, 0x02, 0x84],
  [0xc1, 0xc5],
  [0xc2, 0x0a, 0x00],
  [0xc5, 0x0e],
];

const span = (first: number, last: number) => [first >> 8, first & 0xff, last >> 8, last & 0xff];

async function draw(io: ChipIo, update: Update<Tft>, ownSetUp: number[][]): Promise<void> {
  const { module, lines, frame, before, brightness } = update;
  const send = (command: number, data?: ArrayLike<number>) => sendCommand(io, lines, command, data);
  if (!before) {
    await send(COMMAND.wake);
    await io.sleep(WAKE_TIME);
    for (const [command, ...data] of ownSetUp) await send(command!, data);
    await send(COMMAND.pixelFormat, [RGB565]);
    await send(COMMAND.access, [module.access]);
    await send(COMMAND.inversion | Number(module.ips));
    await send(COMMAND.normalMode);
  }
  const changed = changedRows(frame, before);
  if (changed) {
    const [first, last] = changed;
    const colours = frame.cells.subarray(first * frame.width, (last + 1) * frame.width);
    const bytes = Buffer.alloc(2 * colours.length);
    colours.forEach((colour, at) => {
      const word = ((colour >> 8) & 0xf800) | ((colour >> 5) & 0x07e0) | ((colour >> 3) & 0x1f);
      bytes.writeUInt16BE(word, 2 * at);
    });
    await send(COMMAND.columns, span(module.left, module.left + frame.width - 1));
    await send(COMMAND.rows, span(module.top + first, module.top + last));
    await send(COMMAND.write, bytes);
  }
  await send(COMMAND.display | Number(brightness > 0));
  await lines.backlight?.write(Number(brightness > 0));
}

function tft(width: number, height: number, size: string, glass: Glass): Tft {
  const label = `${height} × ${width} pixels (${size})`;
  return { label, width, height, pixels: 'colour', sideways: height > width, ...glass };
}

const ips = (left: number, top: number) => ({ left, top, access: 0, ips: true });
const tn = (left: number, top: number, order: number) => ({
  left,
  top,
  access: UPSIDE_DOWN | order,
  ips: false,
});

const common = {
  title: 'Colour TFT display',
  buses: ['spi'],
  addresses: [],
  evidence: 'reference',
  sources: [
    'Adafruit ST7735 and ST7789 library',
    'Linux drivers/staging/fbtft',
    'ESPHome st7735 and st7789v',
    'RIOT drivers/st77xx',
    'Bodmer/TFT_eSPI issues 163 and 1758',
    'adafruit/Adafruit-ST7735-Library issue 154',
  ],
  lines: ['dc', 'reset', 'backlight'],
  restoreInterval: 30_000,
} as const;

export const st7789 = defineDisplay<Tft>({
  ...common,
  name: 'st7789',
  aliases: ['st7789v'],
  // Boards with no chip select pin need a clock that idles high.
  spi: { modes: [3], maxSpeed: 32_000_000 },
  notes: [
    'A whole picture takes about a second at the default 1 MHz. Raise the speed of the SPI device to 16 MHz or more.',
    'A board with no CS pin is always selected, so nothing else can be on its SPI bus. Wire its reset pin too. If such a board stays blank, owners have cured it by adding a CS wire.',
  ],
  modules: {
    '240x240': tft(240, 240, '1.3 or 1.54 inch', ips(0, 0)),
    '320x240': tft(240, 320, '2 inch', ips(0, 0)),
    '240x135': tft(135, 240, '1.14 inch', ips(52, 40)),
    '280x240': tft(240, 280, '1.69 inch', ips(0, 20)),
    '320x172': tft(172, 320, '1.47 inch', ips(34, 0)),
    '320x170': tft(170, 320, '1.9 inch', ips(35, 0)),
  },
  draw: (io, update) => draw(io, update, []),
});

export const st7735 = defineDisplay<Tft>({
  ...common,
  name: 'st7735',
  aliases: ['st7735r', 'st7735s'],
  spi: { modes: [0, 3], maxSpeed: 8_000_000 },
  notes: [
    'If red and blue are swapped, or an edge shows noise, choose another module of the same size. The colour of the tab on its protective film is no longer a sure guide.',
  ],
  modules: {
    '160x128': tft(128, 160, '1.8 inch, black tab', tn(0, 0, 0)),
    '160x128-red': tft(128, 160, '1.8 inch, red tab', tn(0, 0, BLUE_FIRST)),
    '160x128-green': tft(128, 160, '1.8 inch, green tab', tn(2, 1, BLUE_FIRST)),
    '160x128-green-rgb': tft(128, 160, '1.8 inch, green tab, red and blue swapped', tn(2, 1, 0)),
    '128x128': tft(128, 128, '1.44 inch', tn(2, 3, BLUE_FIRST)),
    '160x80': tft(80, 160, '0.96 inch, IPS', { ...tn(26, 1, BLUE_FIRST), ips: true }),
    '160x80-tn': tft(80, 160, '0.96 inch, not IPS', tn(24, 0, 0)),
  },
  draw: (io, update) => draw(io, update, ST7735_SET_UP),
});

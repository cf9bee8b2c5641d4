import type { Device, Model, PinLevels } from '../../model';
import { noise, pixelRows } from './picture';

/** How many bytes follow each command that has any. */
const SHARED_PARAMETERS = { 0x81: 1, 0xa8: 1, 0xd3: 1, 0xd5: 1, 0xd9: 1, 0xda: 1, 0xdb: 1 };
const PARAMETERS: Readonly<Record<string, Readonly<Record<number, number>>>> = {
  ssd1306: { ...SHARED_PARAMETERS, 0x20: 1, 0x21: 2, 0x22: 2, 0x8d: 1, 0xad: 1 },
  ssd1309: { ...SHARED_PARAMETERS, 0x20: 1, 0x21: 2, 0x22: 2 },
  sh1106: { ...SHARED_PARAMETERS, 0xad: 1 },
};

class Oled implements Device {
  /** The parameters that each command was last given. */
  settings = new Map<number, number[]>();
  private readonly columns: number;
  private readonly memory: Uint8Array;
  /** Of each pair of commands, such as off and on, whether the second came last. */
  private switches = new Map<number, boolean>();
  private pending: number[] = [];
  private column = 0;
  private page = 0;
  private startLine = 0;
  private pins: PinLevels = {};

  constructor(private readonly chip: string) {
    this.columns = chip === 'sh1106' ? 132 : 128;
    this.memory = noise(8 * this.columns);
  }

  /** As on the usual glass, which is centred, and is upright when both directions are mirrored. */
  visible(width = 128, height = 64): string[] {
    const { switches, settings, columns } = this;
    const pumped = this.chip !== 'ssd1306' || (settings.get(0x8d)?.[0] ?? 0) & 4;
    const rows = (settings.get(0xa8)?.[0] ?? 63) + 1;
    const margin = width === 96 ? 0 : (columns - width) / 2;
    return pixelRows(width, height, (x, y) => {
      if (!switches.get(0xae) || !pumped || y >= rows) return false;
      const column = switches.get(0xa0) ? margin + x : columns - 1 - margin - x;
      const row =
        ((switches.get(0xc0) ? y : rows - 1 - y) +
          this.startLine +
          (settings.get(0xd3)?.[0] ?? 0)) %
        64;
      const bit = (this.memory[(row >> 3) * columns + column]! >> (row % 8)) & 1;
      return switches.get(0xa4) || bit !== Number(switches.get(0xa6) ?? false);
    });
  }

  i2cWrite(bytes: Buffer): boolean {
    for (let at = 0; at < bytes.length;) {
      const control = bytes[at++]!;
      const end = control & 0x80 ? at + 1 : bytes.length;
      for (const byte of bytes.subarray(at, end)) this.take(byte, (control & 0x40) !== 0);
      at = end;
    }
    return true;
  }

  i2cRead(length: number): Buffer {
    return Buffer.alloc(
      length,
      (this.switches.get(0xae) ? 0 : 0x40) | (this.chip === 'sh1106' ? 8 : 6),
    );
  }

  onPins(pins: PinLevels): void {
    this.pins = pins;
    if (pins.reset === 0) {
      this.settings = new Map();
      this.switches = new Map();
      this.pending = [];
    }
  }

  spiTransfer(bytes: Buffer): number[] {
    if (this.pins.reset !== 0) for (const byte of bytes) this.take(byte, this.pins.dc === 1);
    return [];
  }

  private take(byte: number, isData: boolean): void {
    if (isData) return this.store(byte);
    const [command = 0, ...parameters] = (this.pending = [...this.pending, byte]);
    if (parameters.length < (PARAMETERS[this.chip]![command] ?? 0)) return;
    this.pending = [];
    if (parameters.length > 0) this.settings.set(command, parameters);
    if (command < 0x10) this.column = (this.column & 0xf0) | command;
    else if (command < 0x20) this.column = (this.column & 0x0f) | ((command & 0x0f) << 4);
    else if (command === 0x21) this.column = parameters[0] ?? this.column;
    else if (command === 0x22) this.page = parameters[0] ?? this.page;
    else if (command >> 6 === 1) this.startLine = command & 0x3f;
    else if (command >> 3 === 0xb0 >> 3) this.page = command & 7;
    else if (command >> 4 === 0xc) this.switches.set(0xc0, (command & 8) !== 0);
    else if (command >> 4 === 0xa) this.switches.set(command & 0xfe, (command & 1) !== 0);
  }

  private store(byte: number): void {
    const { settings, columns } = this;
    if (this.column < columns) this.memory[this.page * columns + this.column] = byte;
    const byPage = (settings.get(0x20)?.[0] ?? 2) & 2;
    const [left = 0, right = columns - 1] = byPage ? [] : (settings.get(0x21) ?? []);
    const [top = 0, bottom = 7] = settings.get(0x22) ?? [];
    if (this.column++ < right) return;
    this.column = left;
    if (!byPage) this.page = this.page < bottom ? this.page + 1 : top;
  }
}

export const oled: Model = {
  names: Object.keys(PARAMETERS),
  address: 0x3c,
  values: {},
  powerUp: (world) => new Oled(world.chip),
};

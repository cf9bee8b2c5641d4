import { setImmediate as nextTurn } from 'node:timers/promises';
import { HardwareError } from '../../core/errors';
import type { GpioAdapter, HeldLines, Hold } from '../../transports/gpio/adapter';
import { GpioChip } from '../../transports/gpio/chip';
import { EdgeFilter } from '../../transports/gpio/edge-filter';
import { bitAt, packBits, type Level, type LineSettings } from '../../transports/gpio/gpio';
import type { Fault } from '../simulated-chip';
import type { Board } from './board';
import { stall } from '../stall';

const PULLS = { 'pull-up': 1, 'pull-down': 0, disabled: undefined } as const;

function unplugged(): HardwareError {
  return new HardwareError('DISCONNECTED', 'the chip is absent. Send the fault "none"');
}

class SimulatedLines implements HeldLines {
  private drive: LineSettings['drive'];
  private stopWatching: (() => void) | undefined;

  constructor(
    private readonly board: Board,
    private readonly hold: Hold,
    private readonly reach: () => Promise<void>,
  ) {}

  async read(): Promise<number> {
    await this.reach();
    return this.levels();
  }

  async write(levels: number, mask: number): Promise<void> {
    await this.reach();
    const pads = this.hold.offsets.map(
      (offset, index) => [offset, { driven: this.driven(bitAt(levels, index)) }] as const,
    );
    this.board.setPads(pads.filter((_, index) => bitAt(mask, index)));
  }

  async configure(settings: LineSettings): Promise<void> {
    await this.reach();
    const { direction, initial = 0, bias = 'as-is' } = settings;
    const { offsets, onEdge } = this.hold;
    this.stopWatching?.();
    this.drive = settings.drive;
    const pads = offsets.map((offset, index) => {
      const driven = direction === 'output' ? this.driven(bitAt(initial, index)) : undefined;
      return [offset, bias === 'as-is' ? { driven } : { driven, pull: PULLS[bias] }] as const;
    });
    this.board.setPads(pads);
    if (!settings.edges) return;
    const filter = new EdgeFilter(offsets.length, this.levels(), settings, onEdge);
    const unfollow = this.board.changes.on((time) => filter.feed(this.levels(), time));
    this.stopWatching = () => {
      unfollow();
      filter.stop();
    };
  }

  /** An output keeps its level, as on most real chips. */
  close(): Promise<void> {
    this.stopWatching?.();
    return Promise.resolve();
  }

  private driven(level: Level): Level | undefined {
    return this.drive === (level ? 'open-drain' : 'open-source') ? undefined : level;
  }

  private levels(): number {
    return packBits(this.hold.offsets.map((offset) => this.board.level(offset)));
  }
}

/** The computer's end of simulated lines. */
export class SimulatedController {
  readonly gpio = new GpioChip({
    label: 'the simulated GPIO chip',
    simulated: true,
    timesEdges: true,
    open: () => this.open(),
  });
  private fault: Fault = 'none';

  constructor(private readonly board: Board) {}

  setFault(fault: Fault): void {
    if (fault === 'corrupt') {
      throw new HardwareError('INVALID', 'Give the line of the chip to corrupt as the address');
    }
    this.fault = fault;
    if (fault !== 'absent') return;
    const idle = { driven: undefined, pull: undefined };
    this.gpio.connection.drop(unplugged());
    this.board.setPads(this.board.names.map((_, offset) => [offset, idle]));
  }

  private async open(): Promise<GpioAdapter> {
    await this.reach();
    return {
      names: this.board.names,
      hold: async (hold) => {
        const lines = new SimulatedLines(this.board, hold, () => this.reach());
        if (hold.settings) await lines.configure(hold.settings);
        return lines;
      },
      close: () => Promise.resolve(),
    };
  }

  /** Like a real chip, it lets the event loop run between operations. */
  private async reach(): Promise<void> {
    await nextTurn();
    if (this.fault === 'absent') throw unplugged();
    if (this.fault !== 'stall') return;
    await stall();
    throw new HardwareError('TIMEOUT', 'the chip does not answer. Send the fault "none"');
  }
}

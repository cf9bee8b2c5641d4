import { HardwareError, invalid, show } from '../core/errors';
import { parseChoice, parseObject, type Raw } from '../core/fields';
import { isBlank } from '../core/numbers';
import type { Handle } from '../transports/connection';
import { KEY, type Keyboard, type KeyListener } from '../transports/scanner/keys';
import { LAYOUT_KEYS, LAYOUTS, type LayoutName } from '../transports/scanner/layouts';
import { LONGEST_SCAN, type ScanSettings } from '../transports/scanner/scan-assembler';
import { absence } from './absence';
import type { Simulation } from './bench';

const MODIFIERS = [[], [KEY.leftShift], [KEY.rightAlt], [KEY.rightAlt, KEY.leftShift]];
const PLAIN_KEYS: Readonly<Record<string, number>> = {
  ' ': KEY.space,
  '\t': KEY.tab,
  '\n': KEY.enter,
};
const DEAD_KEYS: Readonly<Record<string, string>> = { '`': '\u0300', '^': '\u0302', '~': '\u0303' };
const SUFFIXES = { enter: '\n', tab: '\t', pause: '' };
/** Longer than any pause that a scan may have. */
const TIME_BETWEEN_SCANS = 100_000;

/** The keys to hold down together for a character. */
function chordOf(character: string, layout: LayoutName): number[] | undefined {
  const plain = PLAIN_KEYS[character];
  if (plain) return [plain];
  const level = LAYOUTS[layout].findIndex((characters) => characters.includes(character));
  const index = LAYOUTS[layout][level]?.indexOf(character);
  return index === undefined ? undefined : [...MODIFIERS[level]!, LAYOUT_KEYS[index]!];
}

function chordsOf(character: string, layout: LayoutName): number[][] {
  const direct = chordOf(character, layout);
  if (direct) return [direct];
  const dead = DEAD_KEYS[character];
  const parts = dead ? [dead, ' '] : [...character.normalize('NFD')].reverse();
  const chords = parts.map((part) => chordOf(part, layout));
  if (chords.every((chord) => chord !== undefined)) return chords;
  throw invalid(`A scanner with the layout "${layout}" cannot type ${show(character)}`);
}

/** A scanner that presses the keys of its layout. */
export class SimulatedScanner implements Keyboard, Simulation {
  readonly label = 'Simulated scanner';
  readonly simulated = true;
  private isAbsent = false;
  private time = 0;
  private host: { listener: KeyListener; lost: (error: HardwareError) => void } | undefined;

  constructor(private readonly settings: ScanSettings & { code: string; interval: number }) {}

  open(listener: KeyListener, lost: (error: HardwareError) => void): Promise<Handle> {
    if (this.isAbsent) return Promise.reject(absence(this.label, 'NOT_FOUND'));
    const { code, interval } = this.settings;
    const chords = this.chordsFor(code);
    const timer = interval ? setInterval(() => this.press(chords), interval) : undefined;
    this.host = { listener, lost };
    const close = () => {
      clearInterval(timer);
      this.host = undefined;
      return Promise.resolve();
    };
    return Promise.resolve({ close });
  }

  apply({ values, fault }: Raw): void {
    if (!isBlank(fault)) {
      this.isAbsent = parseChoice(fault, 'fault', ['absent', 'none']) === 'absent';
      if (this.isAbsent) this.host?.lost(absence(this.label, 'DISCONNECTED'));
      if (isBlank(values)) return;
    }
    const { text } = parseObject(values ?? {}, 'values');
    if (typeof text !== 'string' || text.length > LONGEST_SCAN) {
      throw invalid(
        `A simulated scanner takes a fault, or {"values": {"text": "…"}} with up to ${LONGEST_SCAN} characters`,
      );
    }
    if (!this.host) throw new HardwareError('DISCONNECTED', `${this.label} is not connected`);
    this.press(this.chordsFor(text));
  }

  private chordsFor(text: string): number[][] {
    const { layout, ending } = this.settings;
    return [...(text + SUFFIXES[ending])].flatMap((character) => chordsOf(character, layout));
  }

  private press(chords: number[][]): void {
    const time = (this.time += TIME_BETWEEN_SCANS);
    for (const chord of chords) {
      for (const down of [true, false]) {
        for (const code of chord) this.host?.listener.key({ code, down, time });
      }
    }
  }
}

import type { Fields, Values } from '../core/fields';
import type { ChipDescription } from './chip-description';
import type { ChipIo } from './chip-io';

export type { BusKind, Evidence } from './chip-description';

/** `yes`: it answers as no other kind of chip does. `no`: this chip never answers so. */
export type Likeness = 'yes' | 'maybe' | 'no';

/** A value that the chip marks invalid is undefined, and is left out of the reading. */
export type Measurement = Record<string, number | undefined>;

/** The same, for a chip that also gives text, such as a tag's id. */
export type Report = Record<string, number | string | undefined>;

export interface Command<A extends Fields = Fields> {
  label: string;
  fields: A;
  /** Its payload may be another sensor's reading, whose other values it passes over. */
  takesReading?: boolean;
  /** What it returns becomes the payload. */
  run(io: ChipIo, values: Values<A>): Promise<unknown>;
}

/**
 * A chip, declared once. Forms, checks, scans, discovery and docs derive from it.
 * `S` is what `setUp` learns, such as factory calibration. Every method runs with the chip held.
 * The editor loads declarations too, so a driver uses Buffer only inside functions.
 */
export interface Chip<F extends Fields = Fields, S = unknown> extends ChipDescription<F> {
  /** Runs before all else in each reading, to open the way to a chip that is behind another. */
  reach?(io: ChipIo, settings: Values<F>): Promise<void>;
  /** Throws unless this chip answers. It only reads, since a scan may run it on any chip. */
  identify?(io: ChipIo): Promise<void>;
  /** For an I2C chip with no identity register: whether it looks as it must. It only reads, too. */
  resembles?(io: ChipIo): Promise<Likeness>;
  /** Runs before the first reading, after a failure or a power loss, and when settings differ. */
  setUp?(io: ChipIo, settings: Values<F>): Promise<S>;
  /** Runs after each reading, to notice a power loss that `io.configure` cannot. */
  isSetUp?(io: ChipIo, settings: Values<F>, state: S): Promise<boolean>;
  read?(io: ChipIo, settings: Values<F>, state: S): Promise<Report>;
  /**
   * For a chip that sends by itself: reports until `io.signal`, and is run again after a failure.
   * The chip is not held meanwhile, nor set up.
   */
  listen?(io: ChipIo, settings: Values<F>, report: (values: Report) => void): Promise<void>;
  commands?: Readonly<Record<string, Command>>;
}

/** A common reason among `lookalikes`. */
export const SAME_IDENTITY = 'They have the same identity and registers, but different scales.';

/** Makes lookalikes of all the chips of a family. */
export function alike<C extends Chip>(reason: string, chips: readonly C[]): C[] {
  return chips.map((chip, index) => ({
    ...chip,
    lookalikes: Object.fromEntries(chips.slice(0, index).map(({ name }) => [name, reason])),
  }));
}

export function addressRange(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

export const namesOf = ({ name, aliases = [] }: Chip) => [name, ...aliases];

export function defineChip<F extends Fields, S = void>(chip: Chip<F, S>): Chip<F, S> {
  return chip;
}

export function defineCommand<A extends Fields>(command: Command<A>): Command<A> {
  return command;
}

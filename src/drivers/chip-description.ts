import type { ErrorCode } from '../core/errors';
import type { Fields, Values } from '../core/fields';
import type { Header } from '../transports/registers';
import type { SpiNeeds } from '../transports/spi/spi';
import type { Quantities } from './quantities';

export type BusKind = 'i2c' | 'spi' | 'gpio' | 'onewire' | 'link' | 'host';

/**
 * The strongest check that a driver has passed: `kernel` agrees with Linux's driver on the same
 * simulated chip, `capture` reads the recorded bytes of a real chip, `vectors` decodes other public
 * bytes, `reference` was read against a public source.
 */
export type Evidence = 'kernel' | 'capture' | 'vectors' | 'reference' | 'unverified';

/** The part of a `Chip` that needs no bus. */
export interface ChipDescription<F extends Fields = Fields> {
  name: string;
  aliases?: readonly string[];
  /** What it is, as in "Sensirion humidity and temperature sensor". */
  title: string;
  buses: readonly BusKind[];
  /** Its 7-bit I2C addresses, the default first. */
  addresses: readonly number[];
  i2c?: { header: Header };
  spi?: SpiNeeds & { header?: Header };
  evidence: Evidence;
  /** The datasheets and public drivers that it was read against. */
  sources: readonly string[];
  /** Limits and wiring traps that an owner must know, in plain sentences for the manual. */
  notes?: readonly string[];
  /** A sentence that follows each error of a code, such as what its boards often hold instead. */
  hints?: Partial<Record<ErrorCode, string>>;
  settings: F;
  quantities: Quantities;
  /** The quantities that some settings give, when that is not all of them. */
  quantitiesFor?(settings: Values<F>): Quantities;
  /** The step of one count of each quantity, in its unit. Automatic rounding keeps that much. */
  resolution?(settings: Values<F>): Readonly<Record<string, number>>;
  /** For a chip that is only right if it is read every so many ms. Its `read` keeps that pace. */
  samplePeriod?: number;
  /** It sends readings at its own pace, so all who are waiting get the next one. */
  sharesReadings?: boolean;
  /** A board: it has no registers of its own, and reads its chips with `io.readPart`. */
  isBoard?: boolean;
  /** What tells two of them apart on a bus that has no addresses. */
  placeOf?(settings: Values<F>): string | undefined;
  /** The chips that it cannot be told from, each with the reason. One of a pair declares it. */
  lookalikes?: Readonly<Record<string, string>>;
  /** Any byte written to it sets its outputs, and reads repeat its state. A scan sends it none. */
  takesAnyByte?: boolean;
  /** It acknowledges no read, so a bus that finds chips by reading cannot tell that it is there. */
  writeOnly?: boolean;
  /** It is part of the Firmata board on its link. */
  speaksFirmata?: boolean;
  /** Few people own one, so a scan lists it after the others. */
  rare?: boolean;
}

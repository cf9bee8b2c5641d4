import { HardwareError, invalid, show, toHardwareError } from '../core/errors';
import {
  parseChoice,
  parseExactFields,
  parseFields,
  parseObject,
  type Fields,
  type Raw,
} from '../core/fields';
import { hex, isBlank } from '../core/numbers';
import { sleep } from '../core/time';
import { parseAddress } from '../transports/i2c/i2c';
import { deviceOn, devicesOn, type BusDevice } from '../transports/wire';
import { BlindWrites } from './blind-writes';
import type { BusKind, Chip, Report } from './chip';
import { isWarmingUp } from './chip-errors';
import { ChipIo, ChipCache, type Buses, type ReadPart } from './chip-io';
import { checkIdentity, withLikelyChip } from './identity';
import type { Quantities } from './quantities';

export interface ChipOptions extends Buses {
  address?: number | string;
  settings?: Raw;
}

export interface Sample {
  values: Record<string, number | string>;
  raw?: Record<string, number>;
}

const LISTEN_AGAIN_AFTER = 1000;

const caches = new WeakMap<BusDevice, ChipCache>();

/** Makes every chip on a bus start over, with its identity check and its set-up. */
export function forgetChips(wire: object): void {
  for (const device of devicesOn(wire)) caches.delete(device);
}

/** The chip that a device was last read as, unless that failed. */
export function chipInUse(device: BusDevice): Chip | undefined {
  const cache = caches.get(device);
  return cache?.identified ? cache.chip : undefined;
}

/** One user's hold on a chip. Sessions on one chip take turns, each with its own settings. */
export class ChipSession {
  readonly address: number | undefined;
  readonly place: string | undefined;
  readonly quantities: Quantities;
  private readonly buses: Buses;
  private readonly device: BusDevice;
  private readonly blindWrites: BlindWrites | undefined;
  readonly settings: Raw;

  constructor(
    readonly chip: Chip,
    options: ChipOptions,
  ) {
    const kind = chip.buses.find((candidate) => options[candidate]);
    const bus = kind && options[kind];
    if (!bus) throw invalid(`${chip.name} needs a bus: ${chip.buses.map(busName).join(' or ')}`);
    this.buses = { [kind]: bus };
    if (this.buses.spi?.suitedTo && chip.spi) this.buses.spi = this.buses.spi.suitedTo(chip.spi);
    if (this.buses.i2c?.confirmPresence && !chip.writeOnly) {
      this.blindWrites = new BlindWrites(this.buses.i2c);
      this.buses.i2c = this.blindWrites.i2c;
    }
    if (kind === 'i2c') {
      const { address } = options;
      this.address = isBlank(address) ? chip.addresses[0] : parseAddress(address, 'address');
    }
    const settings = parseObject(options.settings ?? {}, 'settings');
    this.settings = parseExactFields(chip.settings, settings, chip.name);
    this.place = chip.placeOf?.(this.settings);
    // A board leaves the lock at its address to the part that is there.
    this.device = deviceOn(
      bus,
      chip.isBoard ? hex(this.address ?? 0) : (this.place ?? this.address),
    );
    this.quantities = chip.quantitiesFor?.(this.settings) ?? chip.quantities;
  }

  read(signal?: AbortSignal): Promise<Sample> {
    const earlier = caches.get(this.device)?.latest;
    return this.hold(signal, async (io, cache) => {
      if (cache.latest && cache.latest !== earlier) return cache.latest;
      const sample = await this.takeSample(io, cache);
      if (this.chip.sharesReadings) cache.latest = sample;
      return sample;
    });
  }

  private async takeSample(io: ChipIo, cache: ChipCache): Promise<Sample> {
    await this.chip.reach?.(io, this.settings);
    const key = JSON.stringify(this.settings);
    if (cache.setUp?.key === key) {
      const sample = await this.measure(io, cache.setUp.state);
      if (sample) return sample;
      // It lost power, and may even be another chip by now.
      cache.identified = false;
    }
    cache.setUp = undefined;
    cache.watches.clear();
    await this.identifyOnce(io, cache);
    cache.setUp = { key, state: await this.chip.setUp?.(io, this.settings) };
    const sample = await this.measure(io, cache.setUp.state);
    if (sample) return sample;
    const message =
      'it does not keep its settings. Check its power, the wiring and the choice of chip';
    throw new HardwareError('CORRUPT', message, 'settings lost');
  }

  /** Until the signal, reads a chip that has a `samplePeriod` whenever nobody else does. */
  async keepSampling(signal: AbortSignal): Promise<void> {
    const { samplePeriod } = this.chip;
    while (samplePeriod && !signal.aborted) {
      // A failure that lasts is reported by the next reading that someone asks for.
      await this.read(signal).catch(() => undefined);
      await sleep(samplePeriod / 2, signal).catch(() => undefined);
    }
  }

  /** Until the signal, passes on what a chip sends by itself. A lasting failure is told once. */
  async listen(
    signal: AbortSignal,
    onSample: (sample: Sample) => void,
    onError: (error: HardwareError) => void,
  ): Promise<void> {
    let told: string | undefined;
    const report = (values: Report) => {
      told = undefined;
      onSample({ values: validValues(values) });
    };
    while (this.chip.listen && !signal.aborted) {
      try {
        await this.chip.listen(this.ioFor(new ChipCache(this.chip), signal), this.settings, report);
      } catch (failure) {
        const error = this.named(toHardwareError(failure, 'CORRUPT'));
        if (error.summary !== told) onError(error);
        told = error.summary;
      }
      await sleep(LISTEN_AGAIN_AFTER, signal).catch(() => undefined);
    }
  }

  /** `given` is an object of the command's fields or one value; `preset` wins over it. */
  async command(
    name: unknown,
    given: unknown,
    signal?: AbortSignal,
    preset: Raw = {},
  ): Promise<unknown> {
    const commands = this.chip.commands ?? {};
    const names = Object.keys(commands);
    if (names.length === 0) throw invalid(`${this.chip.name} has no command ${show(name)}`);
    const chosen = parseChoice(name, 'command', names);
    const command = commands[chosen]!;
    const raw = { ...namedValues(command.fields, given, preset), ...preset };
    const parse = command.takesReading ? parseFields : parseExactFields;
    const values = parse(command.fields, raw, `${this.chip.name} ${chosen}`);
    return this.hold(signal, async (io, cache) => {
      await this.identifyOnce(io, cache);
      return command.run(io, values);
    });
  }

  /** Runs several steps with the chip held, and names the chip in any failure. */
  hold<T>(signal: AbortSignal | undefined, task: (io: ChipIo, cache: ChipCache) => Promise<T>) {
    return this.device.lock.run(async () => {
      let cache = caches.get(this.device);
      if (cache?.chip !== this.chip) caches.set(this.device, (cache = new ChipCache(this.chip)));
      const io = this.ioFor(cache, signal);
      try {
        const run = () => task(io, cache);
        return await (this.blindWrites?.confirm(this.address!, run) ?? run());
      } catch (failure) {
        const error = await withLikelyChip(this.chip, io, failure, cache.identified);
        if (!isWarmingUp(error)) {
          cache.setUp = undefined;
          // On SPI, only the identity tells a chip that has gone from one that misbehaves.
          cache.identified = false;
        }
        if (['NOT_FOUND', 'DISCONNECTED'].includes(error.code)) caches.delete(this.device);
        throw this.named(error);
      }
    }, signal);
  }

  private named(error: HardwareError): HardwareError {
    const { chip, device } = this;
    return error.reworded(`${chip.name} ${device.label}: ${error.message}${this.hint(error)}`);
  }

  private ioFor(cache: ChipCache, signal: AbortSignal | undefined): ChipIo {
    const readPart: ReadPart = async (chip, address, settings) =>
      (await new ChipSession(chip, { ...this.buses, address, settings }).read(signal))
        .values as Record<string, number>;
    return new ChipIo(this.buses, this.address, cache, readPart, signal);
  }

  private async identifyOnce(io: ChipIo, cache: ChipCache): Promise<void> {
    if (!cache.identified) await checkIdentity(this.chip, io);
    cache.identified = true;
  }

  /** Undefined when the chip turns out to have lost its set-up, which makes the values wrong. */
  private async measure(io: ChipIo, state: unknown): Promise<Sample | undefined> {
    const { chip, settings } = this;
    if (!chip.read) throw invalid('it is not a sensor. Use the device control node');
    const isSetUp = async () =>
      (await io.watchesHold()) && ((await chip.isSetUp?.(io, settings, state)) ?? true);
    let measured;
    try {
      measured = await chip.read(io, settings, state);
      if (io.needsReread) measured = await chip.read(io, settings, state);
    } catch (error) {
      const { code } = toHardwareError(error, 'CORRUPT');
      // A chip that woke up switched off looks busy or gives nonsense.
      const mayBeOff = ['TIMEOUT', 'CORRUPT'].includes(code) || isWarmingUp(error);
      if (!mayBeOff || (await isSetUp().catch(() => true))) throw error;
      return undefined;
    }
    if (!(await isSetUp())) return undefined;
    const values = validValues(measured);
    if (Object.keys(values).length === 0) {
      throw new HardwareError(
        'CORRUPT',
        'it gave no valid value. Check its range',
        'no valid value',
      );
    }
    return { values, raw: io.raw };
  }

  private hint(error: HardwareError): string {
    const own = error.summary !== 'wrong chip' && this.chip.hints?.[error.code];
    if (own) return `. ${own}`;
    const others = this.chip.addresses.filter((address) => address !== this.address);
    if (error.summary !== 'no answer' || others.length === 0 || this.chip.isBoard) return '';
    return `. This chip can also be at ${others.map((address) => hex(address)).join(', ')}`;
  }
}

function validValues(report: Report): Sample['values'] {
  const isValid = (value: unknown) => typeof value === 'string' || Number.isFinite(value);
  const valid = Object.entries(report).filter(([, value]) => isValid(value));
  return Object.fromEntries(valid) as Sample['values'];
}

/** One value is for the first field; once that is preset, for a required one that is not. */
function namedValues(fields: Fields, given: unknown, preset: Raw): Raw {
  const open = Object.keys(fields).filter((name) => !(name in preset));
  if (open.length === 0) return {};
  if (typeof given === 'object' && given !== null && !Array.isArray(given))
    return parseObject(given, 'payload');
  const name = open.find((one) => one === Object.keys(fields)[0] || fields[one]?.required);
  return name ? { [name]: given } : {};
}

function busName(kind: BusKind): string {
  const names: Partial<Record<BusKind, string>> = {
    host: 'this computer',
    onewire: '1-Wire',
    link: 'a serial link',
  };
  return names[kind] ?? kind.toUpperCase();
}

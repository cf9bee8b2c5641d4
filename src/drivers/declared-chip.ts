// A register chip that a user has declared as data.
import { formatHex } from '../core/byte-text';
import { readInteger, sizeOf, type IntegerFormat } from '../core/integer-formats';
import { hex } from '../core/numbers';
import type { Header } from '../transports/registers';
import { defineChip, type Chip, type Measurement } from './chip';
import { silentSpi, wrongChip } from './chip-errors';
import type { ChipIo } from './chip-io';
import { STANDARD, type Quantity } from './quantities';

/** What sensor-read's `chip` is when its `declaration` names the chip. */
export const CUSTOM = 'custom';

export interface DeclaredWrite {
  /** With none, the bytes go out alone, as a command. */
  register: number | undefined;
  bytes: Uint8Array;
  wait: number;
}

export interface DeclaredValue {
  name: string;
  /** With none, the chip is read without naming one. */
  register: number | undefined;
  /** Where the value starts among the bytes that the register gives. */
  skip: number;
  format: IntegerFormat;
  /** The highest and the lowest bit that belong to it. */
  bits: readonly [number, number] | undefined;
  scale: number;
  offset: number;
  unit: string | undefined;
}

export interface Declaration {
  model: string;
  interface: 'i2c' | 'spi';
  address: number | undefined;
  registerBytes: 1 | 2;
  spiMode: number;
  spiSpeed: number;
  readBits: number;
  writeBits: number;
  idRegister: number | undefined;
  idBytes: Uint8Array | undefined;
  idMask: Uint8Array | undefined;
  setUp: readonly DeclaredWrite[];
  start: readonly DeclaredWrite[];
  wait: number;
  readyRegister: number | undefined;
  readyMask: number;
  readyValue: number | undefined;
  values: readonly DeclaredValue[];
}

const READY_TIMEOUT = 2000;

/** A standard name brings its unit and its class. Otherwise a unit that has only one class does. */
export function quantityOf({ name, unit }: Pick<DeclaredValue, 'name' | 'unit'>): Quantity {
  const all: Readonly<Record<string, Quantity>> = STANDARD;
  const named = Object.hasOwn(all, name) ? all[name] : undefined;
  if (named && (unit ?? named.unit) === named.unit) return named;
  const fitting = Object.values(all).filter((one) => unit && one.unit === unit);
  const [deviceClass, other] = new Set(fitting.map((one) => one.deviceClass));
  // Parts per million can be of any gas.
  return {
    unit: unit ?? '',
    ...(deviceClass && !other && !/^pp/.test(unit ?? '') && { deviceClass }),
  };
}

function headerOf(declared: Declaration): Header {
  const { registerBytes, readBits, writeBits } = declared;
  if (declared.interface === 'spi')
    return (register, { read }) => [register | (read ? readBits : writeBits)];
  return (register) => (registerBytes === 2 ? [register >> 8, register & 0xff] : [register]);
}

function valueOf(bytes: Buffer, { format, skip, bits, scale, offset }: DeclaredValue): number {
  let counts = readInteger(bytes, format, skip);
  if (bits) {
    const [highest, lowest] = bits;
    const narrow = format.startsWith('s') ? 'asIntN' : 'asUintN';
    counts = Number(BigInt[narrow](highest - lowest + 1, BigInt(counts) >> BigInt(lowest)));
  }
  return counts * scale + offset;
}

async function writeAll(io: ChipIo, writes: readonly DeclaredWrite[]): Promise<void> {
  for (const { register, bytes, wait } of writes) {
    await (register === undefined ? io.write(...bytes) : io.writeRegister(register, bytes));
    await io.sleep(wait);
  }
}

async function identify(io: ChipIo, { idRegister, idBytes, idMask }: Declaration): Promise<void> {
  if (idRegister === undefined || !idBytes) return;
  const found = await io.readRegisters(idRegister, idBytes.length);
  if (found.every((byte, at) => ((byte ^ idBytes[at]!) & (idMask?.[at] ?? 0xff)) === 0)) return;
  throw wrongChip(
    `identity register ${hex(idRegister)} holds ${formatHex(found)}, not ${formatHex(idBytes)}. Check the declaration and the wiring`,
  );
}

/** A register that reads back as it was written is watched, so that a power loss is noticed. */
async function setUp(io: ChipIo, declared: Declaration): Promise<void> {
  const { idRegister, idBytes, idMask, start } = declared;
  await writeAll(io, declared.setUp);
  for (const { register, bytes } of declared.setUp) {
    if (register === undefined || start.some((one) => one.register === register)) continue;
    const found = await io.readRegisters(register, bytes.length).catch(() => undefined);
    if (found?.equals(bytes)) io.watch(register, bytes);
  }
  // SPI has no acknowledge, so only this shows that the chip is still there.
  if (io.buses.spi && idRegister !== undefined && idBytes) io.watch(idRegister, idBytes, idMask);
}

async function read(io: ChipIo, declared: Declaration): Promise<Measurement> {
  const { values, readyRegister, readyMask, readyValue = readyMask } = declared;
  await writeAll(io, declared.start);
  await io.sleep(declared.wait);
  if (readyRegister !== undefined) {
    const isReady = async () => ((await io.readRegister(readyRegister)) & readyMask) === readyValue;
    await io.waitFor(isReady, READY_TIMEOUT);
  }
  // Values in one register come from one transfer, and so from one conversion.
  const replies = new Map<number | undefined, Buffer>();
  for (const register of new Set(values.map((value) => value.register))) {
    const inIt = values.filter((value) => value.register === register);
    const length = Math.max(...inIt.map(({ skip, format }) => skip + sizeOf(format)));
    replies.set(
      register,
      await (register === undefined ? io.read(length) : io.readRegisters(register, length)),
    );
  }
  const all = Buffer.concat([...replies.values()]);
  const isIdle = [0, 0xff].some((idle) => all.every((byte) => byte === idle));
  if (io.buses.spi && !declared.idBytes && isIdle) {
    throw silentSpi(all, 'If it can be right, declare an identity register');
  }
  return Object.fromEntries(
    values.map((value) => [value.name, valueOf(replies.get(value.register)!, value)]),
  );
}

export function declaredChip(declared: Declaration): Chip {
  const { values, address, spiMode, spiSpeed } = declared;
  const byName = <T>(of: (value: DeclaredValue) => T) =>
    Object.fromEntries(values.map((value) => [value.name, of(value)]));
  const header = headerOf(declared);
  return defineChip({
    name: declared.model,
    title: 'A chip that is declared in this flow',
    buses: [declared.interface],
    addresses: address === undefined ? [] : [address],
    i2c: { header },
    spi: { modes: [spiMode], maxSpeed: spiSpeed, header },
    evidence: 'unverified',
    sources: [],
    settings: {},
    quantities: byName(quantityOf),
    resolution: () => byName(({ scale }) => Math.abs(scale)),
    identify: (io) => identify(io, declared),
    setUp: (io) => setUp(io, declared),
    read: (io) => read(io, declared),
  });
}

/** The registers with which a simulated `memory` passes for the chip. */
export function memoryValues(declared: Declaration): Record<string, number> {
  const { idRegister = 0, idBytes = [], readyRegister, readyMask, readyValue } = declared;
  return Object.fromEntries([
    ...declared.values.map(({ register = 0, skip }) => [hex(register + skip), 0x19] as const),
    ...Array.from(idBytes, (byte, at) => [hex(idRegister + at), byte] as const),
    ...(readyRegister === undefined
      ? []
      : [[hex(readyRegister), readyValue ?? readyMask] as const]),
  ]);
}

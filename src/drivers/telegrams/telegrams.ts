// What the drivers of devices that only talk, and are never asked, share.
import { closed, HardwareError, toHardwareError } from '../../core/errors';
import { significant } from '../../core/numbers';
import { untilAborted } from '../../core/time';
import type { SerialProtocol } from '../../transports/part-link';
import type { Report } from '../chip';
import type { ChipIo } from '../chip-io';
import type { Quantity } from '../quantities';

/** Takes frames in order, and gives a report whenever they make a whole one. */
export type Decoder = (frame: Buffer) => Report | undefined;

export interface TelegramProtocol extends SerialProtocol {
  /** The longest wait for a frame, in ms. */
  timeout: number;
  newDecoder(): Decoder;
}

/** Quantities, each with the step of one count if it has a unit. */
export type Declared = Readonly<Record<string, readonly [Quantity, step?: number, ...unknown[]]>>;

export const ENERGY: Quantity = { unit: 'kWh', deviceClass: 'energy', kind: 'total' };

/** The part of a declaration that all of these devices have in common. */
export function talker(declared: Declared) {
  const entries = Object.entries(declared);
  return {
    buses: ['link'] as const,
    addresses: [],
    settings: {},
    sharesReadings: true,
    quantities: Object.fromEntries(entries.map(([name, [quantity]]) => [name, quantity])),
    resolution: () =>
      Object.fromEntries(entries.flatMap(([name, [, step]]) => (step ? [[name, step]] : []))),
  };
}

/** Undefined for anything but a plain decimal number, where `Number` would make 0 of a blank. */
export const numberIn = (text = '') => (/^[-+]?\d*\.?\d+$/.test(text) ? Number(text) : undefined);

/** Drops the binary noise that scaling and adding leave. */
export const tidy = (value: number) => significant(value, 14);

export const scaled = (value: number | undefined, factor: number) =>
  value === undefined ? undefined : tidy(value * factor);

export const hasValues = (report: Report) => Object.values(report).some((one) => one !== undefined);

/** The next whole report. Frames that make none are put up with for the protocol's timeout. */
export async function nextReport(io: ChipIo, protocol: TelegramProtocol): Promise<Report> {
  const { timeout } = protocol;
  const decode = protocol.newDecoder();
  const done = new AbortController();
  let firstAt: number | undefined;
  const first = new Promise<Report>((resolve, reject) => {
    const onFrame = (frame: Buffer) => {
      firstAt ??= performance.now();
      try {
        const report = decode(frame);
        if (report) resolve(report);
        else if (performance.now() - firstAt > timeout) reject(nothingKnown());
      } catch (error) {
        reject(toHardwareError(error, 'CORRUPT'));
      }
    };
    io.buses.link!.follow(protocol, onFrame, { timeout, signal: done.signal }).catch(reject);
  });
  const report = await untilAborted(first, io.signal).finally(() => done.abort());
  if (report) return report;
  throw closed('The reading');
}

function nothingKnown(): HardwareError {
  const message = 'its frames are valid, but hold none of the values that this node reads';
  return new HardwareError('CORRUPT', message, 'no valid value');
}

import { invalid } from '../../core/errors';
import { parsed } from '../../core/fields';
import { parseLine, type LineId, type LineRequest, type Lines } from '../../transports/gpio/gpio';
import type { ChipIo } from '../chip-io';

export const dataLine = parsed('Data line', 4, parseLine, { find: 'gpio-lines' });

/** A sensor is known by its data line. */
export function placeOf({ line }: { line: LineId }): string {
  return `line-${line}`;
}

/** Holds lines for one measurement, so that several nodes can take turns on the sensor. */
export async function withLines<T>(
  io: ChipIo,
  request: LineRequest,
  use: (lines: Lines) => Promise<T>,
): Promise<T> {
  if (!io.buses.gpio) throw invalid('it needs GPIO lines');
  const lines = io.buses.gpio.claim(request);
  try {
    return await use(lines);
  } finally {
    await lines.release();
  }
}

/** Holds an input whose edges carry the time at which they happened. */
export function withTimedEdges<T>(
  io: ChipIo,
  request: Omit<LineRequest, 'direction'>,
  use: (lines: Lines) => Promise<T>,
): Promise<T> {
  if (!io.buses.gpio?.timesEdges) {
    throw invalid(
      "its pulses are too short for an expander or a Firmata board. Use the computer's own GPIO lines",
    );
  }
  return withLines(io, { ...request, direction: 'input', edges: 'both' }, async (lines) => {
    // Fails if the line cannot be had, and ends only once its edges are watched.
    await lines.read();
    return use(lines);
  });
}

import { HardwareError, invalid } from '../../core/errors';
import type { FirmataBoard } from './board';
import { COMMAND, fromPairs, MODE } from './protocol';
import type { FirmataSession } from './session';

export interface AnalogSample {
  counts: number;
  bits: number;
}

async function sample(session: FirmataSession, channel: number): Promise<AnalogSample> {
  const { pins, claims } = session;
  const pin = pins.findIndex(({ analogChannel }) => analogChannel === channel);
  if (pin < 0) {
    const inputs = claims.ableTo(MODE.analog).map((one) => claims.nameOf(one));
    throw invalid(`the board has no input A${channel}. It has: ${inputs.join(', ') || 'none'}`);
  }
  claims.check(pin, MODE.analog);
  // Each of the first two starts a conversion at once. The second has had time to settle.
  const report = COMMAND.reportAnalog | channel;
  const commands = [COMMAND.setMode, pin, MODE.analog, report, 1, report, 0];
  const wanted = new Map([[pin, { mode: MODE.analog }]]);
  const { messages, isDamaged } = await session.set(wanted, () => commands);
  const last = messages.findLast(([first]) => first === (COMMAND.analog | channel));
  const counts = last && fromPairs(last.subarray(1))[0]!;
  const bits = pins[pin]!.modes.get(MODE.analog)!;
  if (counts !== undefined && counts < 2 ** bits && !isDamaged) return { counts, bits };
  throw new HardwareError(
    'CORRUPT',
    `the board sent no valid value for A${channel}. Check its cable`,
  );
}

/** One fresh conversion. Any number of nodes can read a pin that nothing else holds. */
export async function readAnalog({ connection }: FirmataBoard, channel: number) {
  const release = connection.retain();
  try {
    return await sample((await connection.acquire()).session, channel);
  } finally {
    await release();
  }
}

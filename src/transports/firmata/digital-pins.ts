// Sets digital pins so that none passes through a level that was not asked for.
import { COMMAND, MODE, toPair, type PinState } from './protocol';
import type { FirmataSession } from './session';

export const isInput = ({ mode }: PinState) => mode === MODE.input || mode === MODE.pullUp;

export const asInput = (pullUp: boolean): PinState =>
  pullUp ? { mode: MODE.pullUp, value: 1 } : { mode: MODE.input, value: 0 };

export const asOutput = (level: number): PinState => ({ mode: MODE.output, value: level });

function commandsFor(pin: number, now: PinState, next: PinState): number[] {
  const setMode = (mode: number) => [COMMAND.setMode, pin, mode];
  if (isInput(next)) return now.mode === next.mode ? [] : setMode(next.mode);
  const write = [COMMAND.setPin, pin, next.value];
  // Setting the mode again would drive the pin low on some firmware.
  if (now.mode === MODE.output) return write;
  // A new output starts high if its pull-up was on, and else low. PWM ends only when it is made one.
  const prepare = now.mode === MODE.pwm ? [] : setMode(asInput(next.value === 1).mode);
  return [...prepare, ...setMode(MODE.output), ...write];
}

export async function setPin(session: FirmataSession, pin: number, next: PinState): Promise<void> {
  await session.set(new Map([[pin, next]]), () => commandsFor(pin, session.stateOf(pin), next));
}

/** The message sets every output of the port, so the others get the levels that they have. */
async function writePort(session: FirmataSession, port: number, next: Map<number, PinState>) {
  await session.set(next, () => {
    let levels = 0;
    for (let bit = 0; bit < 8; bit++) {
      const { mode, value } = next.get(8 * port + bit) ?? session.stateOf(8 * port + bit);
      if (mode === MODE.output && value) levels |= 1 << bit;
    }
    return [COMMAND.digitalPort | port, ...toPair(levels)];
  });
}

/** Outputs within one port of eight pins change together. */
export async function setPins(session: FirmataSession, next: Map<number, PinState>): Promise<void> {
  for (const port of new Set([...next.keys()].map((pin) => pin >> 3))) {
    const inPort = [...next].filter(([pin]) => pin >> 3 === port);
    const areOutputs = inPort.every(
      ([pin, { mode }]) => mode === MODE.output && session.stateOf(pin).mode === MODE.output,
    );
    if (areOutputs && inPort.length > 1) await writePort(session, port, new Map(inPort));
    else for (const [pin, state] of inPort) await setPin(session, pin, state);
  }
}

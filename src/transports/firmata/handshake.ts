import { HardwareError } from '../../core/errors';
import { UPLOAD_FIRMATA } from './errors';
import type { Exchanges } from './exchanges';
import { COMMAND, findSysex, parsePins, SYSEX, sysex, sysexData, type Pin } from './protocol';

/**
 * Opening a serial port resets most boards. They greet after their bootloader and two seconds of
 * blinking, and some bootloaders stay for as long as bytes arrive, so the questions are far apart.
 * A board that was not reset never greets, and answers the first.
 */
const WAITS = [2500, 2500, 2000];
export const HANDSHAKE_TIME = WAITS.reduce((sum, wait) => sum + wait);
export const REPLY_TIMEOUT = 2000;

/** The end of a sysex frees a board that was left in the middle of one. */
const ASK_VERSION = [COMMAND.endSysex, COMMAND.version];
const ASK_PINS = [...sysex(SYSEX.analogMappingQuery), ...sysex(SYSEX.capabilityQuery)];

/** Earlier ones cannot write one pin alone, have no pull-up mode, and ignore a repeated start. */
function checkVersion([, major = 0, minor = 0]: Buffer, label: string): void {
  if (major > 2 || (major === 2 && minor >= 5)) return;
  const message = `${label} runs Firmata ${major}.${minor}, but 2.5 or later is needed: ${UPLOAD_FIRMATA}`;
  throw new HardwareError('UNAVAILABLE', message, 'Firmata too old');
}

/** Waits for the firmware, and gives its pins. Undefined means that nothing speaks Firmata there. */
export async function findPins(exchanges: Exchanges, label: string): Promise<Pin[] | undefined> {
  for (const wait of WAITS) {
    const greeting = await exchanges.run(ASK_VERSION, ([first]) => first === COMMAND.version, wait);
    if (!greeting) continue;
    const isLast = (message: Buffer) => sysexData(message, SYSEX.capabilities) !== undefined;
    const answer = await exchanges.run(ASK_PINS, isLast, REPLY_TIMEOUT);
    if (!answer || answer.isDamaged) continue;
    checkVersion(greeting.messages.at(-1)!, label);
    const last = (command: number) => findSysex(answer.messages, command).at(-1);
    return parsePins(last(SYSEX.capabilities)!, last(SYSEX.analogMapping));
  }
  return undefined;
}

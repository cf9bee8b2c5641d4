import { Emitter } from '../../core/emitter';
import { closed, HardwareError } from '../../core/errors';
import { Lock } from '../../core/lock';
import { boardRestarted, boardSilent } from './errors';
import type { Answer, Exchanges } from './exchanges';
import { REPLY_TIMEOUT } from './handshake';
import { PinClaims } from './pin-claims';
import {
  COMMAND,
  findSysex,
  fromPairs,
  LAST_CHANNEL,
  MODE,
  parsePinState,
  SYSEX,
  sysex,
  sysexData,
  type Pin,
  type PinState,
} from './protocol';

export const CHECK_INTERVAL = 1000;
const LOCK_TIMEOUT = 5000;
/** Their queries fill half of the 64 bytes that a board can buffer. */
const PINS_AT_ONCE = 8;

/** What a pin must be afterwards. A part that is left out may be anything. */
export type Wanted = ReadonlyMap<number, Partial<PinState>>;

function inBatches(pins: readonly number[]): number[][] {
  const length = Math.ceil(pins.length / PINS_AT_ONCE);
  return Array.from({ length }, (_, n) => pins.slice(n * PINS_AT_ONCE, (n + 1) * PINS_AT_ONCE));
}

/**
 * A board from its handshake until it restarts or is lost. Firmata has no flow control and no
 * acknowledge, so one request goes at a time, and each ends with a query for the state of a pin.
 * That reply marks the end, and shows that the board did as it was told.
 */
export class FirmataSession {
  readonly claims: PinClaims;
  /** The levels of the inputs among eight pins. */
  readonly portReports = new Emitter<{ port: number; levels: number }>();
  private readonly states = new Map<number, PinState>();
  /** The pins that have been set, by which a restart shows if its greeting is lost. */
  private readonly watched = new Set<number>();
  private readonly lock: Lock;
  private readonly usable: number[];
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    readonly label: string,
    readonly pins: readonly Pin[],
    private readonly exchanges: Exchanges,
    private readonly lost: (error: HardwareError) => void,
  ) {
    this.lock = new Lock(label, LOCK_TIMEOUT);
    this.claims = new PinClaims(pins, (pin) => this.stateOf(pin).mode);
    this.usable = [...pins.keys()].filter((pin) => pins[pin]!.modes.size > 0);
    exchanges.messages.on((message) => this.receive(message));
  }

  /** Learns how the pins are set, and changes none: a board that was not reset keeps its outputs. */
  async start(): Promise<void> {
    if (this.usable.length === 0) {
      const message = `${this.label} lists no pins. Enable them in its firmware`;
      throw new HardwareError('UNAVAILABLE', message, 'no pins');
    }
    for (const batch of inBatches(this.usable)) {
      await this.set(new Map(batch.map((pin) => [pin, {}])), () => []);
    }
    this.watched.clear();
    // Reports that an earlier program left on would take the line's time.
    const channels = this.pins.flatMap(({ analogChannel }) => analogChannel ?? []);
    const reportable = channels.filter((channel) => channel <= LAST_CHANNEL);
    await this.ask(reportable.flatMap((channel) => [COMMAND.reportAnalog | channel, 0]));
    const ports = new Set(this.usable.map((pin) => pin >> 3));
    await this.ask([...ports].flatMap((port) => [COMMAND.reportDigital | port, 0]));
    this.checkSoon();
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.exchanges.close(closed(this.label));
  }

  /** As the board last told it. */
  stateOf(pin: number): PinState {
    return this.states.get(pin) ?? { mode: -1, value: 0 };
  }

  /** Sends a request that leaves the pins as they are, and checks that on the ones named. */
  ask(bytes: readonly number[], pins = this.usable.slice(0, 1)): Promise<Answer> {
    return this.lock.run(() => {
      const unchanged = new Map(pins.map((pin) => [pin, this.stateOf(pin)]));
      return this.exchange(bytes, unchanged);
    });
  }

  /** Changes up to eight pins. `commands` runs once it has its turn, when `stateOf` is current. */
  set(wanted: Wanted, commands: () => readonly number[]): Promise<Answer> {
    for (const pin of wanted.keys()) this.watched.add(pin);
    return this.lock.run(() => this.exchange(commands(), wanted));
  }

  private async exchange(bytes: readonly number[], wanted: Wanted): Promise<Answer> {
    const pins = [...wanted.keys()];
    const queries = pins.flatMap((pin) => sysex(SYSEX.pinStateQuery, pin));
    const isLast = (message: Buffer) => sysexData(message, SYSEX.pinState)?.[0] === pins.at(-1);
    const answer = await this.exchanges
      .run([...bytes, ...queries], isLast, REPLY_TIMEOUT)
      .catch((error: HardwareError) => this.fail(error));
    // A reply that came late would be taken for the next one, so the session cannot go on.
    if (!answer) this.fail(boardSilent(this.label));
    const found = new Map(findSysex(answer.messages, SYSEX.pinState).map(parsePinState));
    for (const [pin, expected] of wanted) {
      const state = found.get(pin);
      if (!state || !fits(state, expected)) this.fail(this.notAsSet(pin));
      this.states.set(pin, state);
    }
    return answer;
  }

  private receive(message: Buffer): void {
    const first = message[0]!;
    if ((first & 0xf0) === COMMAND.digitalPort) {
      this.portReports.emit({ port: first & 0x0f, levels: fromPairs(message.subarray(1))[0]! });
    } else if (first === COMMAND.version || sysexData(message, SYSEX.firmware)) {
      // Nobody asks for these after the handshake.
      this.end(boardRestarted(this.label));
    }
  }

  private checkSoon(): void {
    const check = async () => {
      if (this.watched.size === 0) await this.ask([]);
      for (const batch of inBatches([...this.watched])) await this.ask([], batch);
    };
    const again = () => this.checkSoon();
    // A board that fails the check has ended the session.
    if (!this.isClosed)
      this.timer = setTimeout(() => void check().then(again, again), CHECK_INTERVAL);
  }

  private notAsSet(pin: number): HardwareError {
    const message = `${this.label} does not have pin ${this.claims.nameOf(pin)} as it was set, and is being set up again. Check its power supply, and that no other program uses it`;
    return new HardwareError('DISCONNECTED', message, 'settings lost');
  }

  private end(error: HardwareError): void {
    this.exchanges.close(error);
    this.lost(error);
  }

  private fail(error: HardwareError): never {
    this.end(error);
    throw error;
  }
}

function fits(state: PinState, { mode = state.mode, value = state.value }: Partial<PinState>) {
  // A write to a port changes the value that the firmware keeps for its inputs.
  return state.mode === mode && (state.value === value || mode === MODE.input);
}

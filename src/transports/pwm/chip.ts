import { HardwareError, invalid, toHardwareError } from '../../core/errors';
import { Lock } from '../../core/lock';
import { withDeadline } from '../../core/time';
import { Connection, type Handle, type Opener, type Release } from '../connection';
import { openOnSupports, type Supports } from '../rely-on';
import type { ChannelUser, PwmAdapter, PwmLevel, PwmOutput } from './pwm';

/** Above the time that an I2C bus takes to give its own verdict. */
const DEADLINE = 8000;

export interface ChannelRequest extends ChannelUser {
  channel: number;
  initial: PwmLevel;
  usualFrequency: number;
}

function dutyOf(level: PwmLevel, { period }: PwmOutput): number {
  if ('duty' in level) return level.duty;
  if (level.pulse < period) return level.pulse / period;
  throw invalid(
    `a pulse of ${Math.round(level.pulse)} µs does not fit in a period of ${Math.round(period)} µs. Lower the frequency: most servos want 50 Hz`,
  );
}

/** One held channel. After an outage it is taken again, at the level last written. */
export class PwmChannel {
  readonly connection: Connection<PwmOutput & Handle>;
  /** Leaves the output running as it is. */
  readonly release: Release;
  private readonly lock: Lock;
  private level: PwmLevel;

  constructor(
    private readonly chip: PwmChip,
    private readonly request: ChannelRequest,
  ) {
    const label = `PWM channel ${request.channel} of ${chip.connection.label}`;
    this.level = request.initial;
    this.lock = new Lock(label, DEADLINE);
    this.connection = new Connection({
      label,
      simulated: chip.connection.simulated,
      timeout: DEADLINE,
      open: openOnSupports((supports) => chip.opening.run(() => this.take(supports))),
    });
    const releases = [chip.connection.retain(), this.connection.retain()].reverse();
    this.release = async () => {
      for (const release of releases) await release();
    };
  }

  /** Calls keep their order. */
  write(level: PwmLevel): Promise<void> {
    return this.lock.run(() => this.apply(level));
  }

  /** As `write`, but when it fails, the level still applies once the chip is back. */
  insist(level: PwmLevel): Promise<void> {
    return this.lock.run(() => this.apply((this.level = level)));
  }

  private async apply(level: PwmLevel): Promise<void> {
    const output = await this.connection.acquire();
    const duty = dutyOf(level, output);
    const late = () => new HardwareError('TIMEOUT', `${this.connection.label} does not answer`);
    try {
      await withDeadline(output.write(duty), DEADLINE, late);
      this.level = level;
    } catch (failure) {
      const error = toHardwareError(failure, 'DISCONNECTED');
      // Taking the channel again puts it back at a known level.
      if (this.connection.handle === output) this.connection.drop(error);
      throw error;
    }
  }

  private async take(supports: Supports): Promise<PwmOutput> {
    const { connection, holders } = this.chip;
    const { channel, holder, frequency, usualFrequency } = this.request;
    const adapter = await connection.acquire();
    const { channelCount, sharedFrequency } = adapter;
    if (channel >= channelCount) {
      const message = `${connection.label} has no channel ${channel}. Choose one from 0 to ${channelCount - 1}`;
      throw new HardwareError('NOT_FOUND', message, `no channel ${channel}`);
    }
    if (frequency && sharedFrequency && frequency !== sharedFrequency) {
      throw invalid(
        `All channels of ${connection.label} run at ${sharedFrequency} Hz. Clear this node's frequency, and set it in the PWM chip`,
      );
    }
    const other = holders.get(channel);
    if (other) {
      const message = `${this.connection.label} is held by ${other}. Choose another channel`;
      throw new HardwareError('UNAVAILABLE', message, `held by ${other}`);
    }
    holders.set(channel, holder);
    supports.onClose(() => holders.delete(channel));
    supports.relyOn(connection);
    const chosen = frequency ?? sharedFrequency ?? usualFrequency;
    const output = await adapter.open(channel, chosen, this.request);
    if (output.release) supports.onClose(output.release);
    await output.write(dutyOf(this.level, output));
    return { period: output.period, write: (duty) => output.write(duty) };
  }
}

/** The one owner of a PWM chip. */
export class PwmChip {
  readonly connection: Connection<PwmAdapter>;
  readonly holders = new Map<number, string>();
  /** Linux lets only the first channel that is opened set a shared frequency, so they take turns. */
  readonly opening: Lock;

  constructor(opener: Opener<PwmAdapter>) {
    this.connection = new Connection(opener);
    this.opening = new Lock(opener.label, DEADLINE);
  }

  /** Starts to take the channel. Each write waits for that, or fails with the reason. */
  claim(request: ChannelRequest): PwmChannel {
    return new PwmChannel(this, request);
  }
}

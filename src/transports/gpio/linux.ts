import { codeOf, HardwareError } from '../../core/errors';
import { deviceOwners, type OpenDevice } from '../linux/device-owners';
import { lineBusy, type GpioAdapter, type HeldLines, type Hold } from './adapter';
import { GpioChip } from './chip';
import { chipInfo, lineInfo, requestLines } from './linux-calls';
import { chipLocator, GPIO_DEVICES } from './linux-chips';
import { explain, LinuxLines } from './linux-lines';

export { findChips } from './linux-chips';

class LinuxAdapter implements GpioAdapter {
  constructor(
    private readonly device: OpenDevice,
    readonly names: readonly string[],
  ) {}

  async holderOf(offset: number): Promise<string | undefined> {
    return (await this.device.calls.run(() => lineInfo(this.device.fd, offset))).holder;
  }

  async hold(hold: Hold): Promise<HeldLines> {
    const { settings } = hold;
    // Edges are asked for in a second step, which may fall back on polling.
    const plain = { ...hold, settings: settings && { ...settings, edges: undefined } };
    const fd = await this.device.calls
      .run(() => requestLines(this.device.fd, plain))
      .catch(async (error) => Promise.reject(await this.whyRefused(error, hold)));
    const lines = new LinuxLines(fd, hold);
    try {
      if (settings?.edges) await lines.configure(settings);
      return lines;
    } catch (error) {
      await lines.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.device.close();
  }

  private async whyRefused(error: unknown, { offsets }: Hold): Promise<HardwareError> {
    const gone = await this.device.checkPresence();
    if (gone) return gone;
    for (const offset of offsets) {
      const holder = await this.holderOf(offset).catch(() => undefined);
      if (holder) return lineBusy(offset, holder);
    }
    return explain(error);
  }
}

async function readNames({ fd, path }: OpenDevice): Promise<string[]> {
  try {
    const { count } = await chipInfo(fd);
    const names: string[] = [];
    while (names.length < count) names.push((await lineInfo(fd, names.length)).name);
    return names;
  } catch (failure) {
    if (['EINVAL', 'ENOTTY'].includes(codeOf(failure) ?? '')) {
      const message = `${path} lacks version 2 of the GPIO interface. Update to Linux 5.10 or later`;
      throw new HardwareError('UNAVAILABLE', message, 'kernel too old');
    }
    const error = explain(failure);
    throw error.reworded(`${path}: ${error.message}`);
  }
}

/** Takes a device's path or a chip's label. Every config node for one gets the same owner. */
export const linuxChip = deviceOwners({
  kind: GPIO_DEVICES,
  purpose: 'GPIO',
  locator: chipLocator,
  adapt: async (device): Promise<GpioAdapter> => new LinuxAdapter(device, await readNames(device)),
  own: (opener) => new GpioChip({ ...opener, timesEdges: true }),
});

// Checks that the chip which answers is the one that was named, before anything is written to it.
import { toHardwareError } from '../core/errors';
import type { I2c } from '../transports/i2c/i2c';
import { wasSkipped } from '../transports/recording/probes';
import type { Chip } from './chip';
import { wrongChip } from './chip-errors';
import type { ChipIo } from './chip-io';
import { areLookalikes, recognise } from './recognise';

/** The other chips that the device proves to be, as the end of a message. */
async function nameOthers(chip: Chip, i2c: I2c, io: ChipIo, orLookalike: boolean) {
  const { chips, proven } = await recognise(i2c, io.address!, io.signal);
  const fits = (other: Chip) => other === chip || (!orLookalike && areLookalikes(chip, other));
  if (!proven || chips.some(fits)) return undefined;
  const names = chips.map(({ name }) => name).join(' or ');
  return `It answers like ${names}: choose that chip, or correct the address`;
}

async function checkLikeness(chip: Chip, i2c: I2c, io: ChipIo): Promise<void> {
  // A program's own bus may play a chip in part, from a list of replies. It is asked for registers
  // only, and refused only when it proves to be another chip.
  const isOwn = io.buses.i2c?.isOwn;
  const probe = io.probe((write, readLength) => !isOwn || (write.length === 1 && readLength > 0));
  // After a failure the driver goes on, so that its own first transfer reports an absent chip.
  const likeness = await chip.resembles?.(probe).catch((failure: unknown) => {
    const { code } = toHardwareError(failure, 'CORRUPT');
    if (isOwn || wasSkipped(failure)) return 'unchecked';
    if (code === 'NOT_FOUND' || code === 'CORRUPT') return 'maybe';
    throw failure;
  });
  if (likeness === 'yes' || likeness === 'unchecked') return;
  const misfit = () =>
    wrongChip('its answers do not fit this chip. Check the choice of chip and the address');
  if (likeness !== 'no' && isOwn) return;
  if (likeness === 'no' && !isOwn) throw misfit();
  if (await nameOthers(chip, i2c, io, likeness === 'no')) throw misfit();
}

/** The same failure, with the name of the chip that is there, if that can be found. */
export async function withLikelyChip(
  chip: Chip,
  io: ChipIo,
  failure: unknown,
  wasIdentified: boolean,
) {
  const { i2c } = io.buses;
  const error = toHardwareError(failure, 'CORRUPT');
  const failedCheck = !wasIdentified && ['NOT_FOUND', 'CORRUPT'].includes(error.code);
  const mayBeAnother = error.summary === 'wrong chip' || (failedCheck && !i2c?.isOwn);
  const others = i2c && !chip.isBoard && mayBeAnother && (await nameOthers(chip, i2c, io, true));
  return others ? wrongChip(`${error.message.split('. ')[0]}. ${others}`) : error;
}

export async function checkIdentity(chip: Chip, io: ChipIo): Promise<void> {
  const { i2c } = io.buses;
  const lacksIdentity = chip.read && !chip.identify && !chip.isBoard;
  if (i2c && (chip.resembles || lacksIdentity)) await checkLikeness(chip, i2c, io);
  await chip.identify?.(io);
}

import { invalid, show } from '../core/errors';
import analog from './analog';
import { namesOf, type Chip } from './chip';
import displays from './displays';
import distance from './distance';
import expanders from './expanders';
import gas from './gas';
import { host } from './host/host';
import humidity from './humidity';
import input from './input';
import light from './light';
import motion from './motion';
import { tca9548a } from './multiplexer';
import outputs from './outputs';
import particles from './particles';
import pinSensors from './pin-sensors';
import power from './power';
import presence from './presence';
import pressure from './pressure';
import { pca9685 } from './pwm/pca9685';
import soil from './soil';
import telegrams from './telegrams';
import temperature from './temperature';
import { UNSUPPORTED } from './unsupported';
import water from './water';
import weather from './weather';

/** Every chip, under the heading that dialogs and docs show. Each folder lists its own. */
export const CHIPS_BY_KIND: Readonly<Record<string, readonly Chip[]>> = {
  Humidity: humidity,
  'Humidity, on GPIO lines': pinSensors,
  Temperature: temperature,
  Pressure: pressure,
  Light: light,
  'Gas and air quality': gas,
  'Fine dust': particles,
  'Presence, tags and remote controls': presence,
  Lightning: weather,
  Soil: soil,
  'Water chemistry': water,
  Distance: distance,
  Analog: analog,
  'Power and batteries': power,
  'Smart meters, solar chargers and GPS': telegrams,
  ...motion,
  Input: input,
  'This computer': [host],
  Displays: displays,
  Outputs: [...outputs, pca9685],
  'GPIO expanders': expanders,
  'I2C multiplexers': [tca9548a],
};

export const CHIPS: readonly Chip[] = Object.values(CHIPS_BY_KIND).flat();

const byName = new Map(CHIPS.flatMap((chip) => namesOf(chip).map((name) => [name, chip] as const)));

export function findChip(name: unknown): Chip | undefined {
  return typeof name === 'string' ? byName.get(name.trim().toLowerCase()) : undefined;
}

export function parseChip(name: unknown): Chip {
  const chip = findChip(name);
  if (chip) return chip;
  const known = typeof name === 'string' ? name.trim().toLowerCase() : '';
  if (Object.hasOwn(UNSUPPORTED, known)) {
    throw invalid(`${known} is not supported: ${UNSUPPORTED[known]}`);
  }
  throw invalid(`There is no chip ${show(name)} in the catalogue: choose one from the list`);
}

export function chipsAt(address: number): Chip[] {
  return CHIPS.filter((chip) => chip.addresses.includes(address));
}

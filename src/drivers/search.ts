import { namesOf, type Chip } from './chip';

/** Everyday words for what a quantity's name calls something else. */
const SYNONYMS: Readonly<Record<string, string>> = {
  temperature: 'thermometer',
  humidity: 'hygrometer',
  pressure: 'barometer weather',
  illuminance: 'light lux brightness',
  co2: 'air quality gas',
  voltage: 'analog adc',
  distance: 'range level',
  accelerationX: 'accelerometer motion tilt',
  rotationX: 'gyroscope motion',
  magneticX: 'compass magnetometer',
};

/** People write MH-Z19 as mhz19. */
const plain = (text: string) => text.toLowerCase().replace(/[-_]/g, '');

/** Its names, and words for what it is and what it measures. */
function wordsFor(chip: Chip): string[] {
  // A state that it reports on the side, such as a charger's relay, is not what it is for.
  const quantities = Object.keys(chip.quantities).filter(
    (name, index) => index === 0 || chip.quantities[name]?.kind !== 'binary',
  );
  const meanings = [chip.title, ...quantities.map((name) => SYNONYMS[name] ?? '')];
  return [...namesOf(chip), ...quantities, ...meanings.flatMap((text) => text.split(' '))];
}

/** The chips that match every word of a search, those with a matching name first. */
export function searchChips(chips: readonly Chip[], text: string): Chip[] {
  const wanted = plain(text)
    .split(/[\s,]+/)
    .filter(Boolean);
  const rank = (chip: Chip) => {
    const names = namesOf(chip).map(plain);
    if (wanted.some((word) => names.includes(word))) return 0;
    return wanted.some((word) => names.some((name) => name.startsWith(word))) ? 1 : 2;
  };
  return chips
    .filter((chip) => wanted.every((word) => plain(wordsFor(chip).join(' ')).includes(word)))
    .sort((a, b) => rank(a) - rank(b));
}

/** Each word of some chips once, for the palette's filter. */
export function keywordsFor(chips: readonly Chip[]): string {
  return [...new Set(chips.flatMap(wordsFor))].join(' ');
}

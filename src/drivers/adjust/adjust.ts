// What happens to any chip's values after its driver: mounting, calibration, units, rounding.
import { HardwareError, invalid, show } from '../../core/errors';
import { round, significant } from '../../core/numbers';
import { STANDARD, type Quantities, type Quantity } from '../quantities';
import { mapAxes } from './axes';
import { roundToStep, usefulStep } from './rounding';
import { altitude, dewPoint } from './derived';

export type Calibration = Readonly<Record<string, { offset: number; gain: number }>>;

export interface Adjustments {
  /** Those to keep; all when empty. */
  quantities: readonly string[];
  calibration: Calibration;
  axes: string;
  dewPoint: boolean;
  altitude: boolean;
  seaLevelPressure: number;
  temperatureUnit: 'C' | 'F' | 'K';
  pressureUnit: 'Pa' | 'hPa';
  /** `auto` keeps as many as the chip resolves. */
  decimals: number | 'auto' | undefined;
}

export interface Adjusted {
  values: Record<string, number | string>;
  units: Record<string, string>;
  /** The declarations of the values, in the units that they are given in. */
  quantities: Record<string, Quantity>;
}

/** The step of one count of each quantity. */
type Steps = Readonly<Record<string, number>>;

const DERIVED_STEPS: Steps = { dewPoint: 0.1, altitude: 0.1 };

function convert(value: number, unit: string, to: Adjustments): [number, string] {
  if (unit === '°C' && to.temperatureUnit === 'F') return [value * 1.8 + 32, '°F'];
  if (unit === '°C' && to.temperatureUnit === 'K') return [value + 273.15, 'K'];
  if (unit === 'Pa' && to.pressureUnit === 'hPa') return [value / 100, 'hPa'];
  return [value, unit];
}

/** One count of a value, after its calibration and in the chosen unit. */
function stepOf(
  name: string,
  unit: string,
  steps: Steps,
  options: Adjustments,
): number | undefined {
  const count = steps[name] ?? DERIVED_STEPS[name];
  const gain = Math.abs(options.calibration[name]?.gain ?? 1);
  const step = usefulStep(count, unit);
  return step && (step * gain) / (unit === 'Pa' && options.pressureUnit === 'hPa' ? 100 : 1);
}

function rounded(value: number, { decimals }: Adjustments, step: () => number | undefined): number {
  if (decimals === 'auto') return roundToStep(value, step());
  // Twelve digits are more than any chip has, and drop binary noise such as 1.2340000000000002.
  return decimals === undefined ? significant(value, 12) : round(value, decimals);
}

function withDerived(measured: Quantities, options: Adjustments): Quantities {
  return {
    ...measured,
    ...(options.dewPoint && { dewPoint: STANDARD.dewPoint }),
    ...(options.altitude && { altitude: STANDARD.altitude }),
  };
}

/** Refuses options that name a quantity which the chip does not give. */
export function checkAdjustments(chip: string, measured: Quantities, options: Adjustments): void {
  const check = (names: readonly string[], known: Quantities) => {
    const unknown = names.find((name) => !Object.hasOwn(known, name));
    if (unknown === undefined) return;
    throw invalid(`${chip} gives no ${show(unknown)}; it gives ${Object.keys(known).join(', ')}`);
  };
  check(options.quantities, withDerived(measured, options));
  check(Object.keys(options.calibration), measured);
}

export function adjust(
  sample: Adjusted['values'],
  measured: Quantities,
  options: Adjustments,
  steps: Steps = {},
): Adjusted {
  const numbers = Object.entries(sample).filter(
    (entry): entry is [string, number] => typeof entry[1] === 'number',
  );
  const base = mapAxes(Object.fromEntries(numbers), options.axes);
  for (const [name, { offset, gain }] of Object.entries(options.calibration)) {
    if (base[name] !== undefined) base[name] = base[name] * gain + offset;
  }
  const { temperature = NaN, humidity = NaN, pressure = NaN } = base;
  if (options.dewPoint) base.dewPoint = dewPoint(temperature, humidity);
  if (options.altitude) base.altitude ??= altitude(pressure, options.seaLevelPressure);

  const quantities = withDerived(measured, options);
  // Asking for a derived value is reason enough to keep it.
  const wanted = (name: string) =>
    options.quantities.length === 0 || options.quantities.includes(name) || !(name in measured);
  const result: Adjusted = { values: {}, units: {}, quantities: {} };
  const add = (name: string, value: number | string, unit: string) => {
    result.values[name] = value;
    result.quantities[name] = { ...quantities[name], unit };
    result.units[name] = unit;
  };
  for (const [name, value] of Object.entries(sample)) {
    if (typeof value === 'string' && wanted(name)) add(name, value, '');
  }
  for (const [name, value] of Object.entries(base)) {
    if (!wanted(name) || !Number.isFinite(value)) continue;
    const declaredUnit = quantities[name]?.unit ?? '';
    const [converted, unit] = convert(value, declaredUnit, options);
    add(
      name,
      rounded(converted, options, () => stepOf(name, declaredUnit, steps, options)),
      unit,
    );
  }
  if (Object.keys(result.values).length > 0) return result;
  const message = `The chip gave no valid ${options.quantities.join(' or ')}. Check its range`;
  throw new HardwareError('CORRUPT', message, 'no valid value');
}

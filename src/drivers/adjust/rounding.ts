import { clamp, round, significant } from '../../core/numbers';

/** Finer steps than these are noise on every chip that gives them, and clutter a gauge. */
const FINEST_USEFUL: Readonly<Record<string, number>> = { '°C': 0.01, '%': 0.1, Pa: 1 };
/** For a value whose step is not declared. */
const SIGNIFICANT_DIGITS = 6;

/** The step to round to, for one count of `step` in the standard `unit`. */
export function usefulStep(step: number | undefined, unit: string): number | undefined {
  const finest = FINEST_USEFUL[unit];
  return step === undefined ? finest : Math.max(step, finest ?? 0);
}

/** Keeps just enough decimals to tell one step from the next. */
export function roundToStep(value: number, step: number | undefined): number {
  if (!step) return Number.isInteger(value) ? value : significant(value, SIGNIFICANT_DIGITS);
  // The margin keeps binary noise in a step of 0.01 from adding a decimal.
  return round(value, clamp(Math.ceil(-Math.log10(step) - 1e-9), 0, 20));
}

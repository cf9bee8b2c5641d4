import { HardwareError } from '../core/errors';

/** The error of a simulated device whose fault is `absent`. */
export function absence(label: string, code: 'NOT_FOUND' | 'DISCONNECTED'): HardwareError {
  return new HardwareError(code, `${label} is absent: set its fault to none`);
}

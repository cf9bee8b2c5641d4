/** A kind of chip that refuses a read until a command has given it something to say. */
interface QuietChip {
  addresses: number[];
  /** They change no setting, and start no measurement. */
  commands: number[][];
  /** Milliseconds until its reply is ready. */
  wait: number;
}

/** A scan sends these only where a plain read has found nothing. */
export const QUIET_CHIPS: readonly QuietChip[] = [
  // SHT21 and Si7021: the user register.
  { addresses: [0x40], commands: [[0xe7]], wait: 1 },
  // SHT3x: the status.
  { addresses: [0x44, 0x45], commands: [[0xf3, 0x2d]], wait: 1 },
  // SHT4x: the serial number.
  { addresses: [0x44, 0x45, 0x46], commands: [[0x89]], wait: 10 },
  // SGP30: the feature set.
  { addresses: [0x58], commands: [[0x20, 0x2f]], wait: 10 },
  // SGP40 and SGP41: the serial number.
  { addresses: [0x59], commands: [[0x36, 0x82]], wait: 1 },
  // AM2320: a call to wake it, and its last values.
  { addresses: [0x5c], commands: [[], [0x03, 0x00, 0x04]], wait: 2 },
  // SCD30 and SEN5x: whether data is ready.
  { addresses: [0x61, 0x69], commands: [[0x02, 0x02]], wait: 20 },
  // SCD4x: the same.
  { addresses: [0x62], commands: [[0xe4, 0xb8]], wait: 1 },
  // SHTC3: a call to wake it, and its id.
  {
    addresses: [0x70],
    commands: [
      [0x35, 0x17],
      [0xef, 0xc8],
    ],
    wait: 1,
  },
];

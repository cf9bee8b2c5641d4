import { CHECKSUMS } from '../../transports/framing/checksums';
import { defineChip, type Report } from '../chip';
import { warmingUp } from '../chip-errors';
import { STANDARD } from '../quantities';
import { nextReport, numberIn, scaled, talker } from './telegrams';
import type { Decoder, TelegramProtocol } from './telegrams';

/** The standard allows 82 bytes, but precise receivers send more. */
const MAX_SENTENCE = 256;
const KNOT = 1852 / 3600;
/** Where each sentence with a position has its time of day and its latitude. */
const LAYOUTS = { GGA: [1, 2], RMC: [1, 3], GLL: [5, 1] } as const;
/** GGA's qualities for no fix, dead reckoning and a simulation. */
const NOT_MEASURED = [0, 6, 8];

type Kind = keyof typeof LAYOUTS;
/** The fields of the sentences that tell of one moment. */
type Epoch = Partial<Record<Kind, string[]>>;

function frameLength(bytes: Buffer): number | undefined {
  if (bytes[0] !== 0x24) return 0;
  const text = bytes.toString('latin1', 0, MAX_SENTENCE);
  const [sentence, body = '', sum = ''] = /^\$([ -#%-)+-~]+)\*([\dA-F]{2})\r*\n/i.exec(text) ?? [];
  if (!sentence) return text.length < MAX_SENTENCE && !text.includes('\n') ? undefined : 0;
  const isValid = CHECKSUMS.nmea.of(bytes.subarray(1, 1 + body.length)) === parseInt(sum, 16);
  return isValid ? sentence.length : 0;
}

/** From degrees and minutes, as in `4916.45,N`. `sides` has the positive one first. */
function angleOf([digits, side]: string[], sides: string[], limit: number): number | undefined {
  const value = numberIn(digits) ?? -1;
  const degrees = Math.floor(value / 100) + (value % 100) / 60;
  if (value < 0 || value % 100 >= 60 || degrees > limit || !sides.includes(side!)) return undefined;
  return scaled(degrees, side === sides[0] ? 1 : -1);
}

function timeOf(rmc: string[]): string | undefined {
  const parts = /^(\d\d)(\d\d)(\d\d) (\d\d)(\d\d)(\d\d(?:\.\d+)?)$/.exec(`${rmc[9]} ${rmc[1]}`);
  if (!parts) return undefined;
  const [, day, month, year, hour, minute, second] = parts;
  const century = Number(year) < 80 ? 20 : 19;
  const time = new Date(`${century}${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString();
}

/** It has no values unless all of the sentences say that the position was measured. */
function reportOf(epoch: Epoch): Report {
  const { GGA: gga, RMC: rmc, GLL: gll } = epoch;
  const isValid = (status = '', mode = '') => /^[AD]$/.test(status) && !/^[NE]$/.test(mode);
  if (gga && NOT_MEASURED.includes(numberIn(gga[6]) ?? 0)) return {};
  // Some receivers claim a fix before they have any satellite.
  if (numberIn(gga?.[7]) === 0) return {};
  if ((rmc && !isValid(rmc[2], rmc[12])) || (gll && !isValid(gll[6], gll[7]))) return {};
  const kind = gga ? 'GGA' : rmc ? 'RMC' : 'GLL';
  const position = epoch[kind]!.slice(LAYOUTS[kind][1]);
  const latitude = angleOf(position, ['N', 'S'], 90);
  const longitude = angleOf(position.slice(2), ['E', 'W'], 180);
  if (latitude === undefined || longitude === undefined) return {};
  return {
    latitude,
    longitude,
    altitude: numberIn(gga?.[9]),
    speed: scaled(numberIn(rmc?.[7]), KNOT),
    course: numberIn(rmc?.[8]),
    satellites: numberIn(gga?.[7]),
    hdop: numberIn(gga?.[8]),
    time: rmc && timeOf(rmc),
  };
}

/**
 * An epoch is whole once it has GGA and RMC. From a receiver that lacks one of them, it is whole
 * when the next begins, unless it is the first, whose start may have been missed.
 */
function newDecoder(): Decoder {
  let epoch: Epoch = {};
  let epochTime: number | undefined;
  let epochs = 0;
  const hasBoth = () => epoch.GGA && epoch.RMC;
  return (frame) => {
    const fields = frame.toString('latin1', 1, frame.lastIndexOf('*')).split(',');
    // Makers' own sentences begin with P, as Garmin's PGRMC does.
    const kind = /^[^P].(GGA|RMC|GLL)$/.exec(fields[0]!)?.[1] as Kind | undefined;
    if (!kind) return undefined;
    const time = numberIn(fields[LAYOUTS[kind][0]]);
    let ended: Report | undefined;
    // GLL may give the time of a fix less exactly, so it only counts where it is all there is.
    if (kind === 'GLL' && (epoch.GGA ?? epoch.RMC)) return undefined;
    if (epochs === 0 || time !== epochTime || epoch[kind]) {
      const isAside = epoch.GLL && kind !== 'GLL';
      if (epochs > 1 && !hasBoth() && !isAside) ended = reportOf(epoch);
      [epoch, epochTime] = [{}, time];
      epochs = isAside ? 1 : epochs + 1;
    }
    epoch[kind] = fields;
    return hasBoth() ? reportOf(epoch) : ended;
  };
}

export const NMEA: TelegramProtocol = { baudRate: 9600, timeout: 8000, frameLength, newDecoder };

export const nmea = defineChip({
  name: 'nmea',
  aliases: ['gps', 'neo-6m', 'neo-m8n'],
  title: 'GPS or other satellite receiver, for position and speed',
  evidence: 'capture',
  sources: ['gpsd drivers/driver_nmea0183.c', 'gpsd test/daemon'],
  notes: ['Most modules need 9600 baud. Nothing is sent while the receiver has no fix.'],
  hints: { CORRUPT: 'Some receivers use 4800, 38400 or 115200 baud, and GGA or RMC must be on' },
  ...talker({
    latitude: [{ unit: '°' }, 1e-7],
    longitude: [{ unit: '°' }, 1e-7],
    altitude: [STANDARD.altitude, 0.1],
    speed: [{ unit: 'm/s', deviceClass: 'speed' }, 0.01],
    course: [{ unit: '°' }, 0.1],
    satellites: [{ unit: '' }],
    hdop: [{ unit: '' }],
    time: [{ unit: '', kind: 'text' }],
  }),

  async read(io) {
    const report = await nextReport(io, NMEA);
    if (report.latitude !== undefined) return report;
    throw warmingUp('It has no fix. Give its antenna a clear view of the sky, and a few minutes');
  },
});

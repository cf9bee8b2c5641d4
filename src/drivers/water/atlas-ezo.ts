import { HardwareError } from '../../core/errors';
import { choice, decimal, required, text, type Fields } from '../../core/fields';
import { defineChip, defineCommand, type Chip, type Command } from '../chip';
import { wrongChip } from '../chip-errors';
import type { ChipIo } from '../chip-io';
import { STANDARD, type Quantity } from '../quantities';
import { ask, askList, LONG, numbersIn, quietSerial, resembles, SHORT } from './ezo-protocol';

interface Circuit {
  /** As the circuit names itself, in lower case. */
  kind: string;
  measures: string;
  address: number;
  evidence: Chip['evidence'];
  /** In the order of its reply, each with its step. */
  values: Record<string, [Quantity, step: number]>;
  /** The outputs that must be on or off for that reply. The circuit stores them for good. */
  outputs?: Record<string, boolean>;
  /** Whether it corrects for the temperature of the water. */
  compensates?: boolean;
  /** What can come between "Cal" and the value. */
  calibrationPoints?: readonly string[];
}

/** What the temperature circuit reads with no probe. */
const NO_PROBE = -1023;

const waterTemperature = (hint: string) =>
  decimal('Water temperature', undefined, { min: -5, max: 150, unit: '°C', hint });

/** Changes only what differs, since each change wears its memory. */
async function chooseOutputs(io: ChipIo, { kind, outputs }: Circuit): Promise<void> {
  if (kind === 'rtd' && (await askList(io, 'S,?'))[0] !== 'c') await ask(io, 'S,c', SHORT);
  if (!outputs) return;
  const enabled = await askList(io, 'O,?');
  for (const [output, isWanted] of Object.entries(outputs)) {
    if (enabled.includes(output.toLowerCase()) === isWanted) continue;
    await ask(io, `O,${output},${Number(isWanted)}`, SHORT);
  }
}

/** Over I2C one command does both, so that no power loss can come between them. */
async function measureAt(io: ChipIo, temperature: number | undefined): Promise<number[]> {
  const isCombined = temperature !== undefined && !io.buses.link;
  if (temperature !== undefined && !isCombined) await ask(io, `T,${temperature}`, SHORT);
  return numbersIn(await ask(io, isCombined ? `RT,${temperature}` : 'R', LONG));
}

function commandsOf({ compensates, calibrationPoints }: Circuit): Record<string, Command> {
  const compensate = defineCommand({
    label: 'Set the water temperature',
    takesReading: true,
    fields: {
      temperature: required(waterTemperature('The circuit keeps it until it loses power.')),
    },
    async run(io, { temperature }) {
      await ask(io, `T,${temperature.toFixed(2)}`, SHORT);
      return { temperature };
    },
  });
  const calibrate = defineCommand({
    label: 'Calibrate in a known solution',
    fields: {
      value: required(decimal('Value of the solution', undefined, { min: -2000, max: 1e6 })),
      ...((calibrationPoints?.length ?? 0) > 0 && {
        point: choice('Point', calibrationPoints!, calibrationPoints![0]!),
      }),
    },
    async run(io, { point, value }) {
      const parts = point === undefined || point === 'single' ? [value] : [point, value];
      await ask(io, ['Cal', ...(parts as string[])].join(), LONG);
      return { points: Number((await askList(io, 'Cal,?'))[0]) };
    },
  });
  const send = defineCommand({
    label: 'Send a command from its datasheet',
    fields: { text: required(text('Command', undefined, { placeholder: 'Cal,?' })) },
    run(io, values) {
      io.forgetSetUp();
      return ask(io, values.text, LONG);
    },
  });
  return { ...(compensates && { compensate }), ...(calibrationPoints && { calibrate }), send };
}

function circuit(spec: Circuit, name = `ezo-${spec.kind}`, aliases: string[] = []) {
  const values = Object.entries(spec.values);
  const settings: Fields = spec.compensates
    ? {
        waterTemperature: waterTemperature(
          'Leave this blank to use the temperature that the command "compensate" last set, or else its own default.',
        ),
      }
    : {};
  return defineChip({
    name,
    aliases,
    title: `Atlas Scientific EZO circuit for ${spec.measures}`,
    buses: ['i2c', 'link'],
    addresses: [spec.address],
    evidence: spec.evidence,
    sources: [
      'Atlas-Scientific/Ezo_I2c_lib',
      'Mycodo inputs/atlas_*.py',
      'Linux drivers/iio/chemical/atlas-ezo-sensor.c',
    ],
    notes: [
      'An EZO circuit comes in serial mode at 9600 baud, with a green light. Its datasheet shows how to switch it to I2C, with a blue light. In serial mode, the readings that it sends by itself are switched off.',
      'The command `send` passes on any command of its datasheet, such as `Cal,dry` or `Cal,clear`, and gives the answer.',
    ],
    settings,
    quantities: Object.fromEntries(values.map(([quantity, [declared]]) => [quantity, declared])),
    resolution: () => Object.fromEntries(values.map(([quantity, [, step]]) => [quantity, step])),
    commands: commandsOf(spec),
    resembles,

    async identify(io) {
      await quietSerial(io);
      // Older firmware writes "D.O.".
      const kind = (await askList(io, 'i'))[0]?.replaceAll('.', '') ?? '';
      if (kind === spec.kind) return;
      const other = /^\w{1,4}$/.test(kind) ? `an EZO-${kind.toUpperCase()}` : 'no EZO circuit';
      throw wrongChip(`it is ${other}. Check the choice of chip and the address`);
    },

    setUp: (io) => chooseOutputs(io, spec),

    async read(io, { waterTemperature }) {
      const measure = () => measureAt(io, waterTemperature as number | undefined);
      let numbers = await measure();
      if (numbers.length !== values.length) {
        await chooseOutputs(io, spec);
        numbers = await measure();
      }
      if (numbers.length !== values.length) {
        const message = `it sent ${numbers.length} values, not ${values.length}. Check its output settings`;
        throw new HardwareError('CORRUPT', message, 'wrong outputs');
      }
      if (spec.kind === 'rtd' && numbers[0] === NO_PROBE) {
        throw new HardwareError('CORRUPT', 'it has no probe. Check the connector', 'no probe');
      }
      return Object.fromEntries(values.map(([quantity], at) => [quantity, numbers[at]]));
    },
  });
}

export const atlasEzo = [
  circuit(
    {
      kind: 'ph',
      measures: 'the pH of water',
      address: 0x63,
      evidence: 'reference',
      values: { ph: [{ unit: '', deviceClass: 'ph' }, 0.001] },
      compensates: true,
      calibrationPoints: ['mid', 'low', 'high'],
    },
    'atlas-ezo',
    ['ezo-ph'],
  ),
  circuit({
    kind: 'ec',
    measures: 'the conductivity and salinity of water',
    address: 0x64,
    evidence: 'reference',
    values: {
      conductivity: [{ unit: 'µS/cm', deviceClass: 'conductivity' }, 0.01],
      dissolvedSolids: [{ unit: 'ppm' }, 1],
      salinity: [{ unit: 'PSU' }, 0.01],
    },
    outputs: { EC: true, TDS: true, S: true, SG: false },
    compensates: true,
    calibrationPoints: ['single', 'low', 'high'],
  }),
  circuit({
    kind: 'do',
    measures: 'dissolved oxygen in water',
    address: 0x61,
    evidence: 'reference',
    values: { dissolvedOxygen: [{ unit: 'mg/L' }, 0.01] },
    outputs: { mg: true, '%': false },
    compensates: true,
  }),
  circuit({
    kind: 'orp',
    measures: 'the redox potential of water',
    address: 0x62,
    evidence: 'reference',
    values: { redoxPotential: [{ unit: 'mV', deviceClass: 'voltage' }, 0.1] },
    calibrationPoints: [],
  }),
  circuit({
    kind: 'rtd',
    measures: 'the temperature of water',
    address: 0x66,
    evidence: 'reference',
    values: { temperature: [STANDARD.temperature, 0.001] },
    calibrationPoints: [],
  }),
  circuit({
    kind: 'co2',
    measures: 'CO₂ in air',
    address: 0x69,
    evidence: 'kernel',
    values: { co2: [STANDARD.co2, 1] },
  }),
  circuit({
    kind: 'o2',
    measures: 'oxygen in air',
    address: 0x6c,
    evidence: 'kernel',
    values: { oxygen: [{ unit: '%' }, 0.01] },
    outputs: { '%': true, PPT: false },
  }),
  circuit({
    kind: 'hum',
    measures: 'humidity and temperature',
    address: 0x6f,
    evidence: 'kernel',
    values: { humidity: [STANDARD.humidity, 0.01], temperature: [STANDARD.temperature, 0.01] },
    outputs: { HUM: true, T: true, Dew: false },
  }),
];

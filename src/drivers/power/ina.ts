// The INA226, INA260 and INA3221 share the layout of their configuration register.
import { choice, decimal } from '../../core/fields';
import { addressRange, defineChip, type Chip, type Measurement } from '../chip';
import type { ChipIo } from '../chip-io';
import { STANDARD, standard } from '../quantities';

const CONFIG = 0x00;
const MAKER_ID = 0xfe;
const DIE_ID = 0xff;
const TEXAS_INSTRUMENTS = 0x5449;
/** Silergy's SQ52201 is on many boards sold as an INA226. */
const SILERGY = 0x190f;
/** Shunt and bus once, for 1.1 ms each. */
const MEASURE_BOTH_ONCE = 0x0123;
const SAMPLE_TIME = 2.2;
/** In the order of their codes. */
const SAMPLES = [1, 4, 16, 64, 128, 256];

/** The bits at the top of the configuration, and where the flag for a new result is. */
interface Layout {
  top: number;
  channels: number;
  flags: number;
  ready: number;
}
const INA226: Layout = { top: 0x4000, channels: 1, flags: 0x06, ready: 0x0008 };
const INA260: Layout = { ...INA226, top: 0x6000 };
const INA3221: Layout = { top: 0x7000, channels: 3, flags: 0x0f, ready: 0x0001 };

const samples = choice('Samples averaged', SAMPLES, 16, {
  hint: 'More samples give a steadier reading, and take 2.2 ms each for each channel.',
});
const shuntField = (label: string) =>
  decimal(label, 0.1, {
    min: 0.00001,
    unit: 'Ω',
    hint: 'It is printed on the large resistor: R100 is 0.1, R010 is 0.01 and R002 is 0.002.',
  });

const wordAt = async (io: ChipIo, register: number) =>
  (await io.readRegisters(register, 2)).readInt16BE();

async function identifyDie(io: ChipIo, die: number): Promise<void> {
  await io.expectId(MAKER_ID, [TEXAS_INSTRUMENTS], 2);
  await io.expectId(DIE_ID, [die], 2, 0xfff0);
}

/** Gives each channel's shunt and bus registers. */
async function convert(io: ChipIo, layout: Layout, averaged: number) {
  const config = layout.top | (SAMPLES.indexOf(averaged) << 9) | MEASURE_BOTH_ONCE;
  const time = layout.channels * averaged * SAMPLE_TIME;
  await io.configure(CONFIG, [config >> 8, config & 0xff], [0x0f, 0xff]);
  await io.sleep(time);
  const isReady = async () => ((await wordAt(io, layout.flags)) & layout.ready) !== 0;
  await io.waitFor(isReady, 50 + time / 4, 4);
  const results = [];
  for (let channel = 0; channel < layout.channels; channel++) {
    const shunt = await wordAt(io, 1 + 2 * channel);
    results.push({ shunt, bus: await wordAt(io, 2 + 2 * channel) });
  }
  return results;
}

/** A shunt count at the end of its range stands for any larger current. */
function electrical(voltage: number, shunt: number, amperesPerCount: number): Measurement {
  if (Math.abs(shunt) >= 0x7ff8) return { voltage };
  const current = shunt * amperesPerCount;
  return { voltage, current, power: voltage * current };
}

/** The step of the power is that of the current at 1 V. */
const steps = (voltage: number, current: number) => ({ voltage, current, power: current });

const common = { buses: ['i2c'], addresses: addressRange(0x40, 0x4f) } satisfies Partial<Chip>;

export const ina226 = defineChip({
  ...common,
  name: 'ina226',
  title: 'Texas Instruments voltage, current and power monitor, up to 36 V',
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/ina2xx.c', 'ESPHome ina226', 'RobTillaart/INA226'],
  notes: [
    'The voltage is that of the VBUS pin, which most boards leave for you to connect.',
    'It measures up to 81.9 mV across the shunt, which is only 0.82 A with the usual 0.1 Ω. Beyond that, current and power are left out.',
    'Owners of cheap boards report voltages that are up to 5 % too high. Compare yours with a meter.',
  ],
  settings: { shuntOhms: shuntField('Shunt'), samples },
  quantities: { ...standard('voltage', 'current', 'power'), shuntVoltage: STANDARD.voltage },
  resolution: ({ shuntOhms }) => ({ ...steps(0.00125, 2.5e-6 / shuntOhms), shuntVoltage: 2.5e-6 }),

  async identify(io) {
    const maker = await io.expectId(MAKER_ID, [TEXAS_INSTRUMENTS, SILERGY], 2);
    if (maker !== SILERGY) await identifyDie(io, 0x2260);
  },

  async read(io, { shuntOhms, samples }) {
    const { shunt, bus } = (await convert(io, INA226, samples))[0]!;
    const values = electrical(bus / 800, shunt, 2.5e-6 / shuntOhms);
    return { ...values, shuntVoltage: values.current && values.current * shuntOhms };
  },
});

export const ina260 = defineChip({
  ...common,
  name: 'ina260',
  title: 'Texas Instruments voltage, current and power monitor with its own shunt',
  evidence: 'reference',
  sources: ['ESPHome ina260', 'adafruit/Adafruit_CircuitPython_INA260'],
  settings: { samples },
  quantities: standard('voltage', 'current', 'power'),
  resolution: () => steps(0.00125, 0.00125),
  identify: (io) => identifyDie(io, 0x2270),

  async read(io, { samples }) {
    const { shunt, bus } = (await convert(io, INA260, samples))[0]!;
    return electrical(bus / 800, shunt, 0.00125);
  },
});

/** Joins the values of the channels, as voltage1, current1, power1, voltage2 and so on. */
function numbered<T>(channels: Readonly<Record<string, T>>[]): Record<string, T> {
  return Object.fromEntries(
    channels.flatMap((values, index) =>
      Object.entries(values).map(([name, value]) => [`${name}${index + 1}`, value]),
    ),
  );
}

export const ina3221 = defineChip({
  ...common,
  name: 'ina3221',
  title: 'Texas Instruments voltage, current and power monitor with 3 channels',
  addresses: addressRange(0x40, 0x43),
  evidence: 'kernel',
  sources: ['Linux drivers/hwmon/ina3221.c', 'ESPHome ina3221'],
  notes: [
    'Some boards join the supply side of all three channels, so that they show one voltage until you cut those tracks.',
    'It measures up to 163.8 mV across a shunt, which is 1.64 A with the usual 0.1 Ω. Beyond that, the current and power of that channel are left out.',
  ],
  settings: {
    shuntOhms1: shuntField('Shunt of channel 1'),
    shuntOhms2: shuntField('Shunt of channel 2'),
    shuntOhms3: shuntField('Shunt of channel 3'),
    samples,
  },
  quantities: numbered([1, 2, 3].map(() => standard('voltage', 'current', 'power'))),
  resolution: ({ shuntOhms1, shuntOhms2, shuntOhms3 }) =>
    numbered([shuntOhms1, shuntOhms2, shuntOhms3].map((ohms) => steps(0.008, 40e-6 / ohms))),
  identify: (io) => identifyDie(io, 0x3220),

  // Its results are in steps of 8 counts.
  async read(io, { shuntOhms1, shuntOhms2, shuntOhms3, samples }) {
    const ohms = [shuntOhms1, shuntOhms2, shuntOhms3];
    const channels = await convert(io, INA3221, samples);
    return numbered(
      channels.map(({ shunt, bus }, index) => electrical(bus / 1000, shunt, 5e-6 / ohms[index]!)),
    );
  },
});

// Inkbird's models that advertise their values, after inkbird-ble.
import { nth } from '../quantities';
import { addressBytes } from './decoded';
import { all, any, bytesAt, celsius, int, lists, named, servicesUntold } from './layout';
import type { Layout, Model, Test } from './layout';

/** A model with no humidity sensor sends 0. */
const climate = (at: number, factor: number, battery: number): Layout => ({
  temperature: int('s16le', at, factor),
  humidity: int('u16le', at + 2, { factor, missing: [0] }),
  battery: int('u8', battery),
});

const holdsOwnAddress: Test = (data, { address }) => {
  const own = data.readUInt32LE(0) <= 2 && addressBytes(address);
  const sent = data.subarray(4, 10);
  return own ? own.equals(sent) || own.reverse().equals(sent) : false;
};

/** An empty socket reads -0.1 or -1 °C, according to the firmware. */
function grill(probes: number): Model {
  const values: Layout = {};
  for (let index = 0; index < probes; index++) {
    const read = int('s16le', 10 + 2 * index, { factor: 0.1, missing: [-1, -10] });
    values[nth('temperature', index + 1)] = read;
  }
  return {
    model: `iBBQ-${probes}`,
    lengths: [10 + 2 * probes],
    when: any(named(/[ix]bbq/i), holdsOwnAddress),
    values,
    limits: { temperature: [-60, 400] },
  };
}

const NEWER = { lengths: [18], values: climate(6, 0.1, 10) };
const IN_FAHRENHEIT = 0x02;

export const INKBIRD: readonly Model[] = [
  // These two send the temperature in place of a company id.
  { model: 'IBS-TH', lengths: [9], when: named(/^sps$/i), values: climate(0, 0.01, 7) },
  { model: 'IBS-TH2', lengths: [9], when: named(/^tps$/i), values: climate(0, 0.01, 7) },
  { ...NEWER, model: (name) => name, when: named(/^(IBS-P02B|ITH-(11|13|21)-B)$/i) },
  {
    ...NEWER,
    model: 'ITH',
    when: all(bytesAt(0, '4924'), bytesAt(15, '000000'), any(lists('fff0'), servicesUntold)),
  },
  {
    model: 'IAM-T2',
    lengths: [17],
    when: bytesAt(0, '54320062'),
    values: {
      temperature(data) {
        const degrees = data.readInt16BE(10) / 10;
        return data.readUInt8(9) & IN_FAHRENHEIT ? celsius(degrees) : degrees;
      },
      humidity: int('u16be', 12, 0.1),
      co2: int('u16be', 14),
    },
  },
  ...[1, 2, 4, 6].map(grill),
];

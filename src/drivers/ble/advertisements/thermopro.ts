// ThermoPro's models, after thermopro-ble. They send no company id, so only the name tells.
import { clamp } from '../../../core/numbers';
import { nth } from '../quantities';
import { all, bits, bytesAt, celsius, coded, int, mapped, named, only } from './layout';
import type { Layout, Model, Read } from './layout';

const model = (name: string) => /^TP\w+/.exec(name)?.[0];
const hasMeasured = (data: Buffer) => data.readUIntLE(1, 3) !== 0xffffff;

/** thermopro-ble's fit of the charge to the cell's millivolts. */
const charge = mapped(int('u16le', 3), (millivolts) =>
  Math.round(clamp(52.317286 * Math.tanh(millivolts / 273.624278 - 8.764854) + 51.06925, 0, 100)),
);

const raised = (at: number) => int('u16le', at, { offset: -30 });
/** The same 30 °C too high, but in Fahrenheit. */
const raisedFahrenheit = (read: Read) => mapped(read, (degrees) => celsius(degrees - 54));
const float = (at: number) => raisedFahrenheit((data) => data.readFloatLE(at));

/** The first byte counts the probes from 0. */
function spikes(lengths: number[], name: RegExp, layout: (probe: number) => Layout): Model[] {
  return [1, 2, 3, 4].map((probe) => ({
    model,
    lengths,
    when: all(bytesAt(0, `0${probe - 1}`), named(name)),
    values: { ...layout(probe), [nth('battery', probe)]: charge },
    limits: { [nth('temperature', probe)]: [-30, 600] as const },
  }));
}

export const THERMOPRO: readonly Model[] = [
  {
    model,
    lengths: [6, 7],
    when: named(/^TP3[59]/),
    values: {
      temperature: only(hasMeasured, int('s16le', 1, 0.1)),
      humidity: only(hasMeasured, int('u8', 3)),
      // It tells only empty, half and full.
      battery: coded(bits(4, 0x03), [1, 50, 100]),
    },
  },
  ...spikes([7, 13], /^TP9[67]/, (probe) => ({
    [nth('temperature', probe)]: raised(1),
    [nth('ambientTemperature', probe)]: raised(5),
  })),
  ...spikes([23], /^TP97/, (probe) => ({
    [nth('temperature', probe)]: float(5),
    [nth('centreTemperature', probe)]: float(9),
    [nth('endTemperature', probe)]: float(13),
    [nth('ambientTemperature', probe)]: raisedFahrenheit(int('u16le', 1)),
  })),
];

import {
  choice,
  connection,
  data,
  duration,
  parseArray,
  parseObject,
  parseText,
  required,
  type Raw,
} from '../../../core/fields';
import { isBlank } from '../../../core/numbers';
import { namesOf } from '../../../drivers/chip';
import expanders from '../../../drivers/expanders';
import type { WiredEntry } from '../../../simulator/gpio/bench';
import { parseLine, parseLines } from '../../../transports/gpio/gpio';
import { devicePath, i2cAddress, parseSimulatedValues } from '../../shared/bus-fields';
import { FIRMATA_LABEL, firmataLink, simulatedBoard } from '../../firmata/firmata-fields';
import { gpioLine } from '../line-fields';
import { appearanceOf } from '../../shared/appearance';
import { findPart } from '../../shared/part-fields';

function parseWiring(value: unknown): WiredEntry['lines'] {
  if (isBlank(value)) return undefined;
  if (typeof value !== 'object' || Array.isArray(value)) return parseLines(value, 'lines');
  const pins = Object.entries(parseObject(value, 'lines'));
  return Object.fromEntries(pins.map(([pin, line]) => [pin, parseLine(line, pin)]));
}

function parseWiredChips(value: unknown, name: string): WiredEntry[] {
  return parseArray(value, name).map((item) => {
    const { chip, lines, line, address, values } = parseObject(item, 'A simulated chip');
    return {
      chip: parseText(chip, 'chip').toLowerCase(),
      lines: parseWiring(lines ?? line ?? address),
      values: parseSimulatedValues(values),
    };
  });
}

const onExpander = { when: { backend: ['expander'] } };

export const findExpander = (name: unknown) => findPart(expanders, name);

function reachedBy(bus: 'i2c' | 'spi') {
  return { when: ({ chip }: Raw) => findExpander(chip)?.buses.includes(bus) ?? false };
}

const hasInputs = ({ backend, chip }: Raw) =>
  backend === 'expander' && !findExpander(chip)?.outputsOnly;

const form = {
  backend: choice('Backend', ['linux', 'simulated', 'firmata', 'expander'], 'linux', {
    labels: {
      linux: "This computer's own pins (Linux)",
      simulated: 'Simulated, with no hardware',
      firmata: FIRMATA_LABEL,
      expander: 'An expander chip on I2C or SPI',
    },
  }),
  path: devicePath('Chip', '/dev/gpiochip', '0', {
    when: { backend: ['linux'] },
    find: 'gpio-chips',
    hint: "The chip's path, number or label. On a Raspberry Pi, /dev/gpiochip0 always means the header's pins. The search button lists the chips of this computer.",
  }),
  link: firmataLink,
  chip: required(choice('Expander', expanders.flatMap(namesOf), undefined, onExpander)),
  bus: required(connection('I2C bus', 'hw-i2c', reachedBy('i2c'))),
  spi: required(connection('SPI device', 'hw-spi', reachedBy('spi'))),
  address: i2cAddress({
    when: hasInputs,
    perMessage: false,
    placeholder: '0x20',
    hint: 'On SPI, give the number from 0 to 7 that its address pins are set to.',
  }),
  gpio: connection('Interrupt on', 'hw-gpio', {
    when: hasInputs,
    hint: "If the expander's INT pin is wired up, choose the GPIO chip that it goes to. Otherwise its inputs are read over and over.",
  }),
  interruptLine: required(gpioLine('Interrupt line', { when: ({ gpio }) => Boolean(gpio) })),
  pollInterval: duration('Read inputs every', 20, {
    min: 1,
    max: 60_000,
    when: (earlier) => hasInputs(earlier) && !earlier.gpio,
  }),
  chips: data('Simulated chips', [], parseWiredChips, {
    when: { backend: ['simulated'] },
    widget: 'simulated-chips',
    hint: 'A jumper joins two lines, so that an input follows an output.',
  }),
};

export default form;

export const appearance = appearanceOf(form, {
  group: 'config',
  title: 'GPIO chip',
  manual: 'gpio-spi.md',
  simulated: simulatedBoard,
  describe: ({ backend, path, chip }) =>
    backend === 'linux' ? path : backend === 'expander' ? chip : backend,
});

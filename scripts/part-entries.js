// The text of docs/parts.md: an entry for each popular part, made from its declaration.
const prettier = require('prettier');
const { parseFields } = require('../src/core/fields');
const { hex } = require('../src/core/numbers');
const { CHIPS_BY_KIND, parseChip } = require('../src/drivers/catalogue');
const { anchorOf } = require('./manual');
const { addressRanges, code, table } = require('./markdown');
const { sourceOf } = require('./sources');

/** The parts that other projects' catalogues list most often. */
const POPULAR = `ads1115 aht10 aht20 bh1750 bme280 bme680 bmp180 bmp280 ccs811 dht22 dps310 ds18b20
  ens160 hc-sr04 hd44780 hmc5883l htu21d hx711 ina219 lm75 ltr390 max17043 mcp23017 mcp3008 mcp9808
  mh-z19 mlx90614 mpu6050 pca9685 pcf8574 pms5003 qmc5883l scd30 scd4x sen5x sgp30 sht31 sht4x shtc3
  si7021 ssd1306 tsl2561 tsl2591 veml7700 vl53l0x vl53l1x ws2812`.split(/\s+/);

const INTRODUCTION = `# Popular parts

<!-- This page is written by npm run docs. -->

Each entry says how to wire a part, how to set its node up, and what it gives. [The catalogue](devices.md) lists all the other parts, and [the recipes](recipes.md) go through whole jobs. A sensor node from the palette starts by sending one value, and gives pressure in hPa. Its **Send** and **Pressure in** fields change that.

Switch the computer off before you wire anything. The pins are those of a Raspberry Pi's header, which take no more than 3.3 V. Connect the part's GND to pin 6, and its supply to 3.3 V on pin 1, unless its notes or its board ask for 5 V, which is on pin 2. [Set-up](setup.md) says how to switch each bus on.`;

/** For each bus, the property that names its config node, and its usual wiring. */
const BUSES = {
  i2c: {
    property: 'bus',
    wiring: ({ addresses: [usual, ...others] }) =>
      `**On I2C**, wire SDA to GPIO2 (pin 3) and SCL to GPIO3 (pin 5). The node looks for it at ${hex(usual)}` +
      (others.length ? `, and it can also be at ${addressRanges(others)}.` : '.'),
  },
  spi: {
    property: 'spi',
    wiring: () =>
      '**On SPI**, wire its data input to MOSI (pin 19), its data output to MISO (pin 21), its clock to SCLK (pin 23) and its chip select to CE0 (pin 24). That is `/dev/spidev0.0`.',
  },
  gpio: {
    property: 'gpio',
    wiring({ settings }) {
      const lines = Object.values(settings).filter(({ find }) => find === 'gpio-lines');
      const usual = lines.map((line) => `its ${line.label.toLowerCase()} to GPIO${line.default}`);
      return lines.length
        ? `**On GPIO**, wire ${usual.join(' and ')}. The settings can name other lines.`
        : '**On GPIO**, use any free lines, and name them in the dialog.';
    },
  },
  onewire: {
    property: 'onewire',
    wiring: () =>
      '**On 1-Wire**, connect its data wire to GPIO4 (pin 7), with one 4.7 kΩ resistor between that pin and 3.3 V.',
  },
  link: {
    property: 'link',
    wiring: () =>
      '**On a serial port**, wire its TX to RXD (pin 10) and its RX to TXD (pin 8), or use a USB adapter. [Parts on a serial port](buses.md#parts-on-a-serial-port) gives the baud rate.',
  },
};

const EXPANDER = { type: 'hw-gpio', backend: 'expander' };

/** Where a part differs from a sensor with its bus's usual wiring. */
const EXCEPTIONS = {
  hd44780: { node: { type: 'hw-lcd' } },
  hx711: { spi: '**On SPI**, it uses only MOSI (pin 19) and MISO (pin 21), as its notes explain.' },
  mcp23017: { node: { ...EXPANDER, chip: 'mcp23017' } },
  pca9685: { node: { type: 'hw-pwm', backend: 'pca9685' } },
  pcf8574: { node: { ...EXPANDER, chip: 'pcf8574' } },
  ssd1306: {
    node: { type: 'hw-display', chip: 'ssd1306' },
    spi: '**On SPI**, wire its data input to MOSI (pin 19), its clock to SCLK (pin 23), its chip select to CE0 (pin 24), and DC and RST to free GPIO lines.',
  },
  ws2812: {
    node: { type: 'hw-led-strip' },
    spi: '**On SPI**, wire only its data input, to MOSI (pin 19). Power the strip from a supply of its own, and join the grounds.',
  },
};

/** The node's own form checks it, so that no entry can show a set-up that would be refused. */
function smallestSetUp(name, chip) {
  const node = EXCEPTIONS[name]?.node ?? { type: 'sensor-read', chip: name, interval: '10 s' };
  const { default: form, appearance } = require(sourceOf(node.type, 'form.ts'));
  const { property } = BUSES[chip.buses[0]];
  const properties = { ...node, [property]: `<id of the ${form[property].nodeTypes[0]} node>` };
  parseFields(form, properties);
  const isConfig = appearance.group === 'config';
  const choices = Object.keys(node)
    .filter((key) => key !== 'type')
    .map((key) => {
      const wanted = key === 'chip' ? chip.name : node[key];
      const shown = key === 'backend' ? labelOf(form[key], wanted) : wanted;
      return `**${form[key].label}** to _${shown}_`;
    });
  const link = `[**${appearance.title}**](${appearance.manual})`;
  const steps = [
    isConfig ? `In a node that needs one, add a ${link} config node.` : `Drag in ${link}.`,
    choices.length ? `Set ${choices.join(', and ')}.` : '',
    `Choose or add its **${form[property].label}**. In a flow file, that is:`,
  ];
  return `${steps.join(' ')}\n\n\`\`\`json\n${JSON.stringify(properties)}\n\`\`\``;
}

const labelOf = ({ choices }, value) => choices?.find((one) => one.value === value)?.label ?? value;
const withUnit = (value, { unit }) => [value, unit].join(' ').trim();

function allowed(field) {
  const { kind, choices, min, max } = field;
  if (kind === 'flag') return '`true`, `false`';
  if (choices) return withUnit(choices.map(({ value }) => code(value)).join(', '), field);
  if (min !== undefined && max !== undefined) return withUnit(`${min} to ${max}`, field);
  return min === undefined ? '' : withUnit(`At least ${min}`, field);
}

function settingRow([name, field]) {
  const usual =
    field.default === undefined ? field.placeholder : withUnit(code(field.default), field);
  return [field.label, code(name), usual ?? '', allowed(field), field.hint ?? ''];
}

function entry(name) {
  const chip = parseChip(name);
  const others = [chip.name, ...(chip.aliases ?? [])].filter((other) => other !== name);
  const values = Object.entries(chip.quantities).map(([value, { unit }]) =>
    unit ? `${code(value)} in ${unit}` : code(value),
  );
  const settings = Object.entries(chip.settings).map(settingRow);
  const commands = Object.entries(chip.commands ?? {}).map(
    ([command, { label }]) => `${code(command)} (${label})`,
  );
  return [
    `## ${name.toUpperCase()}`,
    `${chip.title}.${others.length ? ` This entry also holds for ${others.map(code).join(', ')}.` : ''}`,
    chip.buses.map((bus) => `- ${EXCEPTIONS[name]?.[bus] ?? BUSES[bus].wiring(chip)}`).join('\n'),
    smallestSetUp(name, chip),
    values.length && `It gives ${new Intl.ListFormat('en-GB').format(values)}.`,
    settings.length && table(['Setting', 'In `settings`', 'Default', 'Takes', 'Hint'], settings),
    commands.length && `The device control node runs its commands: ${commands.join(', ')}.`,
    ...(chip.notes ?? []),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function contents() {
  const link = (name) => `[${name.toUpperCase()}](#${anchorOf(name)})`;
  const rows = Object.entries(CHIPS_BY_KIND).flatMap(([kind, chips]) => {
    const names = POPULAR.filter((name) => chips.includes(parseChip(name)));
    return names.length ? [[kind, names.map(link).join(', ')]] : [];
  });
  return table(['Kind', 'Parts'], rows);
}

function partsDoc() {
  const text = [INTRODUCTION, contents(), ...POPULAR.map(entry)].join('\n\n');
  return prettier.format(text, { parser: 'markdown', printWidth: 100 });
}

module.exports = { partsDoc };

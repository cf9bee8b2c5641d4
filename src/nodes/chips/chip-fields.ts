// How a form names a chip from the catalogue, and the bus that it is on.
import { connection, parsed, required, type Field, type Fields, type Raw } from '../../core/fields';
import { hex } from '../../core/numbers';
import { CHIPS, findChip, parseChip } from '../../drivers/catalogue';
import type { BusKind, Chip } from '../../drivers/chip';
import { CUSTOM } from '../../drivers/declared-chip';
import { FIRMATA_LINKS } from '../firmata/firmata-fields';
import { i2cAddress } from '../shared/bus-fields';

const isCustom = ({ chip }: Raw) => chip === CUSTOM;
const on = (kind: BusKind) => (earlier: Raw) =>
  (isCustom(earlier) ? ['i2c', 'spi'] : findChip(earlier.chip)?.buses)?.includes(kind) ?? true;

/** Needed when the chip has no other kind of bus. */
function busField(label: string, kind: BusKind, types = [`hw-${kind}`]): Field<string | undefined> {
  const isNeeded = ({ chip }: Raw) => findChip(chip)?.buses.length === 1;
  return { ...connection(label, types, { when: on(kind) }), requiredIf: isNeeded };
}

/** For nodes that work with any chip that `offered` accepts. */
export function anyChipFields(offered: (chip: Chip) => boolean) {
  const chip: Field<string | undefined> = {
    ...parsed('Chip', undefined, (name) => parseChip(name).name, {
      perMessage: true,
      widget: 'chip',
    }),
    kind: 'choice',
    choices: CHIPS.filter(offered).map(({ name, title }) => ({
      value: name,
      label: `${name}: ${title}`,
    })),
  };
  return {
    chip,
    bus: busField('I2C bus', 'i2c'),
    spi: busField('SPI device', 'spi'),
    gpio: busField('GPIO chip', 'gpio'),
    onewire: busField('1-Wire bus', 'onewire'),
    link: {
      ...busField('Serial port', 'link', ['hw-serial', 'hw-tcp']),
      startsWith: ({ chip }: Raw) => (findChip(chip)?.speaksFirmata ? FIRMATA_LINKS : undefined),
    },
    address: i2cAddress({
      when: (earlier) => on('i2c')(earlier) && !earlier.spi,
      widget: 'i2c-scan',
    }),
  };
}

/** The same, for a node that also takes a chip which an `hw-chip` declares. */
export function anyOrDeclaredChipFields(offered: (chip: Chip) => boolean) {
  const { chip: listed, ...buses } = anyChipFields(offered);
  const chip: Field<string | undefined> = {
    ...listed,
    parse: (name, label) => (name === CUSTOM ? CUSTOM : listed.parse(name, label)),
    choices: [
      ...listed.choices!,
      { value: CUSTOM, label: 'custom: any other chip, which you declare' },
    ],
  };
  const declaration = connection('Declaration', 'hw-chip', {
    when: isCustom,
    requiredIf: isCustom,
    hint: "It lists the chip's registers, from its datasheet.",
  });
  return { chip, declaration, ...buses };
}

/** For a node made for one I2C chip, whose settings are the node's own properties. */
export function oneChipFields<F extends Fields, S>(chip: Chip<F, S>) {
  const settings = Object.entries(chip.settings).map(
    ([name, field]) => [name, { ...field, perMessage: true }] as const,
  );
  return {
    bus: required(connection('Bus', 'hw-i2c')),
    address: i2cAddress({ placeholder: hex(chip.addresses[0] ?? 0), widget: 'i2c-scan' }),
    ...(Object.fromEntries(settings) as unknown as F),
  };
}

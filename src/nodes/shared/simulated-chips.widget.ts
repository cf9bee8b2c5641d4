import type { Raw } from '../../core/fields';
import { hex } from '../../core/numbers';
import { findChip } from '../../drivers/catalogue';
import type { BusKind, Chip } from '../../drivers/chip';
import { chipGroups } from '../../editor/chip-choice';
import { element, option } from '../../editor/controls';
import type { Widget } from '../../editor/dialog';
import { editableTable, edited, formatPairs, parsePairs, textInput } from '../../editor/table';

/** A property of an entry that says where the chip is. */
interface Column {
  key: string;
  heading: string;
  placeholder(chip: Chip | undefined): string;
}

interface Table {
  columns: Column[];
  /** The chip of a new row. */
  first: string;
  /** Models that have no driver. */
  plain: string[];
}

const TABLES: Record<string, Table> = {
  i2c: {
    columns: [
      {
        key: 'address',
        heading: 'Address',
        placeholder: (chip) => hex(chip?.addresses[0] ?? 0x50),
      },
      { key: 'channel', heading: 'Mux channel', placeholder: () => 'none' },
    ],
    first: 'sht31',
    plain: ['memory'],
  },
  spi: { columns: [], first: 'memory', plain: ['memory'] },
  gpio: {
    columns: [{ key: 'lines', heading: 'Lines', placeholder: () => '4' }],
    first: 'jumper',
    plain: ['jumper'],
  },
  onewire: {
    columns: [{ key: 'id', heading: 'Id', placeholder: () => 'made up' }],
    first: 'ds18b20',
    plain: [],
  },
  link: { columns: [], first: 'pms5003', plain: [] },
};

const simulatedChips: Widget = ({ host, name: field, stored, dialog }) => {
  const type = field === 'i2cChips' ? 'i2c' : dialog.node.type.replace('hw-', '');
  const bus = (type in TABLES ? type : 'link') as BusKind;
  const { columns, first, plain } = TABLES[bus]!;

  function row(entry: Raw) {
    const name = findChip(entry.chip)?.name ?? String(entry.chip);
    const chip = element('select').append(
      chipGroups(
        ({ buses }) => buses.includes(bus),
        (one) => one.name,
      ),
      ...plain.map((one) => option(one)),
    );
    if (!chip.find('option').is((_, item) => $(item).val() === name)) chip.append(option(name));
    const places = columns.map((column) => {
      const place = entry[column.key];
      const shown = column.key === 'address' && typeof place === 'number' ? hex(place) : place;
      const input = textInput(shown).toggleClass('hw-narrow', column.key !== 'id');
      const read = () => (edited(input, shown) === shown ? place : edited(input, shown));
      return { ...column, input, read };
    });
    const values = textInput(formatPairs(entry.values));
    const showDefaults = () => {
      const chosen = findChip(chip.val());
      const [value] = Object.keys(chosen?.quantities ?? (bus === 'gpio' ? {} : { '0x00': 0 }));
      for (const place of places) place.input.attr('placeholder', place.placeholder(chosen));
      values.attr('placeholder', value ? `optional, as in ${value}=1` : '');
    };
    chip.val(name).on('change', showDefaults);
    showDefaults();
    return {
      cells: [chip, ...places.map(({ input }) => input), values],
      read(): Raw {
        const typedValues = String(values.val());
        return {
          ...entry,
          chip: chip.val() === name ? entry.chip : chip.val(),
          ...Object.fromEntries(places.map(({ key, read }) => [key, read()])),
          values:
            typedValues === formatPairs(entry.values) ? entry.values : parsePairs(typedValues),
        };
      },
    };
  }

  return editableTable(host, {
    headings: ['Chip', ...columns.map(({ heading }) => heading), 'Fixed values (the others drift)'],
    items: Array.isArray(stored) ? (stored as Raw[]) : [],
    blank: () => ({ chip: first }),
    row,
  });
};

export default simulatedChips;

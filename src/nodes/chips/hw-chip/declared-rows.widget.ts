import type { Fields, Raw } from '../../../core/fields';
import type { Widget } from '../../../editor/dialog';
import { captionedFields, editableTable } from '../../../editor/table';
import { VALUE_ROW, WRITE_ROW } from './row-fields';

/** A list whose rows each have several small fields, with a caption above each. */
const declaredRows: Widget = ({ host, name, stored }) => {
  const fields: Fields = name === 'values' ? VALUE_ROW : WRITE_ROW;

  function row(item: Raw) {
    const { box, read } = captionedFields(fields, item);
    return { cells: [box], read };
  }

  const items = Array.isArray(stored) ? (stored as Raw[]) : [];
  return editableTable(host, { headings: [], items, blank: () => ({}), row });
};

export default declaredRows;

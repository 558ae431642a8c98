// Neo4j's importer takes an id of several columns, each under the same heading.
import { rowsOf, type TableExport, withCells } from './reshaped.js';

export const compositeIds: TableExport = (table) => {
  const header = rowsOf(table)[0]?.cells ?? [];
  const groups = [/:START_ID\b/, /:END_ID\b/, /:ID\b/]
    .map((role) => [...header.keys()].filter((column) => role.test(header[column])))
    .filter(({ length }) => length > 1);
  if (groups.length === 0) return undefined;
  const joined = withCells(table, (cells) => {
    const isHeader = header.every((heading, column) => cells[column] === heading);
    for (const columns of groups) {
      const parts = columns.map((column) => cells[column]?.replace(/[%;]/g, encodeURIComponent));
      if (!isHeader) cells[columns[0]] = parts.every(Boolean) ? parts.join(';') : '';
      for (const column of columns.slice(1)) cells[column] = '';
    }
    return cells;
  });
  return { ...joined, home: undefined, notes: [...table.notes, 'an id has several columns'] };
};

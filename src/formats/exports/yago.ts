// YAGO's tables are Turtle with tabs: terms in angle brackets, and a dot at the end of each row.
import type { Row } from '../tables/table.js';
import { rowsOf, type TableExport, withCells } from './reshaped.js';

function endsInDot({ cells }: Row): boolean {
  const terms = cells.filter((cell) => cell !== '');
  return /^(<.*>|_:.*)$/.test(terms[0]) && /[>"\s]\.$|"@[\w-]+\.$/.test(terms.join(' '));
}

export const yago: TableExport = (table) => {
  const rows = rowsOf(table);
  // The first row may be a header.
  if (rows.length === 0 || !rows.slice(rows.length > 1 ? 1 : 0).every(endsInDot)) return undefined;
  const rowEnding = rows[rows.length - 1].cells.includes('.') ? '\t.' : ' .';
  return withCells({ ...table, rowEnding }, (cells) => {
    const last = cells.findLastIndex(Boolean);
    if (last >= 0) cells[last] = cells[last].replace(/\s*\.$/, '');
    return cells;
  });
};

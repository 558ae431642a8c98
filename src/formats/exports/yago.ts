// YAGO's tables are Turtle with tabs: terms in angle brackets, and a dot at the end of each row.
// Up to YAGO 3 they have no dot, but a fact's id or nothing in front, and a value as a number behind.
import type { Row } from '../tables/table.js';
import { rowsOf, type TableExport, withCells } from './reshaped.js';

function endsInDot({ cells }: Row): boolean {
  const terms = cells.filter((cell) => cell !== '');
  return /^(<.*>|_:.*)$/.test(terms[0]) && /[>"\s]\.$|"@[\w-]+\.$/.test(terms.join(' '));
}

function hasFactId({ cells: [id, head, relation, tail, number = '', ...rest] }: Row): boolean {
  return (
    /^(<id_.*>)?$/.test(id) &&
    [head, relation].every((term) => /^(<.*>|\w+:\S+)$/.test(term)) &&
    !!tail &&
    !Number.isNaN(Number(number)) &&
    !rest.some(Boolean)
  );
}

export const yago: TableExport = (table) => {
  const rows = rowsOf(table);
  if (rows.every(hasFactId) && rows.some(({ cells }) => /^<.*>$/.test(cells[2])))
    return withCells({ ...table, factColumns: [1, 2, 3] }, (cells) => cells.slice(0, 4));
  // The first row may be a header.
  if (rows.length === 0 || !rows.slice(rows.length > 1 ? 1 : 0).every(endsInDot)) return undefined;
  const rowEnding = rows[rows.length - 1].cells.includes('.') ? '\t.' : ' .';
  return withCells({ ...table, rowEnding }, (cells) => {
    const last = cells.findLastIndex(Boolean);
    if (last >= 0) cells[last] = cells[last].replace(/\s*\.$/, '');
    return cells;
  });
};

// Changes the rows of CSV or TSV in place.
import { excerpt, InputError } from '../../support/errors.js';
import { type RowEdit, writtenColumns } from '../changes/row-edit.js';
import { isNull, isQuoted, quote } from '../tables/table-cells.js';
import type { Table } from '../tables/table.js';
import { cutCsv, isPlainText, SEPARATORS, SPACED_CELL, type TextDialect } from '../tables/text-cells.js';
import { type Span, type Splice, spliced } from './splices.js';

/** Rows that show how the file quotes. */
const LOOKED_AT = 200;

export function editedTable(
  text: string,
  lineEnd: string,
  table: Table,
  dialect: TextDialect,
  edits: RowEdit[],
): string {
  // The scanner knows only `\n`. A lone `\r` becomes one, and that of `\r\n` a space, so that no position moves.
  const plain = text.replace(/\r\n?/g, (own) => (own.length > 1 ? ' \n' : '\n'));
  const starts = [0, 0];
  for (let at = plain.indexOf('\n'); at >= 0; at = plain.indexOf('\n', at + 1)) starts.push(at + 1);
  const separator = SEPARATORS[dialect.separator];
  const rowAt = (line: number): Span & { cells: Span[] } => cellsAt(plain, starts[line], dialect);
  const raw = ({ start, end }: Span): string => text.slice(start, end);
  const needsQuotes = (cell: string): boolean =>
    dialect.separator === 'tab'
      ? isQuoted(cell) && !dialect.keepsQuotes
      : cell.includes(separator) || /["\r\n]/.test(cell);
  const seen = table.sample
    .filter(({ line, isComment, cells }) => line > 0 && !isComment && cells.some(Boolean))
    .slice(1, LOOKED_AT)
    .map(({ line }) => rowAt(line).cells.map(raw));
  const isOftenQuoted = (cells: string[]): boolean => 2 * cells.filter(isQuoted).length > cells.length;
  const styles = new Map<string, boolean>();
  /** Whether the column quotes such a cell though it need not. */
  const isUsuallyQuoted = (column: number, isEmpty: boolean): boolean => {
    const inner = (cell: string): string => (isQuoted(cell) ? cell.slice(1, -1) : cell);
    const tells = (cell = ''): boolean => isNull(inner(cell)) === isEmpty && !needsQuotes(inner(cell));
    const key = `${column} ${isEmpty}`;
    if (!styles.has(key)) {
      const [own, all] = [seen.map((cells) => cells[column] ?? '').filter(tells), seen.flat().filter(tells)];
      styles.set(
        key,
        own.length + all.length > 0
          ? isOftenQuoted(own.length > 0 ? own : all)
          : seen.length > 0 && seen.flat().every(isQuoted),
      );
    }
    return !dialect.keepsQuotes && styles.get(key) === true;
  };
  const written = (cell: string, column: number): string => {
    if (isPlainText(dialect) && /[\t\r\n]/.test(cell))
      throw new InputError(`the value ${excerpt(cell)} holds a tab or a line break`, 'Save the table as CSV first.', {
        file: table.file,
      });
    return needsQuotes(cell) || isUsuallyQuoted(column, isNull(cell)) ? quote(cell) : cell;
  };

  const splices: Splice[] = [];
  const removed = new Set<number>();
  for (const edit of edits) {
    const { line = 0, before, after } = edit;
    if (!before) continue;
    const row = rowAt(line);
    if (!after) {
      splices.push({ start: row.start, end: row.end });
      for (let own = line; starts[own] < row.end; own++) removed.add(own);
    }
    let width = row.cells.length;
    for (const column of writtenColumns(edit)) {
      const cell = written(after?.[column] ?? '', column);
      const { end } = row.cells[row.cells.length - 1];
      const span = row.cells.at(column);
      if (span) splices.push({ ...span, text: cell + (table.rowEnding ? (/\s*\.$/.exec(raw(span))?.[0] ?? '') : '') });
      else splices.push({ start: end, end, text: separator.repeat(column + 1 - width) + cell });
      width = Math.max(width, column + 1);
    }
  }
  // A row that is put back gets the line that it had, counting the others that come and go above it.
  let [from, to] = [1, 1];
  const last = starts.length - 1;
  for (const { line = Infinity, after = [] } of edits
    .filter(({ before }) => !before)
    .sort((a, b) => (a.line ?? 2 ** 53) - (b.line ?? 2 ** 53))) {
    for (; from < last && (to < line || removed.has(from));) {
      const { end } = rowAt(from);
      for (; from < last && starts[from] < end; from++) to += Number(!removed.has(from));
    }
    const width = Math.max(after.length, edits[0].header?.length ?? 0);
    const cells = Array.from({ length: width }, (_, column) => written(after[column] ?? '', column)).join(separator);
    splices.push({ start: starts[from], end: starts[from], text: cells + (table.rowEnding ?? '') + lineEnd });
    to += cells.split('\n').length;
  }
  return spliced(text, splices);
}

/** The row that starts at a position, and its cells without the spaces around them. */
function cellsAt(text: string, start: number, dialect: TextDialect): Span & { cells: Span[] } {
  const lineEnd = text.indexOf('\n', start);
  const line = text.slice(start, lineEnd);
  if (dialect.separator === 'space')
    return {
      start,
      end: lineEnd + 1,
      cells: Array.from(line.matchAll(SPACED_CELL), ({ 0: cell, index }) => ({
        start: start + index,
        end: start + index + cell.length,
      })),
    };
  const ends = isPlainText(dialect) ? [...Array.from(line.matchAll(/\t/g), ({ index }) => start + index), lineEnd] : [];
  if (!isPlainText(dialect)) cutCsv(text, start, SEPARATORS[dialect.separator], [], ends);
  const cells = ends.map((end, i) => {
    const from = i === 0 ? start : ends[i - 1] + 1;
    const cell = text.slice(from, end);
    const first = cell.trim() === '' ? from : end - cell.trimStart().length;
    return { start: first, end: first + cell.trim().length };
  });
  return { start, end: Math.max(lineEnd, ends.at(-1) ?? 0) + 1, cells };
}

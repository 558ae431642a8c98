import type { Row, RowVisitor, Table } from '../tables/table.js';

/**
 * Knows the tables that one program writes, and gives each as an ordinary table. It returns nothing for a table of another
 * kind, and `null` for one that only served the others.
 */
export type TableExport = (table: Table, all: Table[]) => Table | null | undefined | Promise<Table | undefined>;

/** Knows the JSON that one program writes, by the first item of each list, and returns what turns an item into flat records. */
export type JsonExport = (firsts: unknown[]) => (() => (item: unknown) => unknown[]) | undefined;

export function rowsOf({ sample }: Table): Row[] {
  return sample.filter(({ cells, isComment }) => !isComment && cells.some(Boolean));
}

/** The same rows on the same lines, under a header that stands in place of those up to the line `through`. */
export function withHeader(table: Table, header: string[], through: number): Table {
  return {
    ...table,
    isHeaded: true,
    sample: [{ cells: header, line: through, isComment: false }, ...table.sample.filter(({ line }) => line > through)],
  };
}

/** The same rows on the same lines, each with its cells changed. */
export function withCells(table: Table, change: (cells: string[]) => string[]): Table {
  const changed =
    (visit: RowVisitor): RowVisitor =>
    (cells, line, isComment) =>
      visit(isComment ? cells : change(cells), line, isComment);
  const sample: Row[] = [];
  const keep = changed((cells, line, isComment) => void sample.push({ cells, line, isComment }));
  for (const { cells, line, isComment } of table.sample) keep([...cells], line, isComment);
  return { ...table, sample, read: (visit, isLook) => table.read(changed(visit), isLook) };
}

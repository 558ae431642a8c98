import type { Cell } from '../sql/held-rows.js';
import type { Table } from '../tables/table.js';

/** One row that is changed, added or deleted. */
export interface RowEdit {
  table: Table;
  header?: string[];
  /** The columns that find it. With none, all do. */
  key: number[];
  /** In a table of facts or a join table, the columns that say which fact it is. */
  ends?: number[];
  /** The columns that were read, where that is not all. */
  read?: number[];
  /** The line that it has; for a new row the one that it is to have, if any. */
  line?: number;
  /** Absent for a new row. */
  before?: Cell[];
  /** Absent for a row that goes. A cell that is left out stays as it is, or in a new row is left to the table. */
  after?: (Cell | undefined)[];
}

/** The columns that an edit writes. */
export function writtenColumns({ before, after = [] }: RowEdit): number[] {
  return [...after.keys()].filter((column) => after[column] !== undefined && after[column] !== before?.[column]);
}

export function reversed(edit: RowEdit): RowEdit {
  const { before, after } = edit;
  if (!before || !after) return { ...edit, before: after as Cell[] | undefined, after: before };
  return { ...edit, before: before.map((cell, i) => (after[i] === undefined ? cell : after[i])), after: before };
}

/** Why a cell of a sheet cannot be written, if it cannot. */
export function whyFixed({ home }: Table, line: number, columns: number[]): string | undefined {
  const isFixed =
    home?.kind === 'sheet' && columns.some((column) => home.sheet.fixed.has(`${line},${home.sheet.columns[column]}`));
  return isFixed ? `line ${line} has a formula or a merged cell there` : undefined;
}

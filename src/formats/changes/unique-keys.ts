// The sets of columns that a database declares to be unique. It would refuse a whole script for one change that breaks one.
import type { Cell } from '../sql/held-rows.js';
import type { RecordView } from '../tables/record-rows.js';

type Cells = (Cell | undefined)[];

export function uniquesOf({ table: { home } }: RecordView): number[][] {
  if (home?.kind !== 'database') return [];
  const { columns, uniqueKeys } = home.declared;
  return uniqueKeys.map((names) => names.map((name) => columns.findIndex((column) => column.name === name)));
}

/** Nothing where a cell is NULL, since that never clashes. */
function valueOf(key: number[], cells: Cells): string | undefined {
  const own = key.map((column) => cells[column]);
  return own.every((cell) => typeof cell === 'string') ? JSON.stringify(own) : undefined;
}

/** The values of one table's unique keys, as its cells change. A key's values are read when a change first bears on it. */
export class UniqueKeys {
  private readonly keys: { columns: number[]; taken?: Set<string | undefined> }[];

  constructor(private readonly view: RecordView) {
    this.keys = uniquesOf(view).map((columns) => ({ columns }));
  }

  /** Takes note that a row changes. If it would then repeat another, this returns the key's columns instead. */
  move(before: Cells, after: Cells): number[] | undefined {
    const moves = this.keys.flatMap((key) => {
      const [from, to] = [before, after].map((cells) => valueOf(key.columns, cells));
      return from === to ? [] : [{ key, from, to, taken: (key.taken ??= this.valuesOf(key.columns)) }];
    });
    const clash = moves.find(({ to, taken }) => to !== undefined && taken.has(to));
    if (clash) return clash.key.columns;
    for (const { from, to, taken } of moves) taken.add(to).delete(from);
    return undefined;
  }

  private valuesOf(key: number[]): Set<string | undefined> {
    const { home } = this.view.table;
    const rows = home?.kind === 'database' ? home.declared.rows : undefined;
    return new Set(Array.from({ length: rows?.size ?? 0 }, (_, row) => valueOf(key, rows?.cells(row) ?? [])));
  }
}

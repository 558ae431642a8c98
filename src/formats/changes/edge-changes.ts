// Turns changes into edits of tables with a fact in each row. A new row spells its names as the recorded ones do.
import { keyOfFact } from '../../completion/review/decisions.js';
import { type FactSink, idleSink, termOf } from '../fact-sink.js';
import type { Cell } from '../sql/held-rows.js';
import { guardFormula } from '../tables/table-cells.js';
import type { EdgeLayout } from '../tables/table-layout.js';
import type { Table } from '../tables/table.js';
import type { FactEdit } from './fact-edit.js';
import type { GivenChange } from './given-change.js';
import { type RowEdit, whyFixed } from './row-edit.js';

export interface EdgeTable {
  table: Table;
  layout: EdgeLayout;
  /** It may lose a fact, and gains none. */
  isHeldOut: boolean;
  read(sink: FactSink): Promise<unknown>;
}

interface SeenRow {
  own: EdgeTable;
  cells: string[];
  line: number;
}

export class EdgeChanges {
  readonly edits: RowEdit[] = [];
  private readonly rows = new Map<string, SeenRow[]>();
  /** A row that has the entity, and at which end. */
  private readonly entities = new Map<string, [SeenRow, number] | undefined>();
  /** The last row of each relation in each table. */
  private readonly relations = new Map<string, Map<EdgeTable, SeenRow>>();
  /** Whether the ids in the cells are not the names themselves. */
  private isNamed = false;

  constructor(private readonly tables: EdgeTable[]) {}

  async fetch(edits: FactEdit[]): Promise<void> {
    for (const { gone, added } of edits) {
      if (gone) this.rows.set(keyOfFact(gone), []);
      if (!added) continue;
      for (const end of [added.head, added.tail]) this.entities.set(end, undefined);
      this.relations.set(added.relation, new Map());
    }
    for (const own of this.tables) {
      let row: SeenRow = { own, cells: [], line: 0 };
      const see = (head: string, relation: string, tail: string): void => {
        const kept = { ...row, cells: [...row.cells] };
        this.rows.get(keyOfFact({ head, relation, tail }))?.push(kept);
        if (!own.isHeldOut) this.relations.get(relation)?.set(own, kept);
        [head, tail].forEach(
          (end, side) => this.entities.has(end) && !this.entities.get(end) && this.entities.set(end, [kept, side]),
        );
        this.isNamed ||= !row.cells[own.layout.columns[0]].includes(head);
      };
      await own.read({
        ...idleSink,
        row: (cells, line) => (row = { own, cells, line }),
        fact: (head, relation, tail, isTrue) => isTrue && see(head, relation, tail),
        attribute: (subject, property, literal) =>
          row.cells[own.layout.columns[0]] && see(subject, property, termOf(literal)),
      });
    }
  }

  has(relation = ''): boolean {
    return (this.relations.get(relation)?.size ?? 0) > 0;
  }

  /** Returns what puts back each row that goes, or why the edit cannot be made. With `adds` false, some other file takes what is added. */
  make({ gone, added, change }: FactEdit, adds: boolean): Pick<GivenChange, 'row' | 'at'>[] | string {
    const leaving = gone ? (this.rows.get(keyOfFact(gone)) ?? []) : [];
    const fixed = leaving.map(({ own, line }) => whyFixed(own.table, line, own.layout.columns)).find(Boolean);
    if (fixed) return fixed;
    const edit = ({ table, layout }: EdgeTable): RowEdit => ({
      table,
      header: layout.header,
      key: [],
      ends: layout.columns.filter((column) => column >= 0),
    });
    const [replaced] = added ? leaving : [];
    if (added && (adds || replaced)) {
      const home = replaced?.own ?? this.homeOf(added.relation, added.head, change);
      const cells = home && (change.row && !replaced ? exactCells(change.row) : this.cellsOf(home, added, replaced));
      if (!home || !cells)
        return home
          ? 'no row has one of its names, so its id is unknown'
          : `no table has the relation ${added.relation}`;
      this.edits.push({ ...edit(home), line: replaced?.line ?? change.at, before: replaced?.cells, after: cells });
    }
    const deleted = leaving.filter((row) => row !== replaced);
    for (const { own, cells, line } of deleted) this.edits.push({ ...edit(own), line, before: cells });
    return deleted.map(({ own, cells, line }) => ({
      row: { table: own.table.name, ...Object.fromEntries(cells.entries()) },
      at: line,
    }));
  }

  /** Of the tables that have the relation, the last one with such heads. */
  private homeOf(relation: string, head: string, { row }: GivenChange): EdgeTable | undefined {
    const [holders, [seen, side] = []] = [[...(this.relations.get(relation)?.keys() ?? [])], this.entities.get(head)];
    const space = JSON.stringify(seen?.own.layout.spaces?.[side ?? 0]);
    return (
      this.tables.find(({ table }) => table.name === row?.table) ??
      holders.findLast(({ layout }) => JSON.stringify(layout.spaces?.[0]) === space) ??
      holders.at(-1) ??
      this.tables.findLast(({ layout, isHeldOut }) => !isHeldOut && (layout.relationName ?? relation) === relation)
    );
  }

  private cellsOf(
    home: EdgeTable,
    { head, relation, tail }: NonNullable<FactEdit['added']>,
    replaced?: SeenRow,
  ): (Cell | undefined)[] | undefined {
    const { columns, truth, width } = home.layout;
    const cells = new Array<Cell | undefined>(width).fill(undefined);
    const like = this.relations.get(relation)?.get(home)?.cells;
    const written = (name: string): string => (home.table.home?.kind === 'text' ? guardFormula(name) : name);
    if (columns[1] >= 0 && !replaced) cells[columns[1]] = like?.[columns[1]] ?? written(relation);
    if (truth && !replaced) cells[truth.column] = like?.[truth.column] ?? (truth.isNegation ? 'no' : 'yes');
    for (const [side, name] of [head, tail].entries()) {
      const [seen, seenAt = 0] = this.entities.get(name) ?? [];
      if (replaced && side === 0) continue;
      if (!seen && this.isNamed) return undefined;
      const [to, from] = [columnsOfEnd(home.layout, side), seen && columnsOfEnd(seen.own.layout, seenAt)];
      to.forEach(
        (column, i) => column >= 0 && (cells[column] = seen?.cells[from?.[i] ?? -1] ?? (i === 0 ? written(name) : '')),
      );
    }
    return cells;
  }
}

/** Those of its id, its type and its label, or -1. */
function columnsOfEnd({ columns, spaces, labels }: EdgeLayout, side: number): number[] {
  const space = spaces?.[side];
  return [columns[2 * side], space && 'column' in space ? space.column : -1, labels?.[side] ?? -1];
}

function exactCells(row: Record<string, Cell>): Cell[] {
  return Object.entries(row).flatMap(([key, cell]) => (key === 'table' ? [] : [cell]));
}

// The rows of tables of records that some changes bear on, as they are and as they will be.
import { literalIn } from '../database/table-facts.js';
import type { Cell } from '../sql/held-rows.js';
import { ColumnContent } from '../tables/column-content.js';
import { type Field, readRecords, type RecordView } from '../tables/record-rows.js';
import { guardFormula, isNull, nameOfCell, unguardFormula } from '../tables/table-cells.js';
import type { RowEdit } from './row-edit.js';

export class HeldRow {
  /** Empty once it is deleted. */
  cells: (Cell | undefined)[] | undefined;
  /** When it was last edited, among the rows of one job. A script keeps that order. */
  turn = 0;

  /** `before` is absent for a new row. */
  constructor(
    readonly view: RecordView,
    readonly name: string,
    readonly line: number | undefined,
    readonly before: Cell[] | undefined,
    cells: (Cell | undefined)[] | undefined = before,
  ) {
    this.cells = cells && [...cells];
  }

  /** As a reader sees them. */
  get texts(): string[] {
    return this.view.records.header.map((heading, column) => (heading === '' ? '' : (this.cells?.[column] ?? '')));
  }

  /** The row that a link names, or the value; empty where there is none. */
  valueOf({ target, columns }: Field): string {
    const { texts, view } = this;
    if (target) return target.nameIn(texts) ?? '';
    const text = texts[columns[0]];
    return view.table.isExact ? text : isNull(text) ? '' : unguardFormula(text);
  }

  /** Whether the field holds this, as it is written or as it is read. */
  holds(field: Field, value: string): boolean {
    const own = this.valueOf(field);
    if (field.target || own === '') return own === value;
    return [own, nameOfCell(own), literalIn(this.view, own, field.columns[0]).value].some(
      (text) => text.trim() === value.trim(),
    );
  }

  /** Some cells by their headings. A database's row has those too that were not read. */
  named(columns: number[] = [...this.view.records.header.keys()]): Record<string, Cell> {
    const header = fullHeader(this.view);
    return Object.fromEntries(
      columns.flatMap((column) =>
        header[column] && this.cells?.[column] !== undefined ? [[header[column], this.cells[column]]] : [],
      ),
    );
  }

  get edit(): RowEdit {
    const { view, line, before, cells: after } = this;
    const shown = view.fields.flatMap(({ columns }) => columns);
    const { table, key, isJoin } = view;
    return {
      table,
      header: fullHeader(view),
      key,
      ends: isJoin ? shown : undefined,
      read: [...key, ...shown],
      line,
      before,
      after,
    };
  }
}

export function fullHeader({ table: { home }, records }: RecordView): string[] {
  if (home?.kind === 'database') return home.declared.columns.map(({ name, isGenerated }) => (isGenerated ? '' : name));
  return records.header.map((heading, column) => heading || `column ${column + 1}`);
}

/** Visits every row with its name, and with what holds it if that is asked for. */
export async function scanRows(
  view: RecordView,
  visit: (name: string | undefined, cells: string[], hold: () => HeldRow) => void,
): Promise<void> {
  const { table, records } = view;
  const nameOf = view.namer();
  let position = 0;
  const exact = (cells: string[], at: number): Cell[] =>
    table.home?.kind === 'database' ? table.home.declared.rows.cells(at) : [...cells];
  await readRecords(
    table,
    records,
    (cells, line) => {
      const at = position++;
      const name = nameOf(cells);
      visit(name, cells, () => new HeldRow(view, name ?? '', line, exact(cells, at)));
    },
    () => {},
    true,
  );
}

/** How this column says that it has no value. Nothing if it must have one. */
export function emptyCell({ table: { home }, records }: RecordView, column: number): Cell | undefined {
  if (home?.kind !== 'database') return records.data.map(({ cells }) => cells[column]).find(isNull) ?? '';
  const { isNotNull, type } = home.declared.columns[column];
  return !isNotNull ? null : /char|text|clob|^$/.test(type) ? '' : undefined;
}

/** A value as this column would write it. It is guarded against a spreadsheet unless the column has such texts unguarded. */
export function cellFor(view: RecordView, column: number, value: string): string {
  const { table, records, datatypes } = view;
  const { distinct, values } = new ColumnContent(records.data, column);
  if (distinct.has(value)) return value;
  if (table.isExact) {
    const same = [...distinct].find((text) => literalIn(view, text, column).value === value);
    return (
      same ?? (datatypes?.[column].endsWith('#dateTime') && !values[0]?.includes('T') ? value.replace('T', ' ') : value)
    );
  }
  const isBare =
    table.home?.kind !== 'text' || values.some((text) => !text.startsWith("'") && guardFormula(text) !== text);
  return isBare ? value : guardFormula(value);
}

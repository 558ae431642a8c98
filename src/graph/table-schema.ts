// Where the facts that were read from tables of records stand in those tables.
import type { Change, RowKey } from './change.js';

/** A column of a table, or the several that make one link. */
export interface ColumnSchema {
  /** The headings of a composite link are joined by `+`. */
  column: string;
  /** What its facts or values go by. */
  relation: string;
  /** For a link, the table whose rows it names. */
  to?: string;
  /** Whether nothing declared this link. */
  isGuessed?: boolean;
}

/** A table of records, with its key and its links. */
export interface TableSchema {
  name: string;
  /** What the names of its rows start with. The rest is the key. */
  prefix: string;
  /** The headings of its key. Without one, a row goes by its content. */
  key: string[];
  /** Whether nothing declared the key. */
  isKeyGuessed: boolean;
  /** Whether it is a relation between the rows that its two columns name. */
  isJoin: boolean;
  /** All but the key. */
  columns: ColumnSchema[];
}

/** Finds the cell of a fact, and the row of an entity. */
export class TableIndex {
  private readonly columns = new Map<string, [TableSchema, ColumnSchema]>();
  private readonly longestFirst: TableSchema[];

  constructor(tables: readonly TableSchema[]) {
    const records = tables.filter(({ isJoin }) => !isJoin);
    for (const table of records) for (const column of table.columns) this.columns.set(column.relation, [table, column]);
    this.longestFirst = records.sort((a, b) => b.prefix.length - a.prefix.length);
  }

  columnOf(relation: string): ColumnSchema | undefined {
    return this.columns.get(relation)?.[1];
  }

  rowOf(entity: string): RowKey | undefined {
    const table = this.longestFirst.find(({ prefix }) => entity.startsWith(prefix));
    return table && { table: table.name, key: entity.slice(table.prefix.length) };
  }

  /** The change, and where it is one of a cell, that cell. */
  located<Own extends Change>(change: Own): Own {
    const { action, head, relation, tail } = change;
    const [table, own] = this.columns.get(relation) ?? [];
    if (!table || !own || !head.startsWith(table.prefix)) return change;
    const value = action === 'remove' ? '' : own.to === undefined ? tail : (this.rowOf(tail)?.key ?? tail);
    return { ...change, cell: { table: table.name, key: head.slice(table.prefix.length), column: own.column, value } };
  }
}

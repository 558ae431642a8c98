// What a database says of its own tables, whether it is a dump, a file or a server.
import type { HeldRows } from './held-rows.js';

export type Dialect = 'PostgreSQL' | 'MySQL' | 'SQLite';

export interface ForeignKey {
  columns: string[];
  to: string;
  /** Empty for the primary key. */
  toColumns: string[];
}

export interface DeclaredColumn {
  name: string;
  /** The first word of the SQL type, in lower case. That of an array ends in `[]`. */
  type: string;
  isNotNull?: boolean;
  /** Whether the database has a value for it where an INSERT gives none. */
  hasDefault?: boolean;
  /** Whether the database works it out from other columns. */
  isGenerated?: boolean;
}

export interface DeclaredTable {
  name: string;
  /** How a statement names it: perhaps a schema, and its own name. */
  path: string[];
  columns: DeclaredColumn[];
  primaryKey: string[];
  uniqueKeys: string[][];
  foreignKeys: ForeignKey[];
  /** Whether a data package has replaced its keys. */
  isOverridden?: boolean;
  rows: HeldRows;
}

export interface DeclaredDatabase {
  dialect: Dialect;
  tables: DeclaredTable[];
}

export function quotedName(dialect: Dialect, ...path: string[]): string {
  const quote = dialect === 'MySQL' ? '`' : '"';
  return path.map((name) => quote + name.replaceAll(quote, quote + quote) + quote).join('.');
}

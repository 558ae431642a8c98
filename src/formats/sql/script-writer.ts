// Edits of rows as SQL. Each statement asks for the values that were read, so that it leaves alone a row that has been edited since.
import { excerpt, InputError } from '../../support/errors.js';
import { batchesOf } from '../../support/lists.js';
import { type RowEdit, writtenColumns } from '../changes/row-edit.js';
import { isBinary } from '../database/declared.js';
import { isNull, keyText } from '../tables/table-cells.js';
import { type DeclaredColumn, type Dialect, quotedName } from './declared-table.js';
import type { Cell } from './held-rows.js';

const OPENINGS: Record<Dialect, string[]> = {
  PostgreSQL: ["SET client_encoding = 'UTF8'", 'BEGIN', 'SET CONSTRAINTS ALL DEFERRED'],
  MySQL: ['SET NAMES utf8mb4', "SET time_zone = '+00:00'", 'START TRANSACTION'],
  SQLite: ['BEGIN'],
};
/** SQLite takes at most 500 in one compound query. */
const CHECKS_AT_A_TIME = 200;

/** The statements for one row. Without a dialect they keep to what PostgreSQL and SQLite share. */
export class RowStatements {
  private readonly name: string;
  private readonly header: string[];
  private readonly columns: DeclaredColumn[];

  constructor(
    private readonly edit: RowEdit,
    private readonly dialect: Dialect | undefined,
  ) {
    const { table, header } = edit;
    if (!header)
      throw new InputError('SQL needs the names of its columns', 'Give the table a header.', { file: table.file });
    const declared = table.home?.kind === 'database' ? table.home.declared : undefined;
    this.header = header;
    this.name = quotedName(dialect ?? 'SQLite', ...(declared?.path ?? [table.name]));
    this.columns = declared?.columns ?? header.map((name) => ({ name, type: '' }));
  }

  get change(): string {
    const { before, after, key } = this.edit;
    const written = writtenColumns(this.edit);
    if (!before) {
      const stamps = [...this.columns.keys()].filter(
        (i) =>
          after?.[i] === undefined &&
          this.columns[i].isNotNull &&
          !this.columns[i].hasDefault &&
          /date|time/.test(this.columns[i].type),
      );
      const values = [
        ...written.map((column) => this.literal(column, after?.[column])),
        ...stamps.map(() => 'CURRENT_TIMESTAMP'),
      ];
      const names = [...written, ...stamps].map((column) => this.column(column));
      return `INSERT INTO ${this.name} (${names.join(', ')}) SELECT ${values.join(', ')}${this.dual} WHERE NOT ${this.exists(this.made())}`;
    }
    const asked = this.asks(before, after && key.length > 0 ? [...key, ...written] : this.telling(before));
    const row =
      this.dialect === 'PostgreSQL' ? 'ctid' : this.dialect === 'SQLite' && this.isWithRowid() ? 'rowid' : undefined;
    // Of two equal rows, one is meant.
    const one =
      key.length > 0 || !after
        ? ''
        : this.dialect === 'MySQL'
          ? ' LIMIT 1'
          : row
            ? ` AND ${row} = (SELECT ${row} FROM ${this.name} WHERE ${asked} LIMIT 1)`
            : '';
    if (!after) return `DELETE FROM ${this.name} WHERE ${asked}`;
    const set = written.map((column) => `${this.column(column)} = ${this.literal(column, after[column])}`);
    return `UPDATE ${this.name} SET ${set.join(', ')} WHERE ${asked}${one}`;
  }

  /** A query that names the row if the change has not taken effect. */
  get check(): string {
    const { table, before, after, key } = this.edit;
    const cells = before ?? after ?? [];
    const shown = (key.length > 0 && key.every((column) => cells[column]) ? key : this.telling(cells)).map(
      (column) => cells[column],
    );
    const failed = after
      ? `NOT ${this.exists(this.made())}`
      : this.exists(
          this.asks(cells, key.length > 0 && key.every((column) => cells[column]) ? key : this.telling(cells)),
        );
    return `SELECT ${this.text(`${table.name} ${excerpt(shown.join(', ')).replace(/\p{Cc}/gu, ' ')}`)} AS not_changed${this.dual} WHERE ${failed}`;
  }

  private get dual(): string {
    return this.dialect === 'MySQL' ? ' FROM DUAL' : '';
  }

  private isWithRowid(): boolean {
    const { home } = this.edit.table;
    return home?.kind !== 'database' || home.declared.primaryKey.length === 0;
  }

  private exists(condition: string): string {
    return `EXISTS (SELECT 1 FROM ${this.name} WHERE ${condition})`;
  }

  /** What the row is like once it has been changed. A new row of a join table is known by its two ends, whatever its id. */
  private made(): string {
    const { before, after = [], key, ends } = this.edit;
    const cells = this.header.map((_, column) => (after[column] === undefined ? before?.[column] : after[column]));
    return this.asks(
      cells,
      !before
        ? (ends ?? (key.length > 0 ? key : this.telling(cells)))
        : key.length > 0
          ? [...key, ...writtenColumns(this.edit)]
          : this.telling(cells),
    );
  }

  /** The columns that find a row as a whole. Secrets and bytes stay out of a script. */
  private telling(cells: (Cell | undefined)[]): number[] {
    const { ends, read } = this.edit;
    return (
      ends ??
      [...this.header.keys()].filter(
        (column) => cells[column] !== undefined && this.header[column] !== '' && (read?.includes(column) ?? true),
      )
    );
  }

  private asks(cells: (Cell | undefined)[], columns: number[]): string {
    return [...new Set(columns)].map((column) => this.equals(column, cells[column] ?? null)).join(' AND ');
  }

  private equals(column: number, cell: Cell): string {
    const { dialect, edit } = this;
    const [name, value, { type }] = [this.column(column), this.literal(column, cell), this.columns[column]];
    // A file does not say how the database stores an empty cell.
    if (!edit.table.isExact && isNull(cell ?? ''))
      return `(${name} IS NULL OR CAST(${name} AS ${dialect === 'MySQL' ? 'CHAR' : 'TEXT'}) = ${this.text(cell ?? '')})`;
    if (cell === null) return `${name} IS NULL`;
    if (dialect === 'PostgreSQL' && /^(json|xml|point|polygon)$/.test(type)) return `${name}::text = ${value}`;
    if (dialect === 'SQLite' && isNumber(cell) && type === '') return `${name} IN (${cell}, ${this.text(cell)})`;
    // MySQL compares texts without regard to case, and a FLOAT with more digits than it shows.
    if (dialect === 'MySQL' && /char|text|float/.test(type) && !edit.key.includes(column))
      return `CAST(CAST(${name} AS CHAR CHARACTER SET utf8mb4) AS BINARY) = ${this.text(cell)}`;
    return `${name} = ${value}`;
  }

  private column(column: number): string {
    return quotedName(this.dialect ?? 'SQLite', this.header[column]);
  }

  private literal(column: number, cell: Cell | undefined): string {
    const { dialect, edit } = this;
    const own = this.columns[column];
    if (cell === null || cell === undefined || (!edit.table.isExact && isNull(cell))) return 'NULL';
    if (!edit.table.isExact) return this.text(keyText(cell));
    if (dialect !== 'PostgreSQL' && (isBinary(own) || own.type === '') && /^0x([\da-f]{2})*$/.test(cell))
      return `X'${cell.slice(2)}'`;
    const isNumeric =
      /^((tiny|small|medium|big)?(int|serial)\d?|integer)$/.test(own.type) ||
      (dialect === 'SQLite' && !/char|text|clob/.test(own.type));
    return isNumeric && isNumber(cell) ? cell : this.text(cell);
  }

  /** A text means the same whatever the server makes of a backslash, and holds nothing that a client would act on. */
  private text(text: string): string {
    const plain = (own: string): string => `'${own.replaceAll("'", "''")}'`;
    if (!/[\\\p{Cc}]/u.test(text)) return plain(text);
    if (this.dialect === 'MySQL') return `_utf8mb4 X'${Buffer.from(text).toString('hex')}'`;
    if (this.dialect === 'SQLite')
      return `(${text
        .split(/(\p{Cc})/u)
        .map((own, i) => (i % 2 ? `char(${own.charCodeAt(0)})` : plain(own)))
        .join(' || ')})`;
    if (text.includes('\0'))
      throw new InputError(`the value ${excerpt(text)} holds a NUL character, which SQL cannot`, 'Remove it.');
    return this.dialect
      ? `E${plain(text.replace(/[\\\p{Cc}]/gu, (own) => `\\u${own.charCodeAt(0).toString(16).padStart(4, '0')}`))}`
      : plain(text);
  }
}

function isNumber(text: string): boolean {
  return (
    /^-?(0|[1-9]\d{0,18})$/.test(text) ||
    (text.trim() !== '' && Number.isFinite(Number(text)) && String(Number(text)) === text)
  );
}

/** One transaction. Its last query lists the rows that were left alone. */
export function* scriptLines(edits: RowEdit[], dialect: Dialect | undefined): Iterable<string> {
  const rows = edits.map((edit) => new RowStatements(edit, dialect));
  yield '-- A row that has been edited since it was read is left alone, and is listed at the end as not_changed.\n';
  for (const statement of [...OPENINGS[dialect ?? 'SQLite'], ...rows.map(({ change }) => change)])
    yield `${statement};\n`;
  for (const batch of batchesOf(rows, CHECKS_AT_A_TIME))
    yield `\n${batch.map(({ check }) => check).join('\nUNION ALL ')};\n`;
  yield 'COMMIT;\n';
}

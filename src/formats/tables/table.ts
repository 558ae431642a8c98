// Rows of text cells, whatever held them: a CSV file, a sheet, a Parquet file, a JSON list.
import { basename } from 'node:path';
import { InputError } from '../../support/errors.js';
import type { Sheet } from '../documents/workbook.js';
import { checkCells, checkColumns } from '../limits.js';
import { COMPRESSED_ENDING } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import type { DeclaredDatabase, DeclaredTable } from '../sql/declared-table.js';
import type { TextDialect } from './text-cells.js';

/** Where a table is kept, in a format whose rows can be changed in place. */
export type Home =
  | { kind: 'text'; source: Source; dialect: TextDialect }
  | { kind: 'sheet'; source: Source; sheet: Sheet }
  | { kind: 'database'; database: DeclaredDatabase; declared: DeclaredTable };

export interface Row {
  cells: string[];
  line: number;
  isComment: boolean;
}

/** `cells` may be filled again for the next row. */
export type RowVisitor = (cells: string[], line: number, isComment: boolean) => void;

export interface Table {
  file: string;
  /** That of its sheet, or of its file without the ending. */
  name: string;
  /** Its first rows. */
  sample: Row[];
  /** Whether the format itself makes the first row a header. */
  isHeaded: boolean;
  /** Whether a quoted cell is a literal value. */
  hasLiterals?: boolean;
  /** Whether its cells come from a database, so that only an empty one is NULL and none needs tidying. */
  isExact?: boolean;
  /** Where its format fixes the columns of head, relation and tail. Without a column of relations, the table's name is the relation. */
  factColumns?: number[];
  /** The columns in which a cell has held several items, as far as it has been read. */
  lists?: Set<number>;
  home?: Home;
  /** What follows the last cell of each row. */
  rowEnding?: string;
  notes: string[];
  warnings?: string[];
  /** With `isLook`, it will be read again. `badLine` is told of a fault that the format itself shows. */
  read(visit: RowVisitor, isLook?: boolean, badLine?: (error: InputError) => void): Promise<void>;
}

export const SAMPLE_ROWS = 2000;

/** A line such as `# exported today`. A fact may start with `#` too, but it has three cells and no space there. */
export function looksLikeComment(cells: string[]): boolean {
  return cells.length > 0 && cells[0].charCodeAt(0) === 35 && (/^#+(\s|$)/.test(cells[0]) || cells.length < 3);
}

export function stemOf(file: string): string {
  return basename(file)
    .replace(COMPRESSED_ENDING, '')
    .replace(/(?<=.)\.\w+$/, '');
}

/** `lines` gives each row's line, where that is not its number. */
export function heldTable(file: string, name: string, rows: string[][], isHeaded: boolean, lines?: number[]): Table {
  const rowAt = (cells: string[], i: number): Row => ({
    cells: [...cells],
    line: lines?.[i] ?? i + 1,
    isComment: !isHeaded && cells.filter(Boolean).length === 1 && looksLikeComment(cells),
  });
  return {
    file,
    name,
    isHeaded,
    notes: [],
    sample: rows.slice(0, SAMPLE_ROWS).map(rowAt),
    read(visit) {
      rows.forEach((own, i) => {
        const { cells, line, isComment } = rowAt(own, i);
        visit(cells, line, isComment);
      });
      return Promise.resolve();
    },
  };
}

/** Gathers records with any fields into a table that has a column for each. */
export class RecordTable {
  private readonly columns = new Map<string, number>();
  private readonly rows: string[][] = [[]];
  private readonly lines = [0];

  constructor(private readonly file: string) {}

  get size(): number {
    return this.rows.length - 1;
  }

  add(fields: Iterable<[string, string]>, line: number): void {
    const cells: string[] = [];
    for (const [heading, text] of fields) {
      const column = this.columns.get(heading) ?? this.columns.size;
      this.columns.set(heading, column);
      cells[column] ||= text.trim();
    }
    checkColumns(this.columns.size, this.file);
    checkCells(this.rows.length * this.columns.size, this.file);
    this.rows.push(Array.from(cells, (cell) => cell ?? ''));
    this.lines.push(line);
  }

  table(file: string, name: string): Table {
    this.rows[0] = [...this.columns.keys()];
    for (const row of this.rows) while (row.length < this.columns.size) row.push('');
    return heldTable(file, name, this.rows, true, this.lines);
  }
}

/** A typed value as the text of its cell. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace('T00:00:00.000Z', '');
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  if (Array.isArray(value)) return value.map(cellText).join(';');
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  return Object.values(value).map(cellText).join(';');
}

/** The names that ids stand for. `type` is empty where a table gives none. */
export interface Naming {
  entity(id: string, type: string): string | undefined;
  relation(id: string): string | undefined;
}

export function badRow(file: string, line: number, problem: string, remedy: string): InputError {
  return new InputError(problem, `${remedy}, or pass --skip-bad-lines to leave it out.`, { file, line });
}

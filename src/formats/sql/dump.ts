// Reads the tables, keys and rows of a dump of PostgreSQL, MySQL, MariaDB or SQLite. Other statements are passed over.
import { excerpt, InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { isBinary } from '../database/declared.js';
import { checkCells } from '../limits.js';
import type { Source } from '../sources/source.js';
import { BAD_BYTE, readText, type TextOptions } from '../sources/text.js';
import { Catalogue, rootOf } from './catalogue.js';
import { Cursor } from './cursor.js';
import type { DeclaredDatabase, DeclaredTable, Dialect } from './declared-table.js';
import type { Cell } from './held-rows.js';
import { Scanner, unescapedInPostgres } from './scanner.js';
import { valueOf } from './values.js';

function dialectOf(start: string): Dialect {
  if (/^-- PostgreSQL database/m.test(start)) return 'PostgreSQL';
  if (/^(-- (MySQL|MariaDB) dump|-- phpMyAdmin|\/\*M?!\d)|\)\s*ENGINE\s*=/im.test(start)) return 'MySQL';
  if (/^PRAGMA |\bAUTOINCREMENT\b|^CREATE TABLE (IF NOT EXISTS )?\[/im.test(start)) return 'SQLite';
  if (!/^CREATE TABLE (IF NOT EXISTS )?`/im.test(start)) return 'PostgreSQL';
  return /^BEGIN TRANSACTION/im.test(start) ? 'SQLite' : 'MySQL';
}

/** `start` is the beginning of the file. The rows of a table that is not `isWanted` are not kept. */
export async function readDump(
  source: Source,
  start: string,
  options: TextOptions,
  isWanted: (table: DeclaredTable) => boolean,
): Promise<DeclaredDatabase> {
  const { file } = source;
  const dialect = dialectOf(start);
  // mysqldump writes the bytes of a binary column as they are, amid its UTF-8.
  const hasBytes = dialect === 'MySQL' && /SET NAMES utf8/.test(start) && options.encoding === undefined;
  const pieces = readText(source, { ...options, hasBytes });
  const scanner = new Scanner(file, pieces, dialect);
  let [line, cells, isInTransaction, awaitsLastLine] = [1, 0, false, false];
  const refuse = (problem: string, remedy = 'Load the script into a database, and dump that.'): never => {
    throw new InputError(problem, remedy, { file, line });
  };
  const catalogue = new Catalogue(dialect, refuse);
  // A dump that is cut between two statements shows it only by the lack of its last line.
  scanner.onComment = (text) => {
    if (/^-- (PostgreSQL database dump\s*$|(MySQL|MariaDB) dump )/.test(text)) awaitsLastLine = true;
    if (/^-- (PostgreSQL database dump complete|Dump completed)/.test(text)) awaitsLastLine = false;
  };

  /** Takes the table and its list of columns, and returns what adds a row. */
  function rowAdder(cursor: Cursor): ((values: Cell[], line: number) => void) | undefined {
    const { table, columns } = catalogue.target(cursor) ?? {};
    if (!table || !columns || !isWanted(rootOf(table))) return undefined;
    const isInOrder = columns.length === table.columns.length && columns.every((column, i) => column === i);
    const keys = [table.primaryKey, ...table.foreignKeys.map((link) => link.columns)].flat();
    const texts = [...columns.keys()].filter((i) => {
      const column = table.columns[columns[i]];
      return hasBytes && (!isBinary(column) || keys.includes(column.name));
    });
    return (values, own) => {
      line = own;
      if (values.length !== columns.length)
        refuse(
          `there ${values.length === 1 ? 'is' : 'are'} ${counted(values.length, 'value')} for the ${counted(columns.length, 'column')} of ${table.name}`,
          'Correct the row, or dump the database again.',
        );
      checkCells((cells += table.columns.length), file);
      const odd = texts.find((i) => values[i]?.includes(BAD_BYTE));
      if (odd !== undefined)
        refuse(
          `${table.name}.${table.columns[columns[odd]].name} holds bytes that are no UTF-8`,
          'Dump the database with --hex-blob, or name the encoding with --encoding.',
        );
      table.rows.add(
        isInOrder ? values : table.columns.map((_, column) => values[columns.indexOf(column)] ?? null),
        own,
      );
    };
  }

  function insert(cursor: Cursor): void {
    const add = cursor.seek('into') ? rowAdder(cursor) : refuse('this INSERT names no table');
    if (!add) return;
    if (!cursor.seek('values') && !cursor.seek('value'))
      refuse('this INSERT has no list of values, and nothing is executed here');
    do {
      const values = (cursor.list() ?? refuse('a row of values should follow')).map((item) => {
        const first = item.peek()?.text ?? '';
        const value = valueOf(item, dialect);
        return value !== undefined
          ? value
          : refuse(`the value that starts with ${excerpt(first)} is an expression, and nothing is executed here`);
      });
      add(values, line);
    } while (cursor.take(','));
  }

  async function copy(cursor: Cursor): Promise<void> {
    const add = rowAdder(cursor);
    if (!cursor.seek('from', 'stdin') || !cursor.isDone)
      refuse('only COPY … FROM stdin, in its usual text format, can be read');
    await scanner.copiedLines((text, own) =>
      add?.(
        text
          .split('\t')
          .map((cell) => (cell === '\\N' ? null : cell.includes('\\') ? unescapedInPostgres(cell) : cell)),
        own,
      ),
    );
  }

  try {
    for (let statement; (statement = await scanner.statement());) {
      const cursor = new Cursor(statement.tokens);
      line = statement.line;
      if (cursor.take('insert') || cursor.take('replace')) insert(cursor);
      else if (cursor.take('copy')) await copy(cursor);
      else if (cursor.take('begin') || cursor.take('start', 'transaction')) isInTransaction = true;
      else if (cursor.take('commit') || cursor.take('end')) isInTransaction = false;
      else if (cursor.take('rollback'))
        refuse('the dump takes its own statements back', 'It was made with errors. Dump the database again.');
      else if (cursor.take('set', 'standard_conforming_strings'))
        scanner.hasEscapes = statement.tokens.at(-1)?.text === 'off';
      else catalogue.read(cursor);
    }
  } finally {
    await pieces.return();
  }
  if (isInTransaction || awaitsLastLine) throw scanner.cutShort('its tables');
  const database = catalogue.database();
  if (database.tables.length === 0)
    throw new InputError('this SQL creates no table', 'Dump the schema together with the rows.', { file });
  return database;
}

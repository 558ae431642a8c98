// An SQLite file. It is opened only as a copy, so that reading takes no lock and writes nothing beside it.
import {
  copyFileSync,
  createWriteStream,
  existsSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Database } from 'node-sqlite3-wasm';
import { InputError, messageOf } from '../../support/errors.js';
import { checkCells } from '../limits.js';
import { firstOf, readBytes } from '../sources/bytes.js';
import { FileSource, type Source } from '../sources/source.js';
import { Catalogue } from './catalogue.js';
import { type DeclaredDatabase, type DeclaredTable, quotedName } from './declared-table.js';
import type { Cell } from './held-rows.js';

/** The bytes that SQLite locks before it writes to the file, and the first of a journal that it may have to play back. */
const PENDING_BYTE = 0x4000_0000;
const JOURNAL_MAGIC = 'd9d505f920a163d7';

const TABLES = `SELECT sql FROM sqlite_schema JOIN pragma_table_list AS t ON t.name = tbl_name
  WHERE t.type = 'table' AND t.schema = 'main' AND sql NOT NULL AND sqlite_schema.type IN ('table', 'index')
  ORDER BY sqlite_schema.type DESC`;

export function readSqlite(source: Source, isWanted: (table: DeclaredTable) => boolean): Promise<DeclaredDatabase> {
  const { file } = source;
  return withCopy(source, async (database) => {
    const verdict = database.get('PRAGMA quick_check(1)')?.quick_check;
    if (verdict !== 'ok') throw damaged(file, typeof verdict === 'string' ? verdict : '');
    const catalogue = await Catalogue.of(
      file,
      'SQLite',
      database.all(TABLES).map(({ sql }) => sql as string),
    );
    let cells = 0;
    for (const table of catalogue.parts(isWanted)) {
      const columns = table.columns.map(
        ({ name, isGenerated }, i) => `${isGenerated ? 'NULL' : quotedName('SQLite', name)} AS c${i}`,
      );
      const rows = database.prepare(`SELECT ${columns.join()} FROM ${quotedName('SQLite', ...table.path)} NOT INDEXED`);
      try {
        for (const row of rows.iterate()) {
          checkCells((cells += columns.length), file);
          table.rows.add(Object.values(row).map(cellOf));
        }
      } finally {
        rows.finalize();
      }
    }
    return catalogue.database();
  });
}

function cellOf(value: unknown): Cell {
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString('hex')}`;
  return typeof value === 'number' || typeof value === 'bigint' ? String(value) : (value as Cell);
}

/** The bytes of the database once the statements have run. Each must change one row. */
export function changedSqlite(source: Source, statements: Iterable<string>): Promise<Uint8Array> {
  return withCopy(source, (database, copy) => {
    const refuse = (problem: string): never => {
      throw new InputError(`the database refuses the changes: ${problem}`, 'Leave out those that break its rules.', {
        file: source.file,
      });
    };
    try {
      // A cascade would change rows that no change names, so the keys are checked afterwards instead.
      database.exec('PRAGMA foreign_keys = OFF; BEGIN');
      const broken = (): number => brokenKeys(database);
      const before = broken();
      for (const statement of statements)
        if (database.run(statement).changes !== 1) refuse('a row is not as it was read');
      if (broken() > before) refuse('a foreign key would name no row');
      database.exec('COMMIT');
    } catch (error) {
      if (error instanceof InputError) throw error;
      refuse(messageOf(error));
    }
    database.close();
    return readFileSync(copy);
  });
}

/** SQLite cannot check a foreign key to columns that are not unique, and then checks none. */
function brokenKeys(database: Database): number {
  try {
    return Number(database.get('SELECT count(*) AS n FROM pragma_foreign_key_check')?.n);
  } catch (error) {
    if (messageOf(error).includes('foreign key mismatch')) return 0;
    throw error;
  }
}

async function withCopy<T>(source: Source, use: (database: Database, copy: string) => T | Promise<T>): Promise<T> {
  const { default: sqlite } = await import('node-sqlite3-wasm');
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-sqlite-'));
  const copy = join(folder, 'copy');
  let database: Database | undefined;
  try {
    await copyWithLog(source, copy);
    database = new sqlite.Database(copy, { fileMustExist: true });
    // This build of SQLite has no shared memory, and reads a write-ahead log only with the file to itself.
    database.exec('PRAGMA locking_mode = EXCLUSIVE');
    return await use(database, copy);
  } catch (error) {
    throw error instanceof sqlite.SQLite3Error ? damaged(source.file, error.message) : error;
  } finally {
    if (database?.isOpen) database.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The newest commits may be in the write-ahead log alone. */
async function copyWithLog(source: Source, copy: string): Promise<void> {
  const { file } = source;
  const busy = (problem: string): InputError =>
    new InputError(
      problem,
      'Wait until the program that uses it has finished, or read a copy made with "sqlite3 FILE \'.backup COPY\'".',
      { file },
    );
  const real = source instanceof FileSource ? realpathSync(file) : undefined;
  const stamp = (): string =>
    JSON.stringify(
      [real, real && `${real}-wal`].map((own) => own && statSync(own, { throwIfNoEntry: false })?.mtimeMs),
    );
  const before = stamp();
  if (real && isLocked(real)) throw busy('the SQLite file is locked');
  const journal = real && existsSync(`${real}-journal`) ? await firstOf(readBytes(`${real}-journal`)) : undefined;
  if (journal?.toString('hex', 0, 8) === JOURNAL_MAGIC)
    throw busy('the SQLite file is locked by a change that has not ended');
  await pipeline(readBytes(source, { isLook: true }), createWriteStream(copy));
  if (real && existsSync(`${real}-wal`)) copyFileSync(`${real}-wal`, `${copy}-wal`);
  const archived = real ? undefined : source.beside(`${file.replace(/.*\//, '')}-wal`);
  if (archived) throw new InputError('its write-ahead log is in the archive too', 'Unpack them both.', { file });
  if (stamp() !== before) throw busy('the SQLite file was written to while it was read');
}

/** Node cannot ask for a lock, but Linux lists them. Elsewhere a write shows by its journal, or by the time of the file. */
function isLocked(file: string): boolean {
  if (!existsSync('/proc/locks')) return false;
  const { ino, dev } = statSync(file, { bigint: true });
  const minor = (dev & 0xffn) | ((dev >> 12n) & 0xffffff00n);
  const locks = readFileSync('/proc/locks', 'utf8').matchAll(/WRITE +\S+ +\w+:(\w+):(\d+) +(\d+) /g);
  return [...locks].some(
    ([, device, inode, from]) =>
      BigInt(`0x${device}`) === minor && BigInt(inode) === ino && Number(from) === PENDING_BYTE,
  );
}

function damaged(file: string, cause: string): InputError {
  return new InputError(
    `the SQLite file is damaged or cut short (${cause.replace(/\*\*\*.*\*\*\*\s*/, '').split('\n')[0]})`,
    'Copy it again, or mend it with ".recover" in sqlite3.',
    { file },
  );
}

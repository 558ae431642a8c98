// What the statements of a dump declare: tables, columns and keys.
import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import { Cursor } from './cursor.js';
import type { DeclaredColumn, DeclaredDatabase, DeclaredTable, Dialect } from './declared-table.js';
import { HeldRows } from './held-rows.js';
import { Scanner } from './scanner.js';

/** The `to` of a foreign key is a key of the catalogue until all is read. */
interface Entry extends DeclaredTable {
  schema: string;
  /** The table that this one is a partition or a child of. A query of that one gives these rows too. */
  parent?: Entry;
}

export function rootOf(entry: Entry): Entry {
  return entry.parent ? rootOf(entry.parent) : entry;
}

const NO_TYPE = /^(not|null|primary|unique|references|default|check|collate|constraint|as|generated)$/;
const OTHER_ITEMS = ['check', 'exclude', 'fulltext', 'spatial'];

export class Catalogue {
  private readonly entries = new Map<string, Entry>();
  private schema = 'public';

  constructor(
    private readonly dialect: Dialect,
    private readonly refuse: (problem: string, remedy?: string) => never,
  ) {}

  /** From the statements in which a database states its own definitions. */
  static async of(file: string, dialect: Dialect, statements: string[]): Promise<Catalogue> {
    const catalogue = new Catalogue(dialect, (problem) => {
      throw new InputError(problem, 'Export the tables as CSV files into one folder.', { file });
    });
    const texts = statements.map((own) => `${own}\n;`).values();
    const scanner = new Scanner(file, { next: () => Promise.resolve(texts.next()) }, dialect);
    for (let statement; (statement = await scanner.statement());) catalogue.read(new Cursor(statement.tokens));
    return catalogue;
  }

  /** The wanted tables and their partitions, whose rows the caller is to add. */
  parts(isWanted: (table: DeclaredTable) => boolean): DeclaredTable[] {
    return [...this.entries.values()].filter((own) => own.columns.length > 0 && isWanted(rootOf(own)));
  }

  /** Takes any statement that adds no rows. */
  read(cursor: Cursor): void {
    if (cursor.take('create')) {
      ['unlogged', 'temporary', 'temp'].some((word) => cursor.take(word));
      if (cursor.take('table')) this.create(cursor);
      else if (cursor.take('unique', 'index') && cursor.seek('on')) this.index(cursor);
    } else if (cursor.take('alter', 'table')) this.alter(cursor);
    else if (cursor.take('drop', 'table')) {
      cursor.take('if', 'exists');
      for (const item of cursor.items()) this.entries.delete(this.keyOf(item).key);
    } else if (cursor.take('use') || cursor.take('set', 'search_path', '=') || cursor.take('set', 'search_path', 'to'))
      this.schema = this.nameOf(cursor) || 'public';
    else if (cursor.take('update') || cursor.take('delete', 'from') || cursor.take('truncate')) {
      cursor.take('table');
      const changed = this.entryOf(cursor);
      if (changed?.rows.size)
        this.refuse(`this statement changes the rows of ${changed.name}, and nothing is executed here`);
    }
  }

  /** The table that an INSERT or a COPY fills, and its columns in the order of the values. SQLite's own tables are none. */
  target(cursor: Cursor): { table: Entry; columns: number[] } | undefined {
    const { key, name } = this.keyOf(cursor);
    if (name.startsWith('sqlite_')) return undefined;
    const table =
      this.entries.get(key) ??
      this.refuse(
        `there are rows for ${name}, which the dump has not created`,
        'Dump the schema together with the rows.',
      );
    const columns = cursor.list()?.map((item) => this.columnOf(table, this.nameOf(item)));
    const isGiven = (column: number): boolean => this.dialect === 'MySQL' || !table.columns[column].isGenerated;
    return { table, columns: columns ?? [...table.columns.keys()].filter(isGiven) };
  }

  /** A table goes by its own name, unless two schemas have it. */
  database(): DeclaredDatabase {
    const roots = [...this.entries.values()].filter((own) => !own.parent && !own.name.startsWith('sqlite_'));
    for (const [, part] of [...this.entries].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const root = rootOf(part);
      if (part === root) continue;
      const places = root.columns.map(({ name }) => part.columns.findIndex((own) => own.name === name));
      for (let row = 0; row < part.rows.size; row++) {
        const cells = part.rows.cells(row);
        root.rows.add(
          places.map((place) => cells[place] ?? null),
          part.rows.line(row),
        );
      }
      root.foreignKeys.push(...part.foreignKeys);
      if (root.primaryKey.length === 0) root.primaryKey = part.primaryKey;
    }
    for (const same of groupBy(roots, ({ name }) => name).values())
      if (same.length > 1) for (const own of same) own.name = `${own.schema}.${own.name}`;
    const nameOf = (key: string, entry = this.entries.get(key)): string =>
      entry ? rootOf(entry).name : key.slice(key.indexOf('.') + 1);
    const tables = roots.map((own) => ({
      ...own,
      foreignKeys: own.foreignKeys.map((link) => ({ ...link, to: nameOf(link.to) })),
    }));
    return { dialect: this.dialect, tables };
  }

  private create(cursor: Cursor): void {
    const mayExist = cursor.take('if', 'not', 'exists');
    const { key, schema, name, path } = this.keyOf(cursor);
    if (this.entries.has(key) && !mayExist) this.refuse(`${name} is created twice`);
    if (this.entries.has(key)) return;
    const entry: Entry = {
      name,
      schema,
      path,
      columns: [],
      primaryKey: [],
      uniqueKeys: [],
      foreignKeys: [],
      rows: new HeldRows(),
    };
    const whole = cursor.take('partition', 'of') ? this.entryOf(cursor) : undefined;
    const items =
      cursor.list() ?? (whole ? [] : this.refuse(`${name} is made by a query, and nothing is executed here`));
    const parent = whole ?? (cursor.take('inherits', '(') ? this.entryOf(cursor) : undefined);
    entry.columns.push(...(parent?.columns ?? []));
    for (const item of items) this.item(entry, item);
    // A child with columns of its own is a kind of record of its own.
    if (entry.columns.length === parent?.columns.length) entry.parent = parent;
    this.entries.set(key, entry);
  }

  private alter(cursor: Cursor): void {
    cursor.take('if', 'exists');
    const entry = this.entryOf(cursor);
    if (!entry) return;
    for (const action of cursor.items()) {
      if (action.take('add')) this.item(entry, (action.take('column'), action));
      else if (action.take('alter') || action.take('modify')) {
        const name = this.nameOf((action.take('column'), action));
        const column = entry.columns.find((own) => own.name === name);
        if (column) describe(column, action);
      } else if (action.take('attach', 'partition')) {
        const part = this.entryOf(action);
        let above: Entry | undefined = entry;
        while (above && above !== part) above = above.parent;
        if (part && !above) part.parent = entry;
      } else if (action.take('rename') || action.take('change') || action.take('drop', 'column'))
        this.refuse(`this statement changes the columns or the name of ${entry.name}, and nothing is executed here`);
    }
  }

  private index(cursor: Cursor): void {
    const entry = this.entryOf(cursor);
    if (cursor.take('using')) cursor.next();
    const columns = this.namesOf(cursor);
    if (!cursor.seek('where')) entry?.uniqueKeys.push(columns);
  }

  /** A column or a constraint. */
  private item(entry: Entry, cursor: Cursor): void {
    if (cursor.take('constraint')) cursor.next();
    const columnsAhead = (): string[] => {
      while (!cursor.isDone && cursor.peek()?.text !== '(') cursor.next();
      return this.namesOf(cursor);
    };
    if (cursor.take('primary', 'key')) entry.primaryKey = columnsAhead();
    else if (cursor.take('foreign', 'key')) this.reference(entry, columnsAhead(), cursor);
    else if (cursor.take('unique')) entry.uniqueKeys.push(columnsAhead());
    else if (
      ![...OTHER_ITEMS, ...(this.dialect === 'MySQL' ? ['key', 'index', 'period'] : [])].some((word) =>
        this.isOther(cursor, word),
      )
    ) {
      const name = this.nameOf(cursor);
      const word = cursor.peek()?.text.toLowerCase() ?? '';
      const column = { name, type: NO_TYPE.test(word) ? '' : cursor.fork().seek('[') ? `${word}[]` : word };
      if (!entry.columns.some((own) => own.name === name)) entry.columns.push(describe(column, cursor));
      if (cursor.fork().seek('primary', 'key')) entry.primaryKey = [name];
      if (cursor.fork().seek('unique')) entry.uniqueKeys.push([name]);
      this.reference(entry, [name], cursor);
    }
  }

  /** Outside MySQL a column may be called `fulltext` or `spatial`. */
  private isOther(cursor: Cursor, word: string): boolean {
    return this.dialect === 'MySQL'
      ? cursor.fork().take(...(word === 'period' ? [word, 'for'] : [word]))
      : cursor.fork().take(word, '(') || cursor.fork().take(word, 'using');
  }

  private reference(entry: Entry, columns: string[], cursor: Cursor): void {
    if (cursor.seek('references'))
      entry.foreignKeys.push({ columns, to: this.keyOf(cursor).key, toColumns: this.namesOf(cursor) });
  }

  private columnOf({ name, columns }: Entry, column: string): number {
    const at = columns.findIndex((own) => own.name === column);
    const found = at >= 0 ? at : columns.findIndex((own) => own.name.toLowerCase() === column.toLowerCase());
    return found >= 0 ? found : this.refuse(`${name} has no column "${column}"`);
  }

  private entryOf(cursor: Cursor): Entry | undefined {
    cursor.take('only');
    return this.entries.get(this.keyOf(cursor).key);
  }

  private keyOf(cursor: Cursor): { key: string; schema: string; name: string; path: string[] } {
    const path = [...(this.schema === 'public' ? [] : [this.schema]), this.nameOf(cursor)];
    while (cursor.take('.')) path.splice(0, Infinity, path[path.length - 1], this.nameOf(cursor));
    const [name, schema = 'public'] = path.toReversed();
    const key = `${schema}.${name}`;
    return { key: this.dialect === 'SQLite' ? key.toLowerCase() : key, schema, name, path };
  }

  private namesOf(cursor: Cursor): string[] {
    return cursor.list()?.map((item) => this.nameOf(item)) ?? [];
  }

  private nameOf(cursor: Cursor): string {
    const { kind, text = '' } = cursor.next() ?? {};
    return kind === 'word' && this.dialect === 'PostgreSQL' ? text.toLowerCase() : text;
  }
}

/** Notes what the rest of a column's definition says. */
function describe(column: DeclaredColumn, cursor: Cursor): DeclaredColumn {
  const says = (...words: string[]): boolean => cursor.fork().seek(...words);
  column.isGenerated ||= says('as', '(');
  column.isNotNull ||= says('not', 'null');
  column.hasDefault ||=
    /serial/.test(column.type) || ['default', 'auto_increment', 'autoincrement', 'identity'].some((word) => says(word));
  return column;
}

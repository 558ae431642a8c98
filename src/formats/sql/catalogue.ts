// What the statements of a dump declare: tables, columns and keys.
import { groupBy } from '../../support/lists.js';
import type { DeclaredTable, ForeignKey } from '../database/declared.js';
import type { Cursor } from './cursor.js';
import type { Dialect } from './scanner.js';

interface Entry extends Omit<DeclaredTable, 'foreignKeys'> {
  schema: string;
  /** `to` is a key of the catalogue until all is read. */
  foreignKeys: ForeignKey[];
  /** The table that this one is a partition or a child of. A query of that one gives these rows too. */
  parent?: Entry;
}

const OTHER_ITEMS = ['check', 'exclude', 'fulltext', 'spatial'];

export class Catalogue {
  private readonly entries = new Map<string, Entry>();
  private schema = 'public';

  constructor(
    private readonly dialect: Dialect,
    private readonly refuse: (problem: string, remedy?: string) => never,
  ) {}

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
      if (changed?.rows.length)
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
    return { table, columns: columns ?? [...table.columns.keys()] };
  }

  /** A table goes by its own name, unless two schemas have it. */
  tables(): DeclaredTable[] {
    const rootOf = (entry: Entry): Entry => (entry.parent ? rootOf(entry.parent) : entry);
    const roots = [...this.entries.values()].filter((own) => !own.parent && !own.name.startsWith('sqlite_'));
    for (const part of this.entries.values()) {
      const root = rootOf(part);
      if (part === root) continue;
      const places = root.columns.map(({ name }) => part.columns.findIndex((own) => own.name === name));
      part.rows.forEach(
        (row, i) => root.rows.push(places.map((place) => row[place] ?? '')) && root.lines.push(part.lines[i]),
      );
      root.foreignKeys.push(...part.foreignKeys);
      if (root.primaryKey.length === 0) root.primaryKey = part.primaryKey;
    }
    for (const same of groupBy(roots, ({ name }) => name).values())
      if (same.length > 1) for (const own of same) own.name = `${own.schema}.${own.name}`;
    const nameOf = (key: string, entry = this.entries.get(key)): string =>
      entry ? rootOf(entry).name : key.slice(key.indexOf('.') + 1);
    return roots.map((own) => ({
      ...own,
      foreignKeys: own.foreignKeys.map((link) => ({ ...link, to: nameOf(link.to) })),
    }));
  }

  private create(cursor: Cursor): void {
    const mayExist = cursor.take('if', 'not', 'exists');
    const { key, schema, name } = this.keyOf(cursor);
    if (this.entries.has(key) && !mayExist) this.refuse(`${name} is created twice`);
    if (this.entries.has(key)) return;
    const entry: Entry = {
      name,
      schema,
      columns: [],
      primaryKey: [],
      uniqueKeys: [],
      foreignKeys: [],
      rows: [],
      lines: [],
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
      else if (action.take('attach', 'partition')) {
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
      ![...OTHER_ITEMS, ...(this.dialect === 'MySQL' ? ['key', 'index'] : [])].some((word) =>
        this.isOther(cursor, word),
      )
    ) {
      const name = this.nameOf(cursor);
      const type = cursor.fork().seek('[') ? '' : (cursor.peek()?.text.toLowerCase() ?? '');
      if (!entry.columns.some((own) => own.name === name)) entry.columns.push({ name, type });
      if (cursor.fork().seek('primary', 'key')) entry.primaryKey = [name];
      if (cursor.fork().seek('unique')) entry.uniqueKeys.push([name]);
      this.reference(entry, [name], cursor);
    }
  }

  /** Outside MySQL a column may be called `fulltext` or `spatial`. */
  private isOther(cursor: Cursor, word: string): boolean {
    return this.dialect === 'MySQL'
      ? cursor.fork().take(word)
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

  private keyOf(cursor: Cursor): { key: string; schema: string; name: string } {
    let [schema, name] = [this.schema, this.nameOf(cursor)];
    while (cursor.take('.')) [schema, name] = [name, this.nameOf(cursor)];
    const key = `${schema}.${name}`;
    return { key: this.dialect === 'SQLite' ? key.toLowerCase() : key, schema, name };
  }

  private namesOf(cursor: Cursor): string[] {
    return cursor.list()?.map((item) => this.nameOf(item)) ?? [];
  }

  private nameOf(cursor: Cursor): string {
    const { kind, text = '' } = cursor.next() ?? {};
    return kind === 'word' && this.dialect === 'PostgreSQL' ? text.toLowerCase() : text;
  }
}

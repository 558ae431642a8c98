// A database that declares its own tables, types and keys.
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError, suggestion } from '../../support/errors.js';
import { counted, listed } from '../../support/wording.js';
import type { DeclaredColumn, DeclaredDatabase, DeclaredTable } from '../sql/declared-table.js';
import { holdsSecrets } from '../tables/headings.js';
import { type Row, SAMPLE_ROWS, type Table } from '../tables/table.js';
import { guessMapping } from './guess-mapping.js';
import { linkTo, type TableMapping } from './mapping.js';

export interface TableChoice {
  tables?: string[];
  skipTables?: string[];
}

const DATATYPES: [RegExp, string][] = [
  [/^((tiny|small|medium|big)?(int|serial)\d?|integer)$/, 'integer'],
  [/^(numeric|decimal|dec)$/, 'decimal'],
  [/^(real|double|float\d?)$/, 'double'],
  [/^date$/, 'date'],
  [/^(datetime|timestamp(tz)?)$/, 'dateTime'],
  [/^year$/, 'gYear'],
  [/^bool(ean)?$/, 'boolean'],
];

/** `*` in a pattern stands for any text, and `?` for one character. */
function matches(pattern: string, name: string): boolean {
  const source = pattern
    .replace(/[$()+.[\\\]^{|}]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 'is').test(name);
}

/** A table's name, alone and with its schema. */
type Named = Pick<DeclaredTable, 'name'> & Partial<Pick<DeclaredTable, 'path'>>;

function isCalled({ name, path = [name] }: Named, pattern: string): boolean {
  return [name, path.join('.'), path[path.length - 1]].some((own) => matches(pattern, own));
}

export function isChosen(table: Named, { tables, skipTables }: TableChoice): boolean {
  return (tables?.some((own) => isCalled(table, own)) ?? true) && !skipTables?.some((own) => isCalled(table, own));
}

/** Refuses a pattern that fits no table. */
export function checkChoice(all: Named[], { tables = [], skipTables = [] }: TableChoice): void {
  const names = all.map(({ name }) => name);
  const idle = [...tables, ...skipTables].find((own) => !all.some((table) => isCalled(table, own)));
  if (idle !== undefined)
    throw new InputError(`no table is called "${idle}"`, `${suggestion(idle, names)}There are ${listed(names)}.`);
}

/** The chosen tables that have rows, with their keys. `leftOut` names the others. */
export async function declaredMapping(
  file: string,
  database: DeclaredDatabase,
  choice: TableChoice,
  warn: (message: string) => void,
): Promise<{ mapping: TableMapping[]; leftOut: string[] }> {
  // A dump and a server list their tables in different orders.
  const all = database.tables.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const chosen = all.filter((own) => own.rows.size > 0 && isChosen(own, choice));
  if (chosen.length === 0) {
    checkChoice(all, choice);
    throw new InputError('no table has any rows', 'Dump the rows together with the schema, or choose other tables.', {
      file,
    });
  }
  const secrets: string[] = [];
  const mapping = chosen.map((own) => mappingOf(`${file}, table ${own.name}`, own, database, secrets));
  if (secrets.length > 0)
    warn(`${file}: left out ${counted(secrets.length, 'column')} that may hold secrets: ${listed(secrets, Infinity)}.`);
  chosen.forEach((own, i) => {
    const { links, records } = mapping[i];
    for (const { columns, to: name, toColumns } of own.foreignKeys) {
      const at = chosen.findIndex((other) => other.name === name);
      if (at < 0) continue;
      const [to, from] = [mapping[at], positionsOf(own, columns)];
      const target = positionsOf(chosen[at], toColumns.length > 0 ? toColumns : chosen[at].primaryKey);
      if (from.some((one) => records.header[one] === '') || target.some((one) => to.records.header[one] === ''))
        continue;
      const link = linkTo(to, from, target);
      if (target.length !== from.length || [...from, ...target].includes(-1))
        warn(
          `${file}: ${own.name}.${columns.join('+')} refers to columns that ${name} lacks, so it is read as a value.`,
        );
      else if (!links.some((other) => String(other.columns) === String(link.columns))) links.push(link);
    }
    // The order of the declarations differs between two dumps of one database.
    links.sort((a, b) => a.columns[0] - b.columns[0]);
  });
  const isSilent = all.every(({ foreignKeys, isOverridden }) => foreignKeys.length === 0 || isOverridden);
  await guessMapping(mapping, warn, (i) => ({
    key: mapping[i].key.length === 0 && !chosen[i].isOverridden,
    links: isSilent && !chosen[i].isOverridden,
  }));
  return {
    mapping,
    leftOut: all
      .filter((own) => !chosen.includes(own))
      .map((own) => `table ${own.name}${isChosen(own, choice) ? ' (empty)' : ''}`),
  };
}

export function positionsOf({ columns }: DeclaredTable, names: string[]): number[] {
  return names.map((name) => {
    const exact = columns.findIndex((own) => own.name === name);
    return exact >= 0 ? exact : columns.findIndex((own) => own.name.toLowerCase() === name.toLowerCase());
  });
}

export function isBinary({ type }: DeclaredColumn): boolean {
  return /^(bytea|(tiny|medium|long)?blob|(var)?binary|bit|geo(metry|graphy)|point|polygon|tsvector)$/.test(type);
}

function mappingOf(file: string, own: DeclaredTable, database: DeclaredDatabase, secrets: string[]): TableMapping {
  const { name, columns, rows, primaryKey, uniqueKeys, foreignKeys } = own;
  const { filled } = rows;
  const isSecret = columns.map((column) => holdsSecrets(column.name) && !/^bool/.test(column.type));
  const referred = database.tables.flatMap((other) =>
    other.foreignKeys.flatMap(({ to, toColumns }) => (to === name ? [toColumns] : [])),
  );
  // A key goes into its row's name, so a secret one will not do.
  const key =
    [primaryKey, ...referred, ...uniqueKeys]
      .map((names) => positionsOf(own, names))
      .find((some) => some.length > 0 && some.every((at) => at >= 0 && !isSecret[at] && filled[at] === rows.size)) ??
    [];
  const needed = [
    ...key,
    ...[...referred, ...foreignKeys.map((link) => link.columns)].flatMap((names) => positionsOf(own, names)),
  ];
  const header = columns.map((column, at) => {
    if (isSecret[at] && filled[at] > 0) secrets.push(`${name}.${column.name}`);
    return isSecret[at] || ((isBinary(column) || column.isGenerated) && !needed.includes(at)) ? '' : column.name;
  });
  const cellsOf = (row: number): string[] => {
    const cells = rows.cells(row);
    for (let at = 0; at < cells.length; at++) if (cells[at] === null || header[at] === '') cells[at] = '';
    return cells as string[];
  };
  const sample = Array.from({ length: Math.min(SAMPLE_ROWS, rows.size) }, (_, row): Row => ({
    cells: cellsOf(row),
    line: rows.line(row),
    isComment: false,
  }));
  const table: Table = {
    ...{ file, name, sample, isHeaded: true, isExact: true, notes: [] },
    home: { kind: 'database', database, declared: own },
    read(visit) {
      for (let row = 0; row < rows.size; row++) visit(cellsOf(row), rows.line(row), false);
      return Promise.resolve();
    },
  };
  const datatypes = columns.map(({ type }) => {
    const [, datatype] = DATATYPES.find(([pattern]) => pattern.test(type)) ?? [];
    return datatype ? NAMESPACES.xsd + datatype : '';
  });
  return {
    name,
    table,
    records: { header, first: sample[0], data: sample, skipThrough: 0 },
    key,
    links: [],
    datatypes,
  };
}

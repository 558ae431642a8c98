// A database that declares its own tables, types and keys.
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError, suggestion } from '../../support/errors.js';
import { counted, listed } from '../../support/wording.js';
import { wordsOfHeading } from '../tables/headings.js';
import { heldTable } from '../tables/table.js';
import { findMapping } from './find-mapping.js';
import type { TableMapping } from './mapping.js';

export interface ForeignKey {
  columns: string[];
  to: string;
  /** Empty for the primary key. */
  toColumns: string[];
}

export interface DeclaredTable {
  name: string;
  /** `type` is the first word of the SQL type, in lower case. */
  columns: { name: string; type: string }[];
  primaryKey: string[];
  uniqueKeys: string[][];
  foreignKeys: ForeignKey[];
  /** NULL is an empty cell. */
  rows: string[][];
  /** Where each row stands in its source. */
  lines: number[];
}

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
const BINARY = /^(bytea|(tiny|medium|long)?blob|varbinary|geometry|tsvector)$/;
const SECRET =
  /(^| )(password|passwd|pwd|passphrase|secret|token|salt|psk|otp|cvv|(api|private|access|secret|session|auth) ?key)s?( (hash|digest|encrypted|enc|value|data))?$/;

/** `*` in a pattern stands for any text, and `?` for one character. */
function matches(pattern: string, name: string): boolean {
  const source = pattern
    .replace(/[$()+.[\\\]^{|}]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 'is').test(name);
}

export function isChosen(name: string, { tables, skipTables }: TableChoice): boolean {
  return (tables?.some((own) => matches(own, name)) ?? true) && !skipTables?.some((own) => matches(own, name));
}

/** The chosen tables that have rows, with their keys. `leftOut` names the others. */
export async function declaredMapping(
  file: string,
  all: DeclaredTable[],
  choice: TableChoice,
  warn: (message: string) => void,
): Promise<{ mapping: TableMapping[]; leftOut: string[] }> {
  const names = all.map(({ name }) => name);
  const idle = [...(choice.tables ?? []), ...(choice.skipTables ?? [])].find(
    (own) => !names.some((name) => matches(own, name)),
  );
  if (idle !== undefined)
    throw new InputError(`no table is called "${idle}"`, `${suggestion(idle, names)}It has ${listed(names)}.`, {
      file,
    });
  const chosen = all.filter(({ name, rows }) => rows.length > 0 && isChosen(name, choice));
  if (chosen.length === 0)
    throw new InputError('no table has any rows', 'Dump the rows together with the schema, or choose other tables.', {
      file,
    });

  const secrets: string[] = [];
  const mapping = chosen.map((own) => tableOf(file, own, all, secrets));
  if (secrets.length > 0)
    warn(`${file}: left out ${counted(secrets.length, 'column')} that may hold secrets: ${listed(secrets, Infinity)}.`);
  chosen.forEach((own, i) => {
    for (const { columns, to: name, toColumns } of own.foreignKeys) {
      const to = mapping.find((other) => other.name === name);
      if (!to) continue;
      const [from, target] = [
        positionsOf(own, columns),
        toColumns.length > 0 ? positionsOf(chosen[mapping.indexOf(to)], toColumns) : to.key,
      ];
      const link = { to, columns: to.key.map((column) => from[target.indexOf(column)] ?? -1) };
      if (target.length !== to.key.length || target.length === 0 || link.columns.includes(-1))
        warn(
          `${file}: ${own.name}.${columns.join('+')} refers to a column of ${name} that is not its key, so it is read as a value.`,
        );
      else if (!mapping[i].links.some((other) => String(other.columns) === String(link.columns)))
        mapping[i].links.push(link);
    }
    // The order of the declarations differs between two dumps of one database.
    mapping[i].links.sort((a, b) => a.columns[0] - b.columns[0]);
  });
  if (all.every(({ foreignKeys }) => foreignKeys.length === 0)) await guessLinks(mapping, warn);
  return {
    mapping,
    leftOut: all
      .filter((own) => !chosen.includes(own))
      .map(({ name }) => `table ${name}${isChosen(name, choice) ? ' (empty)' : ''}`),
  };
}

function positionsOf({ columns }: DeclaredTable, names: string[]): number[] {
  return names.map((name) => {
    const exact = columns.findIndex((own) => own.name === name);
    return exact >= 0 ? exact : columns.findIndex((own) => own.name.toLowerCase() === name.toLowerCase());
  });
}

function tableOf(file: string, own: DeclaredTable, all: DeclaredTable[], secrets: string[]): TableMapping {
  const { name, columns, rows, lines, primaryKey, uniqueKeys, foreignKeys } = own;
  const isSecret = columns.map(
    (column) => SECRET.test(wordsOfHeading(column.name).join(' ')) && !/^bool/.test(column.type),
  );
  const referred = all.flatMap((other) =>
    other.foreignKeys.flatMap(({ to, toColumns }) => (to === name ? [toColumns] : [])),
  );
  // A key goes into its row's name, so a secret one will not do.
  const key =
    [primaryKey, ...referred, ...uniqueKeys]
      .map((names) => positionsOf(own, names))
      .find(
        (some) => some.length > 0 && some.every((at) => at >= 0 && !isSecret[at] && rows.every((row) => row[at])),
      ) ?? [];
  const linked = foreignKeys.flatMap((link) => positionsOf(own, link.columns));
  const header = columns.map((column, at) => {
    if (isSecret[at] && rows.some((row) => row[at])) secrets.push(`${name}.${column.name}`);
    return isSecret[at] || (BINARY.test(column.type) && !key.includes(at) && !linked.includes(at)) ? '' : column.name;
  });
  for (const at of header.keys()) if (header[at] === '') for (const row of rows) row[at] = '';
  const table = { ...heldTable(`${file}, table ${name}`, name, rows, true, lines), isExact: true };
  const datatypes = columns.map(
    ({ type }) =>
      DATATYPES.filter(([pattern]) => pattern.test(type))
        .map(([, one]) => NAMESPACES.xsd + one)
        .at(0) ?? '',
  );
  return {
    name,
    table,
    records: { header, first: table.sample[0], data: table.sample, skipThrough: 0 },
    key,
    links: [],
    datatypes,
  };
}

/** For a database that declares no foreign key at all. */
async function guessLinks(mapping: TableMapping[], warn: (message: string) => void): Promise<void> {
  (await findMapping(mapping, warn)).forEach((guessed, i, all) => {
    for (const { columns, to } of guessed.links) {
      const target = mapping[all.findIndex((own) => own === to)];
      if (target.key.length === 0) target.key = to.key;
      if (String(target.key) === String(to.key)) mapping[i].links.push({ columns, to: target });
    }
    if (mapping[i].links.length > 0)
      mapping[i].table.notes.push('no foreign key is declared, so its links are guessed');
  });
}

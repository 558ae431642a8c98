// How the rows and the columns of a table of records are named. Reading a table and changing it both go by this.
import { createHash } from 'node:crypto';
import { NameMap } from '../../graph/dictionary.js';
import type { ColumnSchema, TableSchema } from '../../graph/table-schema.js';
import { listed } from '../../support/wording.js';
import { holdsSecrets } from '../tables/headings.js';
import { readRecords, type RecordView } from '../tables/record-rows.js';
import { isNull, keyText } from '../tables/table-cells.js';
import { headingsOf, isJoin, type Link, type TableMapping } from './mapping.js';

/** Hexadecimal digits in the name of a row without a key. Two of a million rows share 12 with a chance of 0.2%, and are then numbered. */
const DIGEST_LENGTH = 12;

export function lacks({ table }: Pick<TableMapping, 'table'>, cell: string | undefined): boolean {
  return table.isExact ? !cell : isNull(cell);
}

/** A key as it stands in a name. What a table of changes could not hold, such as a line break, is percent-encoded. */
function keyOf(to: TableMapping, cells: string[], columns: number[]): string | undefined {
  if (columns.some((column) => lacks(to, cells[column]))) return undefined;
  const parts = columns.map((column) => (to.table.isExact ? cells[column] : keyText(cells[column])));
  const key = parts.length === 1 ? parts[0] : parts.map((part) => part.replace(/[%;]/g, encodeURIComponent)).join(';');
  return to.table.isExact ? key.replace(/\p{Cc}|\s+$|^\s+/gu, encodeURIComponent) : key;
}

/** A row without a key goes by a digest of its cells, so that it keeps its name wherever it stands. Equal rows are numbered. */
function namerOf(own: TableMapping): (cells: string[]) => string | undefined {
  const { name, key, records } = own;
  if (key.length > 0)
    return (cells) => {
      const text = keyOf(own, cells, key);
      return text === undefined ? undefined : `${name}/${text}`;
    };
  const columns = [...records.header.keys()].filter((column) => records.header[column] !== '');
  const seen = new NameMap<number>();
  return (cells) => {
    const content = JSON.stringify(columns.map((column) => keyOf(own, cells, [column]) ?? ''));
    const digest = createHash('sha1').update(content).digest('hex').slice(0, DIGEST_LENGTH);
    const count = (seen.get(digest) ?? 0) + 1;
    seen.set(digest, count);
    return `${name}/${digest}${count > 1 ? `-${count}` : ''}`;
  };
}

async function targetOf({ columns, to, toColumns }: Link): Promise<(cells: string[]) => string | undefined> {
  const [names, nameOf] = [new NameMap<string | undefined>(), namerOf(to)];
  if (toColumns)
    await readRecords(
      to.table,
      to.records,
      (cells) => names.set(keyOf(to, cells, toColumns) ?? '', nameOf(cells)),
      () => {},
      true,
    );
  return (cells) => {
    const text = keyOf(to, cells, columns);
    return text === undefined ? undefined : ((toColumns && names.get(text)) ?? `${to.name}/${text}`);
  };
}

export async function viewsOf(mapping: TableMapping[], warn: (message: string) => void): Promise<RecordView[]> {
  const views = mapping.map((own): RecordView => ({
    ...own,
    prefix: `${own.name}/`,
    isJoin: isJoin(own, mapping),
    namer: () => namerOf(own),
    fields: [],
  }));
  for (const [i, own] of mapping.entries()) {
    const { fields, isJoin: joins } = views[i];
    const named = (columns: number[]): Pick<ColumnSchema, 'column' | 'relation'> => {
      const column = headingsOf(own, columns).join('+');
      return { column, relation: joins ? own.name : `${own.name}.${column}` };
    };
    for (const link of own.links) {
      const { columns, to, toColumns = to.key, isGuessed } = link;
      const target = { view: views[mapping.indexOf(to)], columns: toColumns, nameIn: await targetOf(link) };
      fields.push({ ...named(columns), columns, target, isGuessed });
    }
    const secrets = own.table.isExact ? [] : own.records.header.filter(holdsSecrets);
    if (secrets.length > 0) warn(`${own.table.file}: left out ${listed(secrets, Infinity)}, which may hold secrets.`);
    const taken = [...own.key, ...own.links.flatMap(({ columns }) => columns)];
    for (const [column, heading] of own.records.header.entries())
      if (!joins && heading !== '' && !taken.includes(column) && !secrets.includes(heading))
        fields.push({ ...named([column]), columns: [column] });
  }
  return views;
}

export function schemaOf(view: RecordView): TableSchema {
  const { name, prefix, key, isKeyGuessed = false, isJoin: joins, fields } = view;
  const columns = fields.map(({ column, relation, target, isGuessed }) => ({
    column,
    relation,
    ...(target && { to: target.view.name, isGuessed: isGuessed ?? false }),
  }));
  return { name, prefix, key: headingsOf(view, key), isKeyGuessed, isJoin: joins, columns };
}

// A mapping as a Frictionless Data Package (datapackage.org), so that a wrong guess is a one-line edit.
import { basename, posix } from 'node:path';
import { InputError, suggestion } from '../../support/errors.js';
import { readJson } from '../json-file.js';
import type { Source } from '../sources/source.js';
import type { DeclaredDatabase } from '../sql/declared-table.js';
import { detectLayout } from '../tables/table-layout.js';
import type { Table } from '../tables/table.js';
import { headingsOf, linkTo, type TableMapping } from './mapping.js';

export const DATA_PACKAGE = 'datapackage.json';

/** What a package says of one table. */
export interface Resource {
  /** The package. */
  source: Source;
  name: string;
  path?: string;
  sheet?: string;
  /** Its name in a database, if it is in one. */
  table?: string;
  primaryKey?: string[];
  foreignKeys?: { fields: string[]; reference: { resource?: string; fields: string[] } }[];
}

export function dataPackageOf(mapping: TableMapping[]): object {
  const resources = mapping.map((own) => {
    const [, file, kind, part] = /^(.*?)(?:, (sheet|table) (.*))?$/s.exec(own.table.file) ?? [];
    const foreignKeys = own.links.map(({ columns, to, toColumns = to.key }) => ({
      fields: headingsOf(own, columns),
      reference: { resource: to === own ? '' : to.name, fields: headingsOf(to, toColumns) },
    }));
    return {
      name: own.name,
      ...(!file.includes('://') && { path: basename(file) }),
      ...(kind && { dialect: kind === 'sheet' ? { sheetName: part } : { table: part } }),
      schema: {
        fields: own.records.header.filter(Boolean).map((name) => ({ name })),
        ...(own.key.length > 0 && { primaryKey: headingsOf(own, own.key) }),
        ...((foreignKeys.length > 0 || kind === 'table') && { foreignKeys }),
      },
    };
  });
  return { resources };
}

function refuse(
  { source }: Pick<Resource, 'source'>,
  problem: string,
  remedy = 'Correct it, or remove the file to have the mapping guessed.',
): never {
  throw new InputError(problem, remedy, { file: source.file });
}

export async function readResources(source: Source): Promise<Resource[]> {
  const { z } = await import('zod');
  const fields = z.union([z.string().transform((name) => [name]), z.array(z.string())]);
  const link = z.object({ fields, reference: z.object({ resource: z.string().optional(), fields }) });
  const resource = z.object({
    name: z.string(),
    path: z.string().optional(),
    dialect: z.object({ sheetName: z.string().optional(), table: z.string().optional() }).optional(),
    schema: z.object({ primaryKey: fields.optional(), foreignKeys: z.array(link).optional() }).optional(),
  });
  const parsed = z
    .object({ resources: z.array(resource).min(1) })
    .safeParse(await readJson(source, 'Correct the file.'));
  if (!parsed.success)
    refuse(
      { source },
      `${parsed.error.issues[0].path.join('.') || 'the package'} is wrong (${parsed.error.issues[0].message})`,
    );
  return parsed.data.resources.map(({ name, path, dialect, schema }) => {
    const isInDatabase = path === undefined || /\.(sql|sqlite3?|db)(\.\w+)?$|^\w+:\/\/(?!.*\.\w+$)/i.test(path);
    return {
      source,
      name,
      path,
      sheet: dialect?.sheetName,
      table: dialect?.table ?? (isInDatabase ? name : undefined),
      ...schema,
    };
  });
}

/** The file that a resource names, which must lie in the package's folder. */
export function fileOf(resource: Resource): Source {
  const { source, path, name } = resource;
  if (path === undefined) refuse(resource, `${name} has no path`, 'Name its database too, beside this file.');
  const isInside = !/^(\w+:|[\\/]|\.\.([\\/]|$))/.test(posix.normalize(path));
  return (
    (isInside ? source.beside(path) : undefined) ??
    refuse(resource, `there is no file "${path}" in the package's folder`)
  );
}

function columnsOf(resource: Resource, name: string, header: string[], headings: string[]): number[] {
  return headings.map((heading) =>
    header.includes(heading)
      ? header.indexOf(heading)
      : refuse(resource, `${name} has no column "${heading}"`, `${suggestion(heading, header)}Correct the name.`),
  );
}

/** Replaces the keys of a database's tables with those that the resources state, and returns the resources that it has. */
export function overrideKeys({ tables }: DeclaredDatabase, resources: Resource[]): Resource[] {
  const used = resources.filter(({ table }) => tables.some(({ name }) => name === table));
  for (const resource of used) {
    const checked = (wanted: string | undefined, headings: string[]): (typeof tables)[number] => {
      const table =
        tables.find(({ name }) => name === wanted) ??
        refuse(resource, `${resource.name} links to "${wanted}", which is no table`);
      columnsOf(
        resource,
        table.name,
        table.columns.map(({ name }) => name),
        headings,
      );
      return table;
    };
    const { primaryKey, foreignKeys } = resource;
    const own = checked(resource.table, [
      ...(primaryKey ?? []),
      ...(foreignKeys ?? []).flatMap(({ fields }) => fields),
    ]);
    if (primaryKey) Object.assign(own, { primaryKey, uniqueKeys: [] });
    if (!foreignKeys) continue;
    own.isOverridden = true;
    own.foreignKeys = foreignKeys.map(({ fields, reference: { resource: to, fields: toColumns } }) => {
      const name = !to || to === 'self' ? own.name : (resources.find((other) => other.name === to)?.table ?? to);
      return { columns: fields, to: checked(name, toColumns).name, toColumns };
    });
  }
  return used;
}

/** For resources that are files or sheets. `open` gives the tables of a file. */
export async function packagedMapping(
  resources: Resource[],
  open: (source: Source) => Promise<Table[]>,
): Promise<TableMapping[]> {
  const mapping: TableMapping[] = [];
  const opened = new Map<string | undefined, Table[]>();
  for (const resource of resources) {
    const { name, path, sheet = name, primaryKey = [] } = resource;
    const tables = opened.get(path) ?? (await open(fileOf(resource)));
    opened.set(path, tables);
    const table = tables.length === 1 ? tables[0] : tables.find((own) => own.name === sheet);
    const records = table && detectLayout(table, { wide: true }).records;
    if (!table || !records) refuse(resource, `"${path}" has no table for ${name}`);
    mapping.push({ name, table, records, key: columnsOf(resource, name, records.header, primaryKey), links: [] });
  }
  mapping.forEach((own, i) => {
    const resource = resources[i];
    for (const { fields, reference } of resource.foreignKeys ?? []) {
      const to =
        reference.resource && reference.resource !== 'self'
          ? mapping.find(({ name }) => name === reference.resource)
          : own;
      if (!to) refuse(resource, `${own.name} links to "${reference.resource}", which is no resource`);
      const [columns, target] = [
        columnsOf(resource, own.name, own.records.header, fields),
        columnsOf(resource, to.name, to.records.header, reference.fields),
      ];
      if (to.key.length === 0) to.key = target;
      if (columns.length !== target.length)
        refuse(
          resource,
          `${own.name} links ${fields.join(', ')} to ${reference.fields.join(', ')}, which are not as many`,
        );
      own.links.push(linkTo(to, columns, target));
    }
  });
  return mapping;
}

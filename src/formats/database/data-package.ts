// A mapping as a Frictionless Data Package (datapackage.org), so that a wrong guess is a one-line edit.
import { basename, posix } from 'node:path';
import { InputError, suggestion } from '../../support/errors.js';
import { readJson } from '../json-file.js';
import type { Source } from '../sources/source.js';
import { detectLayout } from '../tables/table-layout.js';
import type { Table } from '../tables/table.js';
import { headingsOf, type TableMapping } from './mapping.js';

export const DATA_PACKAGE = 'datapackage.json';

export function dataPackageOf(mapping: TableMapping[]): object {
  const resources = mapping.map((own) => {
    const [path, sheet] = basename(own.table.file).split(', sheet ');
    const foreignKeys = own.links.map(({ columns, to }) => ({
      fields: headingsOf(own, columns),
      reference: { resource: to === own ? '' : to.name, fields: headingsOf(to, to.key) },
    }));
    return {
      name: own.name,
      path,
      ...(sheet && { dialect: { sheetName: sheet } }),
      schema: {
        fields: own.records.header.map((name) => ({ name })),
        ...(own.key.length > 0 && { primaryKey: headingsOf(own, own.key) }),
        ...(foreignKeys.length > 0 && { foreignKeys }),
      },
    };
  });
  return { resources };
}

/** `open` gives the tables of a file that the package names. */
export async function readDataPackage(
  source: Source,
  open: (source: Source) => Promise<Table[]>,
): Promise<TableMapping[]> {
  const refuse = (problem: string, remedy = 'Correct it, or remove the file to have the mapping guessed.'): never => {
    throw new InputError(problem, remedy, { file: source.file });
  };
  const { z } = await import('zod');
  const fields = z.union([z.string().transform((name) => [name]), z.array(z.string())]);
  const link = z.object({ fields, reference: z.object({ resource: z.string().optional(), fields }) });
  const schema = z.object({ primaryKey: fields.default([]), foreignKeys: z.array(link).default([]) });
  const resource = z.object({
    name: z.string(),
    path: z.string(),
    dialect: z.object({ sheetName: z.string().optional() }).optional(),
    schema: schema.prefault({}),
  });
  const parsed = z
    .object({ resources: z.array(resource).min(1) })
    .safeParse(await readJson(source, 'Correct the file.'));
  if (!parsed.success)
    return refuse(
      `${parsed.error.issues[0].path.join('.') || 'the package'} is wrong (${parsed.error.issues[0].message})`,
    );

  const columnsOf = (
    { name, records: { header } }: Pick<TableMapping, 'name' | 'records'>,
    headings: string[],
  ): number[] =>
    headings.map((heading) =>
      header.includes(heading)
        ? header.indexOf(heading)
        : refuse(`${name} has no column "${heading}"`, `${suggestion(heading, header)}Correct the name.`),
    );
  const mapping: TableMapping[] = [];
  const opened = new Map<string, Table[]>();
  for (const { name, path, dialect, schema: own } of parsed.data.resources) {
    const isInside = !/^(\w+:|[\\/]|\.\.([\\/]|$))/.test(posix.normalize(path));
    const file =
      (isInside ? source.beside(path) : undefined) ?? refuse(`there is no file "${path}" in the package's folder`);
    const tables = opened.get(path) ?? (await open(file));
    opened.set(path, tables);
    const table = tables.length === 1 ? tables[0] : tables.find((sheet) => sheet.name === (dialect?.sheetName ?? name));
    const records = table && detectLayout(table, { wide: true }).records;
    if (!table || !records) return refuse(`"${path}" has no table for ${name}`);
    mapping.push({ name, table, records, key: columnsOf({ name, records }, own.primaryKey), links: [] });
  }
  mapping.forEach((own, i) => {
    for (const { fields: from, reference } of parsed.data.resources[i].schema.foreignKeys) {
      const to =
        reference.resource && reference.resource !== 'self'
          ? mapping.find(({ name }) => name === reference.resource)
          : own;
      if (!to) return refuse(`${own.name} links to "${reference.resource}", which is no resource`);
      const target = columnsOf(to, reference.fields);
      if (to.key.length === 0) to.key = target;
      if (from.length !== target.length || target.toSorted().join() !== to.key.toSorted().join())
        refuse(`${own.name} links to ${reference.fields.join(', ')} of ${to.name}, which is not its primaryKey`);
      const columns = columnsOf(own, from);
      own.links.push({ columns: to.key.map((column) => columns[target.indexOf(column)]), to });
    }
  });
  return mapping;
}

// Neo4j's importer and Spark keep a header in a file of its own, and the rows in any number of parts.
import { basename } from 'node:path';
import { bare } from '../tables/headings.js';
import { namesEnds } from '../tables/table-top.js';
import type { Table } from '../tables/table.js';
import { rowsOf, type TableExport, withHeader } from './reshaped.js';

const HEADER = /head(er|ing)s?|hdr/;

function stemOf({ name }: Table): string {
  return bare(name).replace(HEADER, '');
}

function isHeader(table: Table): boolean {
  if (table.isHeaded || table.sample.length > 3) return false;
  const [first, second] = rowsOf(table);
  return (
    !!first &&
    !second &&
    (HEADER.test(bare(table.name)) || namesEnds(first.cells) || first.cells.some((cell) => /:ID\b/.test(cell)))
  );
}

/** The header with as many columns whose name the table's starts with. */
function headerFor(table: Table, all: Table[]): Table | undefined {
  const [cells] = table.isHeaded || isHeader(table) ? [] : rowsOf(table).map((row) => row.cells);
  const fits = (header: Table): boolean =>
    rowsOf(header)[0].cells.length === cells.length && bare(table.name).startsWith(stemOf(header));
  return (
    cells && all.filter((own) => isHeader(own) && fits(own)).sort((a, b) => stemOf(b).length - stemOf(a).length)[0]
  );
}

export const separateHeaders: TableExport = (table, all) => {
  if (isHeader(table)) return all.some((other) => headerFor(other, all) === table) ? null : undefined;
  const header = headerFor(table, all);
  if (!header) return undefined;
  const name = header.name.replace(new RegExp(`[-_. ]*(${HEADER.source})[-_. ]*`, 'i'), '') || table.name;
  const isSplit = all.filter((other) => headerFor(other, all) === header).length > 1;
  const { cells } = rowsOf(header)[0];
  return {
    ...withHeader(table, cells, rowsOf(table)[0].cells.join() === cells.join() ? rowsOf(table)[0].line : 0),
    // The parts of a table of records would otherwise be taken for one another's rows.
    name: isSplit && !namesEnds(cells) && !cells.some((cell) => cell.includes(':')) ? table.name : name,
    notes: [...table.notes, `header in ${basename(header.file)}`],
  };
};

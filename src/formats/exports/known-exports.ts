// What other programs write in ways of their own. One more is one more file, and a line here.
import type { Table } from '../tables/table.js';
import { compositeIds } from './composite-ids.js';
import { cypherText } from './cypher-text.js';
import { hetionet } from './hetionet.js';
import { ldbc } from './ldbc.js';
import { openKe } from './openke.js';
import { propertyGraph } from './property-graph.js';
import type { JsonExport, TableExport } from './reshaped.js';
import { separateHeaders } from './separate-headers.js';
import { yago } from './yago.js';

export const JSON_EXPORTS: JsonExport[] = [propertyGraph, hetionet];

/** In the order that they are tried. Each sees what those before it made. */
const TABLE_EXPORTS: TableExport[] = [separateHeaders, compositeIds, ldbc, openKe, yago, cypherText];

/** Each table as an ordinary one, or `null` if it only served the others. */
export async function ordinaryTables(given: Table[]): Promise<(Table | null)[]> {
  let tables: (Table | null)[] = given;
  for (const known of TABLE_EXPORTS) {
    const all = tables.filter((table) => table !== null);
    const made = await Promise.all(tables.map(async (table) => table && known(table, all)));
    tables = made.map((table, i) => (table === undefined ? tables[i] : table));
  }
  return tables;
}

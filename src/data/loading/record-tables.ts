// Which tables hold a record in each row, and so are a database, when nothing says so.
import { guessMapping } from '../../formats/database/guess-mapping.js';
import type { TableMapping } from '../../formats/database/mapping.js';
import { ColumnContent } from '../../formats/tables/column-content.js';
import { bare, singular } from '../../formats/tables/headings.js';
import { isIdHeading, type Records } from '../../formats/tables/record-rows.js';
import type { Layout } from '../../formats/tables/table-layout.js';
import { namesEnds, namesRelation } from '../../formats/tables/table-top.js';
import type { Naming, Table } from '../../formats/tables/table.js';
import { InputError } from '../../support/errors.js';

export type Laid = Layout & { table: Table };

export interface Guessed {
  mapping: TableMapping[];
  /** For edges beside the tables. */
  naming?: Naming;
  /** A lone table whose first column holds its rows' names. Its other cells name things too, as with `--wide`. */
  wide?: Table;
}

/** Columns from which a table without a key is taken for records, and not for facts with something said of each. */
const MANY_COLUMNS = 5;

/**
 * Tables are a database if their keys link them. Beside a list of edges, tables that link only to themselves are its nodes.
 * Where there are no edges, tables need no links. With `wantsRecords`, any table with a header is records unless it is plainly facts.
 */
export async function databaseAmong(
  laid: Laid[],
  hasStatements: boolean,
  wantsRecords: boolean,
  warn: (message: string) => void,
): Promise<Guessed> {
  const headed = laid.flatMap(({ table, records, edges }) => (records ? [{ table, records, edges }] : []));
  const plain = headed.filter(
    ({ edges, records }) => !edges || (wantsRecords && records.header.length >= MANY_COLUMNS),
  );
  const hasEdges = laid.some(({ edges, table }) => edges && !plain.some((own) => own.table === table));
  const isAlone = !hasEdges && !hasStatements;
  if (plain.length < (isAlone ? 1 : 2)) return { mapping: [] };
  const warnings: string[] = [];
  const mapping = headed.map(({ table, records }): TableMapping => ({
    name: table.name,
    table,
    records,
    key: [],
    links: [],
  }));
  const keys = await guessMapping(mapping, (message) => warnings.push(message));
  const isPlain = ({ table }: TableMapping): boolean => plain.some((own) => own.table === table);
  const isLinked = mapping.some((own) => isPlain(own) && own.links.some(({ to }) => to !== own || !hasEdges));
  const isRecords = ({ key, table, records }: TableMapping): boolean =>
    wantsRecords ||
    records.data.length === 0 ||
    (!mayBeOfGraph(table, records) && (key.length > 0 || records.header.length >= MANY_COLUMNS));
  if (!isLinked && !(isAlone && mapping.every(isRecords))) return { mapping: [] };
  if (!isLinked && mapping.length === 1 && isNamedByFirst(mapping[0])) return { mapping: [], wide: mapping[0].table };
  warnings.forEach(warn);
  const entity = (id: string, type: string): string => {
    const homes = mapping.filter(
      (own) => (keys.get(own)?.find(id) ?? -1) >= 0 && (!type || singular(bare(own.name)) === singular(bare(type))),
    );
    if (homes.length > 1)
      throw new InputError(
        `an edge has the id ${id}, which is a key of both ${homes[0].name} and ${homes[1].name}`,
        'Give the edges the columns source_type and target_type with the names of the tables.',
      );
    return homes.length === 1 ? `${homes[0].name}/${id}` : id;
  };
  return { mapping, naming: { entity, relation: (id) => id } };
}

/** Whether it may be the nodes of a graph whose edges were forgotten, or facts whose columns are unclear. */
function mayBeOfGraph({ name }: Table, { header }: Records): boolean {
  const isOfNodes = /^(nodes?|vertices)$/i.test(name) || header.some((heading) => /:(ID|LABEL)\b|^~id$/.test(heading));
  return isOfNodes || header.some(namesRelation) || (namesEnds(header) && !header.some(isIdHeading));
}

function isNamedByFirst({ key, records: { header, data } }: TableMapping): boolean {
  const first = header.findIndex(Boolean);
  const { values } = new ColumnContent(data, first);
  return (
    String(key) === String(first) &&
    !isIdHeading(header[first]) &&
    header.length < MANY_COLUMNS &&
    !values.some((own) => /\d/.test(own))
  );
}

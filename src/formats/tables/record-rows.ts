// Reads a table with a thing in each row: the nodes beside an edge list, or a wide table.
import { NameMap } from '../../graph/dictionary.js';
import { excerpt, InputError } from '../../support/errors.js';
import { counted, listed } from '../../support/wording.js';
import { type FactSink, literalOf } from '../fact-sink.js';
import { ColumnContent } from './column-content.js';
import { idSpaceOf } from './headed-columns.js';
import { bare, ID_WORDS, plainHeading } from './headings.js';
import { isNull, keyText, nameOfCell, unguardFormula } from './table-cells.js';
import type { Layout } from './table-layout.js';
import { badRow, type Naming, type Table } from './table.js';
import { totalFinder } from './totals.js';

export type Records = NonNullable<Layout['records']>;

/** A column of a table of records, or the several that make one link. */
export interface Field {
  column: string;
  relation: string;
  columns: number[];
  /** For a link: the table that it leads to, the columns there that it repeats, and the row that it names. */
  target?: { view: RecordView; columns: number[]; nameIn(cells: string[]): string | undefined };
  isGuessed?: boolean;
}

/** A table of records, with the names that its rows and its columns go by. */
export interface RecordView {
  table: Table;
  records: Records;
  name: string;
  /** What the names of its rows start with. */
  prefix: string;
  key: number[];
  isKeyGuessed?: boolean;
  isJoin: boolean;
  fields: Field[];
  datatypes?: string[];
  /** What names the rows of one pass, from the first on. A row without its key has no name. */
  namer(): (cells: string[]) => string | undefined;
}

/**
 * Visits the rows below the header. `onRagged` gets those with more or fewer cells than the header has. Returns the lines of
 * the rows that only add up the others, which are left out.
 */
export async function readRecords(
  table: Table,
  { header, skipThrough, data }: Records,
  visit: (cells: string[], line: number) => void,
  onRagged: (error: InputError, cells: string[]) => void,
  isLook?: boolean,
): Promise<number[]> {
  const totals: number[] = [];
  if (table.isExact) return table.read(visit, isLook).then(() => totals);
  const isTabbed = table.notes.includes('tab-separated');
  const isTotal = totalFinder(header, data);
  await table.read((cells, line, isComment) => {
    if (line <= skipThrough || isComment || !cells.some(Boolean) || header.every((heading, i) => cells[i] === heading))
      return;
    if (isTotal(cells)) return void totals.push(line);
    // A spreadsheet may drop the empty cells at the end of a row of tabs. With commas, a short row was cut.
    if (cells.findLastIndex(Boolean) < header.length && (isTabbed || cells.length > header.findLastIndex(Boolean)))
      return visit(cells, line);
    const problem = `there ${cells.length === 1 ? 'is' : 'are'} ${counted(cells.length, 'cell')} where the header has ${header.length}, in ${excerpt(cells.join(' | '))}`;
    const remedy = cells.length > header.length ? 'Quote a value that holds the separator' : 'Complete the row';
    onRagged(badRow(table.file, line, problem, remedy), cells);
  }, isLook);
  return totals;
}

export function noteTotals({ file }: Table, lines: number[], sink: FactSink): void {
  if (lines.length > 0)
    sink.warn(`${file}, line ${listed(lines.map(String))}: taken as a total of the rows above, and left out.`);
}

/** The view of a table in which one column names the row, and each other one that has a name is a property. */
export function namedView(
  table: Table,
  records: Records,
  id: number,
  properties: string[],
  nameOf: (cells: string[]) => string,
): RecordView {
  const fields = properties.flatMap((relation, column) =>
    relation === '' || column === id ? [] : [{ column: records.header[column], relation, columns: [column] }],
  );
  const namer: RecordView['namer'] = () => (cells) => (isNull(cells[id]) ? undefined : nameOf(cells));
  return { table, records, name: table.name, prefix: '', key: [id], isKeyGuessed: true, isJoin: false, fields, namer };
}

/** Turns a node's row into its label and its values. Its type is a value too, so that a node table adds no facts. */
export class NodeColumns {
  readonly properties: string[];
  private readonly label: number;

  constructor(
    header: string[],
    readonly id: number,
    taken: number[] = [],
  ) {
    this.properties = header.map((heading, column) =>
      column === id || taken.includes(column)
        ? ''
        : /^(:LABEL|_?labels|~label|labelV)$/.test(heading)
          ? 'type'
          : heading.replace(/(?<=\w):\w+(\[\])?$/, ''),
    );
    const columns = ['name', 'title', 'displayname', 'fullname', 'label'].map((word) =>
      this.properties.findIndex((own) => bare(own) === word),
    );
    this.label = columns.find((column) => column >= 0) ?? -1;
  }

  describe(node: string, cells: string[], sink: FactSink): void {
    this.properties.forEach((property, column) => {
      if (property === '' || isNull(cells[column])) return;
      const values =
        property === 'type'
          ? cells[column].split(/[;|]|^:|(?<=^:.*):/).filter(Boolean)
          : [unguardFormula(cells[column])];
      for (const value of values) sink.attribute(node, property, literalOf(value));
    });
    if (!isNull(cells[this.label])) sink.label(node, unguardFormula(cells[this.label]));
  }
}

/** Reads the node tables of one graph, after its edges. */
export class NodeReader {
  /** For each node, the file that described it. */
  private readonly homes = new NameMap<string>();

  constructor(private readonly naming: Naming | undefined) {}

  /** Returns nothing, and reads nothing, if no column holds the graph's nodes. */
  async read(table: Table, records: Records, sink: FactSink): Promise<RecordView | undefined> {
    const { header, data } = records;
    const typeColumn = header.findIndex((heading) =>
      /^(node)?(type|labels?|category|kind|class)$/.test(plainHeading(heading)),
    );
    const nameOf = (cells: string[], column: number): string => {
      const id = nameOfCell(cells[column] ?? '');
      const types = [idSpaceOf(header[column]), cells[typeColumn], table.name].filter((type) => type !== undefined);
      const names = [id, keyText(id)].flatMap((own) => types.map((type) => this.naming?.entity(own, type) ?? own));
      return names.find((name) => sink.knows(name)) ?? names[0];
    };
    const known = header.map((heading, column) => {
      const found = new Set(data.map(({ cells }) => nameOf(cells, column)).filter((name) => sink.knows(name))).size;
      // Small numbers under any heading lie among numbered nodes.
      const isId = isIdHeading(heading);
      return isId ? 2 * found : column === 0 || !new ColumnContent(data, column).isNumeric ? found : 0;
    });
    const id = known.indexOf(Math.max(...known));
    if (known[id] === 0 || (known[id] < data.length / 2 && !isIdHeading(header[id]))) return undefined;
    const columns = new NodeColumns(header, id);
    let count = 0;
    await readRecords(
      table,
      records,
      (cells, line) => {
        if (isNull(cells[id]))
          return sink.badLine(badRow(table.file, line, `the ${header[id]} is missing`, 'Complete the row'));
        const node = nameOf(cells, id);
        const home = this.homes.get(node) ?? table.file;
        if (home !== table.file && /^\d+$/.test(node))
          throw new InputError(
            `the id ${node} is in ${home} too, and the edges do not say which is meant`,
            'Give the edges the columns source_type and target_type with the names of these tables, or make the ids unique.',
            { file: table.file, line },
          );
        this.homes.set(node, table.file);
        columns.describe(node, cells, sink);
        count++;
      },
      (error) => sink.badLine(error),
    );
    sink.note(`${counted(count, 'node')}, by the column ${header[id]}`);
    return namedView(table, records, id, columns.properties, (cells) => nameOf(cells, id));
  }
}

export function isIdHeading(heading: string): boolean {
  return ID_WORDS.includes(plainHeading(heading));
}

// Reads a table with a thing in each row: the nodes beside an edge list, or a wide table.
import { NameMap } from '../../graph/dictionary.js';
import { excerpt, InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { type FactSink, literalOf } from '../fact-sink.js';
import { ColumnContent } from './column-content.js';
import { idSpaceOf } from './headed-columns.js';
import { bare, ID_WORDS, plainHeading, wordsOfHeading } from './headings.js';
import { isNull, nameOfCell, unguardFormula } from './table-cells.js';
import type { Layout } from './table-layout.js';
import { badRow, type Naming, type Table } from './table.js';

export type Records = NonNullable<Layout['records']>;

/** Visits the rows below the header. `onRagged` gets those with more or fewer cells than the header has. */
export function readRecords(
  table: Table,
  { header, skipThrough }: Records,
  visit: (cells: string[], line: number) => void,
  onRagged: (error: InputError, cells: string[]) => void,
  isLook?: boolean,
): Promise<void> {
  const isTabbed = table.notes.includes('tab-separated');
  return table.read((cells, line, isComment) => {
    if (line <= skipThrough || isComment || !cells.some(Boolean) || header.every((heading, i) => cells[i] === heading))
      return;
    // A spreadsheet may drop the empty cells at the end of a row of tabs. With commas, a short row was cut.
    if (cells.findLastIndex(Boolean) < header.length && (isTabbed || cells.length > header.findLastIndex(Boolean)))
      return visit(cells, line);
    const problem = `there are ${counted(cells.length, 'cell')} where the header has ${header.length}, in ${excerpt(cells.join(' | '))}`;
    onRagged(
      badRow(
        table.file,
        line,
        problem,
        cells.length > header.length ? 'Quote a value that holds the separator' : 'Complete the row',
      ),
      cells,
    );
  }, isLook);
}

/** Turns a node's row into its label and its values. Its type is a value too, so that a node table adds no facts. */
export class NodeColumns {
  private readonly properties: string[];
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

  /** Returns false, and reads nothing, if no column holds the graph's nodes. */
  async read(table: Table, records: Records, sink: FactSink): Promise<boolean> {
    const { header, data } = records;
    const typeColumn = header.findIndex((heading) =>
      /^(node)?(type|labels?|category|kind|class)$/.test(plainHeading(heading)),
    );
    const nameOf = (cells: string[], column: number): string => {
      const id = nameOfCell(cells[column] ?? '');
      const types = [idSpaceOf(header[column]), cells[typeColumn], table.name].filter((type) => type !== undefined);
      const names = types.map((type) => this.naming?.entity(id, type) ?? id);
      return names.find((name) => sink.knows(name)) ?? names[0];
    };
    const known = header.map((heading, column) => {
      const found = new Set(data.map(({ cells }) => nameOf(cells, column)).filter((name) => sink.knows(name))).size;
      // Small numbers under any heading lie among numbered nodes.
      const isId = isIdHeading(heading);
      return isId ? 2 * found : column === 0 || !new ColumnContent(data, column).isNumeric ? found : 0;
    });
    const id = known.indexOf(Math.max(...known));
    if (known[id] === 0 || (known[id] < data.length / 2 && !isIdHeading(header[id]))) return false;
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
    return true;
  }
}

export function isIdHeading(heading: string): boolean {
  return ID_WORDS.includes(plainHeading(heading));
}

/** The first column is the head, and each other one a relation. Numbers and dates are values. */
export async function readWide(table: Table, records: Records, sink: FactSink): Promise<void> {
  const { header, data } = records;
  const first = header.findIndex(Boolean);
  const isValue = header.map((heading, column) => {
    const content = new ColumnContent(data, column);
    return content.isDate || (content.isNumeric && wordsOfHeading(heading).at(-1) !== 'id');
  });
  sink.note(`a relation for each column after ${header[first]}`);
  await readRecords(
    table,
    records,
    (cells, line) => {
      if (isNull(cells[first]))
        return sink.badLine(badRow(table.file, line, `the ${header[first]} is missing`, 'Complete the row'));
      const head = nameOfCell(cells[first]);
      header.forEach((heading, column) => {
        if (column <= first || heading === '' || isNull(cells[column])) return;
        if (isValue[column]) sink.attribute(head, heading, literalOf(cells[column]));
        else sink.fact(head, heading, nameOfCell(cells[column]), true);
      });
    },
    (error) => sink.badLine(error),
  );
}

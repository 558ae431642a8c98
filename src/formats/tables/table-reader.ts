import { nameOfTerm } from '../../graph/vocabulary.js';
import { excerpt, InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { peek } from '../byte-source.js';
import type { FactSink } from '../fact-sink.js';
import { wholeLines } from '../text-source.js';
import { unguardFormula } from './table-cells.js';
import { detectLayout, isComment, type Layout, type LayoutOptions } from './table-layout.js';
import { detectDialect, readRows, sampleRows, type Separator, SEPARATORS } from './table-rows.js';

export interface TableOptions extends LayoutOptions {
  separator?: Separator;
}

const LAYOUT_LINES = 2000;

/** Reads a table with a fact in each row. `usual` is the separator that the file's ending suggests. */
export async function readTable(
  file: string,
  text: AsyncIterable<string>,
  usual: Separator,
  options: TableOptions,
  sink: FactSink,
): Promise<void> {
  const [start, pieces] = await peek(wholeLines(file, text));
  if (start === undefined) return;
  try {
    // Excel honours a first line such as `sep=;`, so exports made for it have one.
    const hint = /^"?sep=(.)"?\n/i.exec(start)?.[1];
    const hinted = (Object.keys(SEPARATORS) as Separator[]).find((name) => SEPARATORS[name] === hint);
    const dialect = detectDialect(start, usual, options.separator ?? hinted);
    sink.note(`${dialect.separator}-separated`);
    const layout = detectLayout(file, sampleRows(start, dialect, LAYOUT_LINES).slice(hinted ? 1 : 0), options, sink);
    const skipThrough = Math.max(layout.skipThrough, hinted ? 1 : 0);
    const rows = new FactRows(file, layout, sink);
    await readRows(file, pieces, dialect, (cells, line) => {
      if (line > skipThrough) rows.read(cells, line);
    });
    if (rows.nodeRows > 0) sink.note(`${counted(rows.nodeRows, 'row')} of nodes left out`);
  } finally {
    await pieces.return(undefined);
  }
}

class FactRows {
  /** Rows that describe a node, in a graph database's export of nodes and edges together. */
  nodeRows = 0;

  constructor(
    private readonly file: string,
    private readonly layout: Layout,
    private readonly sink: FactSink,
  ) {}

  read(cells: string[], line: number): void {
    const { columns, width, header, closingDots } = this.layout;
    let used = cells.length;
    while (used > 0 && (cells[used - 1] === '' || (closingDots && cells[used - 1] === '.'))) used--;
    if (used === 0 || isComment(cells)) return;
    if (closingDots) cells[used - 1] = cells[used - 1].replace(/\s*\.$/, '');
    const head = cells[columns[0]];
    const relation = cells[columns[1]];
    const tail = cells[columns[2]];
    if (!head && !relation && !tail && header?.includes('_labels')) this.nodeRows++;
    else if (!head && !relation && !tail && used <= width && width > 3 && cells.filter(Boolean).length === 1) return;
    else if (!head || !relation || !tail) {
      const missing = !head ? 'head' : !relation ? 'relation' : 'tail';
      this.refuse(`the ${missing} is missing in ${excerpt(cells.join(' | '))}`, 'Complete the row', line);
    } else if (used > width) {
      const problem = `there are ${used} cells where other rows have ${width}, in ${excerpt(cells.join(' | '))}`;
      this.refuse(problem, 'Quote a name that holds the separator', line);
    } else if (
      !header ||
      head !== header[columns[0]] ||
      relation !== header[columns[1]] ||
      tail !== header[columns[2]]
    ) {
      this.add(head, relation, tail);
    }
  }

  private add(head: string, relation: string, tail: string): void {
    const isFalse = relation.charCodeAt(0) === 33 && relation.length > 1;
    const property = nameOfCell(isFalse ? relation.slice(1) : relation);
    // Among terms in angle brackets, as in SPARQL results, a quoted cell is a literal.
    const literal = tail.charCodeAt(0) === 34 && /^<.*>$/.test(relation) && /^"(.*)"(?:@([\w-]+)|\^\^.+)?$/.exec(tail);
    if (literal)
      this.sink.attribute(nameOfCell(head), property, {
        value: literal[1],
        language: literal[2] ?? '',
        datatype: /\^\^<?([^<>]+)>?$/.exec(tail)?.[1] ?? '',
        term: tail,
      });
    else this.sink.fact(nameOfCell(head), property, nameOfCell(tail), !isFalse);
  }

  private refuse(problem: string, remedy: string, line: number): void {
    const error = new InputError(problem, `${remedy}, or pass --skip-bad-lines to leave it out.`, {
      file: this.file,
      line,
    });
    this.sink.badLine(error);
  }
}

function nameOfCell(cell: string): string {
  return cell.charCodeAt(0) === 60 ? nameOfTerm(cell) : unguardFormula(cell);
}

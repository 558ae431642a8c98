// Reads a table with a fact in each row.
import { excerpt, InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { type FactSink, type Literal, literalOf, parseLiteral } from '../fact-sink.js';
import type { IdSpace, Truth } from './headed-columns.js';
import { yesOrNo } from './headings.js';
import { NodeColumns } from './record-rows.js';
import { confidenceIn, isNull, keyText, nameOfCell, unguardFormula } from './table-cells.js';
import type { EdgeLayout } from './table-layout.js';
import { badRow, type Naming, type Table } from './table.js';

export function typeOf(space: IdSpace, cells: string[]): string {
  return !space ? '' : 'name' in space ? space.name : (cells[space.column] ?? '');
}

export async function readEdges(
  table: Table,
  layout: EdgeLayout,
  naming: Naming | undefined,
  sink: FactSink,
): Promise<void> {
  for (const note of layout.notes) sink.note(note);
  for (const warning of layout.warnings) sink.warn(warning);
  if (layout.truth) sink.hasVerdicts();
  const rows = new EdgeRows(table, layout, naming, sink);
  await table.read(
    (cells, line, isComment) => {
      if (line > layout.skipThrough) rows.read(cells, line, isComment);
    },
    false,
    (error) => sink.badLine(error),
  );
  rows.close();
}

class EdgeRows {
  private readonly counts = { nodes: 0, undecided: 0, comments: 0 };
  /** The first comment that has the cells of a fact. */
  private factLike: number | undefined;
  /** In a graph database's export of nodes and edges together, the columns that describe a node. */
  private readonly nodes: NodeColumns | undefined;
  private readonly isKgtk: boolean;

  constructor(
    private readonly table: Table,
    private readonly layout: EdgeLayout,
    private readonly naming: Naming | undefined,
    private readonly sink: FactSink,
  ) {
    const { header = [], columns } = layout;
    this.nodes = header.includes('_labels') ? new NodeColumns(header, header.indexOf('_id'), columns) : undefined;
    this.isKgtk = table.hasLiterals === true && header.includes('node2');
  }

  read(cells: string[], line: number, isComment: boolean): void {
    const { columns, width, header, relationName } = this.layout;
    let used = cells.length;
    while (used > 0 && cells[used - 1] === '') used--;
    if (used === 0) return;
    this.sink.row?.(cells, line);
    const head = cells[columns[0]];
    const relation = relationName ?? cells[columns[1]];
    const tail = cells[columns[2]];
    const { lists, file } = this.table;
    const listed = lists && columns.find((column) => lists.has(column));
    if (listed !== undefined)
      throw new InputError(
        `"${header?.[listed]}" holds a list, where one name is needed`,
        'Give each fact a row of its own.',
        { file },
      );
    if (isComment) {
      this.counts.comments++;
      if (used === width && relation && tail) this.factLike ??= line;
    } else if (!head && !tail && this.nodes) {
      this.counts.nodes++;
      if (cells[this.nodes.id]) this.nodes.describe(cells[this.nodes.id], cells, this.sink);
    } else if (!head && !relation && !tail && used <= width && width > 3 && cells.filter(Boolean).length === 1) return;
    else if (!head || !relation || !tail) {
      const missing = !head ? 'head' : !relation ? 'relation' : 'tail';
      this.refuse(line, `the ${missing} is missing in ${excerpt(cells.join(' | '))}`, 'Complete the row');
    } else if (used > width) {
      const problem = `there are ${used} cells where other rows have ${width}, in ${excerpt(cells.join(' | '))}`;
      this.refuse(line, problem, 'Quote a name that holds the separator');
    } else if (
      !header ||
      head !== header[columns[0]] ||
      tail !== header[columns[2]] ||
      (!relationName && relation !== header[columns[1]])
    )
      this.add(head, relation, tail, cells, line);
  }

  close(): void {
    const { counts, sink, table } = this;
    if (counts.nodes > 0) sink.note(`${counted(counts.nodes, 'row')} of nodes`);
    if (counts.undecided > 0) sink.note(`${counted(counts.undecided, 'row')} without a verdict left out`);
    if (counts.comments > 0) sink.note(`${counted(counts.comments, 'comment')} left out`);
    if (this.factLike !== undefined && this.factLike > 1)
      sink.warn(
        `${table.file}, line ${this.factLike}: taken as a comment. If it is a fact, put an apostrophe before its #.`,
      );
  }

  private add(head: string, relation: string, tail: string, cells: string[], line: number): void {
    const { layout, naming, sink } = this;
    const isMarked = relation.charCodeAt(0) === 33 && relation.length > 1;
    const verdict = layout.truth ? this.verdictOf(layout.truth, cells, line) : true;
    if (verdict === undefined) return;
    const number = layout.confidence === undefined ? '' : (cells[layout.confidence] ?? '');
    const confidence = !number || isNull(number) ? 1 : confidenceIn(number);
    if (confidence === undefined)
      return this.refuse(line, `${excerpt(number)} is no confidence`, 'Write a number from 0 to 1');
    const nameOf = layout.isDecimal ? keyText : nameOfCell;
    let names: (string | undefined)[] = [
      nameOf(head),
      nameOfCell(isMarked ? relation.slice(1) : relation),
      nameOf(tail),
    ];
    if (naming) {
      const [headType, tailType] = [0, 1].map((side) => typeOf(layout.spaces?.[side], cells));
      const ids = names as string[];
      names = [naming.entity(ids[0], headType), naming.relation(ids[1]), naming.entity(ids[2], tailType)];
    }
    const [subject, property, object] = names;
    if (subject === undefined || property === undefined || object === undefined)
      return this.refuse(
        line,
        `${excerpt([head, relation, tail][names.indexOf(undefined)])} is not in the list of ids`,
        'Add it there',
      );
    const literal = tail.charCodeAt(0) === 34 || this.isKgtk ? this.literalIn(relation, tail) : undefined;
    if (literal) return verdict && !isMarked ? sink.attribute(subject, property, literal) : undefined;
    sink.fact(subject, property, object, verdict && !isMarked, confidence);
    layout.labels?.forEach((column, side) => {
      if (column >= 0 && cells[column]) sink.label(side === 0 ? subject : object, unguardFormula(cells[column]));
    });
  }

  /** Among terms in angle brackets and in KGTK, any quoted cell is a literal. Elsewhere it needs a datatype or a language. */
  private literalIn(relation: string, tail: string): Literal | undefined {
    if (this.isKgtk && /^([-+]?[\d.]+(e[-+]?\d+)?(\[.*\])?|\^[-+]?\d.*|@[-+]?[\d.]+\/.*|True|False)$/.test(tail))
      return { ...literalOf(tail.replace(/^[\^+]|\/\d+$/g, '')), term: tail };
    const literal = parseLiteral(tail);
    return this.isKgtk || /^<.*>$/.test(relation) || literal?.language || literal?.datatype ? literal : undefined;
  }

  /** Nothing for a row that is left out. */
  private verdictOf({ column, isNegation }: Truth, cells: string[], line: number): boolean | undefined {
    const cell = cells[column];
    if (isNull(cell)) {
      if (!isNegation) this.counts.undecided++;
      return isNegation || undefined;
    }
    const answer = yesOrNo(cell, isNegation);
    if (answer !== undefined) return answer !== isNegation;
    const name = this.layout.header ? `the column "${this.layout.header[column]}"` : 'the last column';
    this.refuse(line, `${name} says whether a row is true, and here it holds ${excerpt(cell)}`, 'Write yes or no');
    return undefined;
  }

  private refuse(line: number, problem: string, remedy: string): void {
    this.sink.badLine(badRow(this.table.file, line, problem, remedy));
  }
}

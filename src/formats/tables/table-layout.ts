// Decides how a table is laid out, from its headings and its content. This is the only place that does.
import { describePosition, excerpt, InputError, suggestion } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import { ColumnContent } from './column-content.js';
import { HeadedColumns, type IdSpace, type Truth } from './headed-columns.js';
import { ID_WORDS, MEASURE, plainHeading, yesOrNo } from './headings.js';
import { findTop, namesRelation, type Top } from './table-top.js';
import type { Row, Table } from './table.js';

/** A fact in each row. */
export interface EdgeLayout {
  /** The columns of head, relation and tail. */
  columns: number[];
  /** In place of a column of relations. */
  relationName?: string;
  width: number;
  /** Lines up to this one are title and header. */
  skipThrough: number;
  header?: string[];
  /** Every row ends in a dot after `<…>` terms, as in YAGO. */
  closingDots?: boolean;
  truth?: Truth;
  /** For the head and the tail. */
  spaces?: IdSpace[];
  labels?: number[];
  /** The number of rows that the first line promises. */
  promised?: number;
  notes: string[];
  warnings: string[];
}

/** What a table can be read as. One that can be both is settled by the tables beside it. */
export interface Layout {
  edges?: EdgeLayout;
  /** A thing in each row, with a column for each of its properties. */
  records?: Top & { header: string[] };
  /** Why it is no list of facts. */
  problem?: InputError;
}

export interface LayoutOptions {
  columns?: string[];
  header?: 'auto' | 'yes' | 'no';
  relationName?: string;
  wide?: boolean;
}

const ROLES = ['head', 'relation', 'tail'];
const NAME_COLUMNS = 'Name the head, relation and tail columns with --columns';

export function detectLayout(table: Table, options: LayoutOptions): Layout {
  const isOpenKe = /^(train|valid|test)2id$/.test(table.name) && !options.columns;
  const wanted = options.columns && !options.columns.includes('head') ? options.columns : undefined;
  const top = findTop(table, options.wide ? 'yes' : (options.header ?? 'auto'), wanted);
  if (!top) return { edges: { columns: [0, 1, 2], width: 3, skipThrough: 0, notes: [], warnings: [] } };
  const records = top.header && { ...top, header: top.header };
  if (options.wide) return { records };
  try {
    const edges = new EdgeFinder(table, top, options).find(isOpenKe);
    const isSure = top.header && (options.columns !== undefined || namesRelation(top.header[edges.columns[1]] ?? ''));
    return { edges, records: isSure ? undefined : records };
  } catch (error) {
    if (!(error instanceof InputError) || !records) throw error;
    return { records, problem: error };
  }
}

class EdgeFinder {
  private readonly notes: string[] = [];
  private readonly warnings: string[] = [];
  private readonly headed: HeadedColumns | undefined;
  private truth: Truth | undefined;

  constructor(
    private readonly table: Table,
    private readonly top: Top,
    private readonly options: LayoutOptions,
  ) {
    this.headed = top.header && new HeadedColumns(top.header, top.data);
  }

  find(isOpenKe: boolean): EdgeLayout {
    const { top, options, headed, notes, warnings } = this;
    const { header, data, title, skipThrough } = top;
    const count = title && /^\d+$/.test(title.cells.join('')) ? Number(title.cells[0]) : undefined;
    const promised = isOpenKe ? count : undefined;
    if (title && promised === undefined)
      this.warn(`${excerpt(title.cells.join(''))} is taken as a title and left out.`, title.line);
    const closingDots = data.length > 0 && data.every(endsInDot);
    const usual = header?.length ?? commonWidth(data, closingDots);
    const columns = isOpenKe ? [0, 2, 1] : (this.givenColumns() ?? headed?.facts() ?? this.plainColumns(usual));
    const relationName = columns[1] < 0 ? this.relationName() : undefined;
    const width = Math.max(usual, options.columns?.length ?? 0, ...columns.map((column) => column + 1));
    const layout = { columns, relationName, width, skipThrough, header, closingDots, promised, notes, warnings };
    if (!header || !headed) {
      if (isOpenKe) notes.push('columns head, tail, relation');
      return { ...layout, truth: this.truth };
    }
    const ends = [columns[0], columns[2]];
    const truth = headed.truth(columns);
    const companions = options.columns ? [] : headed.companions(ends);
    const used = [...columns, truth?.column, ...companions.flat()];
    const unused = [...header.keys()].filter((column) => header[column] !== '' && !used.includes(column));
    notes.push(
      `header on line ${Math.max(1, skipThrough)}`,
      `columns ${columns
        .filter((column) => column >= 0)
        .map((column) => header[column])
        .join(', ')}`,
    );
    if (truth) notes.push(`${header[truth.column]} marks the false facts`);
    if (unused.length > 0) notes.push(`not used: ${unused.map((column) => header[column]).join(', ')}`);
    for (const column of unused) this.warnOfUnused(header[column], headed.content[column]);
    return {
      ...layout,
      truth,
      spaces: options.columns ? undefined : headed.idSpaces(ends),
      labels: companions.map(([, label]) => label),
    };
  }

  /** `--columns`, as the header's own names or as the role of each column in turn. With `--relation-name` it needs only the ends. */
  private givenColumns(): number[] | undefined {
    const { columns: wanted, relationName } = this.options;
    if (!wanted) return undefined;
    const { cells } = this.top.first;
    const byRole = ROLES.map((role) => wanted.indexOf(role));
    if (byRole[0] >= 0 && byRole[2] >= 0 && (byRole[1] >= 0 || relationName !== undefined)) return byRole;
    const named = wanted.map((name) => cells.findIndex((cell) => cell.toLowerCase() === name.toLowerCase()));
    if (!named.includes(-1) && named.length === 3) return named;
    if (!named.includes(-1) && named.length === 2) return [named[0], -1, named[1]];
    const odd = wanted.find((name) => !ROLES.includes(name) && !cells.includes(name) && name !== 'skip');
    throw new InputError(
      `--columns ${wanted.join(',')} does not place head, relation and tail`,
      `${odd ? suggestion(odd, [...ROLES, ...cells]) : ''}List each column's role, as in relation,head,tail,skip, ` +
        'or give the headings of the head, relation and tail columns.',
      { file: this.table.file },
    );
  }

  /** With no names to go by: the columns that are left once empty ones, a row number and a mark of truth are set aside. */
  private plainColumns(width: number): number[] {
    const { first, data, header, why } = this.top;
    let columns = Array.from({ length: width }, (_, column) => column);
    if (width > 3) columns = columns.filter((column) => data.some((row) => row.cells[column]));
    const numbers = data.map(({ cells }) => (/^\d+$/.test(cells[columns[0]]) ? Number(cells[columns[0]]) : NaN));
    const countsRows = numbers[0] <= 1 && numbers.every((number, i) => i === 0 || number > numbers[i - 1]);
    const isNamed = header && why !== 'numbered';
    if (
      columns.length >= 4 &&
      ((countsRows && (!isNamed || !ID_WORDS.includes(plainHeading(header[0])))) || header?.[columns[0]] === '')
    ) {
      this.notes.push('the first column numbers the rows');
      columns = columns.slice(1);
    }
    const content = columns.map((column) => new ColumnContent(data, column));
    if (columns.length === 4 && !isNamed && content[3].isYesOrNo()) {
      this.truth = { column: columns[3], isNegation: false };
      this.notes.push('the last column marks the false facts');
      columns.length = 3;
    } else if (columns.length === 4 && this.headed?.truth([])?.column === columns[3]) columns.length = 3;
    if (isNamed && why !== 'headings' && this.options.header !== 'yes' && !(columns.length === 3 && isGraph(content)))
      throw this.unclear(
        `the columns ${excerpt(header.join(', '))} are not plainly head, relation and tail`,
        `${NAME_COLUMNS}, or pass --wide if each column after the first is a relation. If this row is a fact, pass --header no.`,
      );
    if (columns.length === 2 || (columns.length === 3 && isWeighted(content))) return [columns[0], -1, columns[1]];
    if (columns.length === 3 && content[1].isFractional) return [columns[0], -1, columns[2]];
    if (columns.length !== 3)
      throw this.unclear(
        `cannot tell which of the ${width} columns hold head, relation and tail in ${excerpt(first.cells.join(' | '))}`,
        header
          ? `${NAME_COLUMNS}.`
          : 'Say so with --columns, as in --columns head,relation,tail,skip, and add --header yes if this row is a header.',
      );
    if (why === 'unlike') this.warn('taken as a header. If it is a fact, pass --header no.', first.line);
    this.warnOfOrder(content);
    return columns;
  }

  /** A file of one relation is often named after it, but only a header shows that it holds edges at all. */
  private relationName(): string {
    const { file, name } = this.table;
    const isNamed = this.top.header !== undefined && this.top.why !== 'numbered' && file !== 'standard input';
    const relation = this.options.relationName ?? (isNamed ? name : undefined);
    if (relation === undefined)
      throw this.unclear(
        'no column holds the relation',
        'If the rows are edges of one relation, name it with --relation-name. Otherwise check --separator and --columns.',
      );
    this.notes.push(
      `every row is of the relation ${relation}${this.options.relationName ? '' : ', which --relation-name changes'}`,
    );
    return relation;
  }

  private warnOfUnused(heading: string, content: ColumnContent): void {
    if (content.values.some((value) => /^undirected$/i.test(value)))
      this.warn('undirected edges are read from source to target only.');
    else if (
      content.isYesOrNo() &&
      content.values.some((value) => yesOrNo(value) === false) &&
      !MEASURE.test(plainHeading(heading)) &&
      content.values.length > 2
    )
      this.warn(
        `the column "${heading}" says yes or no, and is not used. If it marks false facts, call it "correct" or "negated".`,
      );
  }

  /** A relation column has few names, and they are not the names of entities. */
  private warnOfOrder([first, middle, last]: ColumnContent[]): void {
    if (middle.values.length < 50) return;
    const alternatives: [ColumnContent, ColumnContent, string, string][] = [
      [first, last, 'first', 'relation,head,tail'],
      [last, first, 'last', 'head,tail,relation'],
    ];
    for (const [{ distinct: few }, entities, place, order] of alternatives) {
      if (2 * few.size > middle.distinct.size || few.size > entities.distinct.size) continue;
      if (middle.shareIn(entities) < 0.2 && middle.distinct.size < middle.values.length / 4) continue;
      return this.warn(`the ${place} column seems to hold the relations. If so, pass --columns ${order}.`);
    }
  }

  private unclear(problem: string, remedy: string): InputError {
    return new InputError(problem, remedy, { file: this.table.file, line: this.top.first.line || undefined });
  }

  private warn(message: string, line?: number): void {
    this.warnings.push(describePosition({ file: this.table.file, line }) + message);
  }
}

/** Facts name an entity again and again, at both ends. In a table of records each column has its own kind of value. */
function isGraph([heads, relations, tails]: ColumnContent[]): boolean {
  const isRelation = relations.shareIn(heads) < 0.2 && relations.distinct.size <= relations.values.length;
  return (
    isRelation &&
    tails.shareIn(heads) > 0.05 &&
    (!heads.isUnique || heads.values.length < 8) &&
    !(tails.isNumeric && !heads.isNumeric)
  );
}

/** Two ends and a weight. In `Anna height 1.7` the middle column has few names, none of them a head. */
function isWeighted([first, second, third]: ColumnContent[]): boolean {
  if (!third.isNumeric || (first.isNumeric && !third.isFractional)) return false;
  return (
    second.shareIn(first) >= 0.2 ||
    (second.values.length >= 10 && second.distinct.size > second.values.length / 2) ||
    (third.isFractional && second.isWhole)
  );
}

function endsInDot({ cells }: Row): boolean {
  const terms = cells.filter((cell) => cell !== '');
  return /^(<.*>|_:.*)$/.test(terms[0]) && /[>"\s]\.$|"@[\w-]+\.$/.test(terms.join(' '));
}

function commonWidth(data: Row[], closingDots: boolean): number {
  const widths = data.map(
    ({ cells }) => cells.findLastIndex((cell) => cell !== '' && !(closingDots && cell === '.')) + 1,
  );
  const counts = [
    ...groupBy(
      widths.filter((width) => width >= 3),
      (width) => width,
    ),
  ];
  return counts.sort((a, b) => b[1].length - a[1].length || a[0] - b[0])[0]?.[0] ?? 2;
}

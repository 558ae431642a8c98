// Decides how a table is laid out, from its headings and its content. What only one program's export needs is in `exports`.
import { describePosition, excerpt, InputError, suggestion } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import { ColumnContent } from './column-content.js';
import { HeadedColumns, type IdSpace, type Truth } from './headed-columns.js';
import { MEASURE, plainHeading, yesOrNo } from './headings.js';
import { type Choice, plainColumns } from './plain-columns.js';
import { confidenceIn } from './table-cells.js';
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
  /** Whether the ids at its ends are whole numbers that may be written as `5.0`. */
  isDecimal?: boolean;
  truth?: Truth;
  /** The column of each fact's confidence. */
  confidence?: number;
  /** For the head and the tail. */
  spaces?: IdSpace[];
  labels?: number[];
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

export function detectLayout(table: Table, options: LayoutOptions): Layout {
  const wanted = options.columns && !options.columns.includes('head') ? options.columns : undefined;
  const top = findTop(table, options.wide ? 'yes' : (options.header ?? 'auto'), wanted);
  if (!top) return { edges: { columns: [0, 1, 2], width: 3, skipThrough: 0, notes: [], warnings: [] } };
  const records = top.header && { ...top, header: top.header };
  if (options.wide) return { records };
  try {
    const edges = edgeLayout(table, top, options);
    const isStated = (options.columns ?? table.factColumns) !== undefined;
    const isSure = top.header && (isStated || namesRelation(top.header[edges.columns[1]] ?? ''));
    return { edges, records: isSure ? undefined : records };
  } catch (error) {
    if (!(error instanceof InputError) || !records) throw error;
    return { records, problem: error };
  }
}

/** The user's word comes first, then the format's, then the headings', and last what the columns hold. */
function edgeLayout(table: Table, top: Top, options: LayoutOptions): EdgeLayout {
  const { header, data, title, skipThrough } = top;
  const headed = header && new HeadedColumns(header, data);
  const usual = header?.length ?? commonWidth(data);
  const stated = givenColumns(table, top, options) ?? table.factColumns ?? headed?.facts();
  const choice: Choice = stated
    ? { columns: stated, notes: [], warnings: [] }
    : plainColumns(table, top, usual, options.header === 'yes', headed?.truth([])?.column);
  const { columns, notes, warnings } = choice;
  const warn = (message: string, line?: number): number =>
    warnings.push(describePosition({ file: table.file, line }) + message);
  if (title) warn(`${excerpt(title.cells.join(''))} is taken as a title and left out.`, title.line);
  const relationName = columns[1] < 0 ? relationNameOf(table, top, options, notes) : undefined;
  const width = Math.max(usual, options.columns?.length ?? 0, ...columns.map((column) => column + 1));
  const ends = [columns[0], columns[2]];
  const isDecimal = areDecimal(ends.map((column) => new ColumnContent(data, column)));
  if (isDecimal) notes.push('an id such as 5.0 is 5');
  const confidence = confidenceColumn(top, options, headed?.truth(columns) ?? choice.truth, warn);
  if (confidence !== undefined)
    notes.push(`${header?.[confidence] ?? `column ${confidence + 1}`} gives the confidences`);
  const layout = { ...choice, relationName, width, skipThrough, header, isDecimal, confidence };
  if (!header || !headed) return layout;

  const truth = headed.truth(columns);
  const companions = headed
    .companions(ends)
    .map((own) => own.map((column) => (columns.includes(column) ? -1 : column)));
  const used = [...columns, truth?.column, confidence, ...companions.flat()];
  const unused = [...header.keys()].filter((column) => header[column] !== '' && !used.includes(column));
  if (skipThrough > 0 || !table.isHeaded) notes.push(`header on line ${Math.max(1, skipThrough)}`);
  notes.push(`columns ${columns.flatMap((column) => header[column] ?? []).join(', ')}`);
  if (truth) notes.push(`${header[truth.column]} marks the false facts`);
  if (unused.length > 0) notes.push(`not used: ${unused.map((column) => header[column]).join(', ')}`);
  for (const column of unused) warnOfUnused(header[column], headed.content[column], warn);
  const spaces = headed
    .idSpaces(ends)
    .map((own) => (own && 'column' in own && columns.includes(own.column) ? undefined : own));
  return { ...layout, truth, spaces, labels: companions.map(([, label]) => label) };
}

/** `--columns`, as the header's own names or as the role of each column in turn. With `--relation-name` it needs only the ends. */
function givenColumns(
  { file }: Table,
  { first: { cells } }: Top,
  { columns: wanted, relationName }: LayoutOptions,
): number[] | undefined {
  if (!wanted) return undefined;
  const byRole = ROLES.map((role) => wanted.indexOf(role));
  if (byRole[0] >= 0 && byRole[2] >= 0 && (byRole[1] >= 0 || relationName !== undefined)) return byRole;
  const named = wanted.map((name) => cells.findIndex((cell) => cell.toLowerCase() === name.toLowerCase()));
  if (!named.includes(-1) && named.length === 3) return named;
  if (!named.includes(-1) && named.length === 2) return [named[0], -1, named[1]];
  const odd = wanted.find(
    (name) => !ROLES.includes(name) && !cells.includes(name) && !['skip', 'confidence'].includes(name),
  );
  throw new InputError(
    `--columns ${wanted.join(',')} does not place head, relation and tail`,
    `${odd ? suggestion(odd, [...ROLES, ...cells]) : ''}List each column's role, as in relation,head,tail,skip, ` +
      'or give the headings of the head, relation and tail columns.',
    { file },
  );
}

/** A verdict outweighs the probability beside it. A "score" or a "weight" may be on any scale, and is not taken. */
function confidenceColumn(
  { header, data }: Top,
  { columns }: LayoutOptions,
  truth: Truth | undefined,
  warn: (message: string) => void,
): number | undefined {
  const column = columns?.includes('head')
    ? columns.indexOf('confidence')
    : truth
      ? -1
      : (header?.findIndex((own) => /^(conf(idence)?(score)?|prob(ability)?)$/.test(plainHeading(own))) ?? -1);
  if (column < 0) return undefined;
  const { values } = new ColumnContent(data, column);
  if (
    columns?.includes('head') ||
    values.filter((own) => confidenceIn(own) !== undefined).length >= 0.9 * values.length
  )
    return column;
  warn(`the column "${header?.[column]}" does not hold numbers from 0 to 1, so every row is taken as true.`);
  return undefined;
}

/** A file of one relation is often named after it, but only a header shows that it holds edges at all. */
function relationNameOf({ file, name }: Table, top: Top, { relationName }: LayoutOptions, notes: string[]): string {
  const isNamed = top.header !== undefined && top.why !== 'numbered' && file !== 'standard input';
  const relation = relationName ?? (isNamed ? name : undefined);
  if (relation === undefined)
    throw new InputError(
      'no column holds the relation',
      'If the rows are edges of one relation, name it with --relation-name. Otherwise check --separator and --columns.',
      { file, line: top.first.line || undefined },
    );
  notes.push(`every row is of the relation ${relation}${relationName ? '' : ', which --relation-name changes'}`);
  return relation;
}

function warnOfUnused(heading: string, content: ColumnContent, warn: (message: string) => void): void {
  if (content.values.some((value) => /^undirected$/i.test(value)))
    warn('undirected edges are read from source to target only.');
  else if (
    content.isYesOrNo() &&
    content.values.some((value) => yesOrNo(value) === false) &&
    !MEASURE.test(plainHeading(heading)) &&
    content.values.length > 2
  )
    warn(
      `the column "${heading}" says yes or no, and is not used. If it marks false facts, call it "correct" or "negated".`,
    );
}

/** A data frame with an empty cell writes all of that column's ids as `5.0`. A rating has only a few such values. */
function areDecimal(ends: ColumnContent[]): boolean {
  const all = ({ values }: ColumnContent, pattern: RegExp): boolean => values.every((value) => pattern.test(value));
  return (
    ends.every((own) => all(own, /^\d+(\.0)?$/)) &&
    ends.some((own) => own.distinct.size > 5 && own.values.some((value) => value.endsWith('.0')))
  );
}

function commonWidth(data: Row[]): number {
  const widths = data.map(({ cells }) => cells.findLastIndex((cell) => cell !== '') + 1);
  const counts = [
    ...groupBy(
      widths.filter((width) => width >= 3),
      (width) => width,
    ),
  ];
  return counts.sort((a, b) => b[1].length - a[1].length || a[0] - b[0])[0]?.[0] ?? 2;
}

// Decides from a table's first rows where its facts begin and which columns hold them.
import { excerpt, InputError, suggestion } from '../../support/errors.js';
import type { FactSink } from '../fact-sink.js';
import type { Row } from './table-rows.js';

export interface Layout {
  /** The columns of head, relation and tail. */
  columns: number[];
  width: number;
  /** Lines up to this one are title and header. */
  skipThrough: number;
  header?: string[];
  /** Every row ends in a dot after `<…>` terms, as in YAGO. */
  closingDots: boolean;
}

export interface LayoutOptions {
  columns?: string[];
  header?: 'auto' | 'yes' | 'no';
}

const ROLES = ['head', 'relation', 'tail'];

/** Header names for each role, the surest first, in lower case and without punctuation. */
const HEADINGS = [
  'head subject subj source src from start startnode sourcenode fromnode node1 entity1 e1 outv h s sub',
  'relation predicate pred relationship relationshiptype relationtype reltype rel edgetype edgelabel edge property type label link r p',
  'tail object obj target dst destination dest to end endnode targetnode tonode node2 entity2 e2 inv t o value',
].map((names) => names.split(' '));

export function detectLayout(file: string, sample: Row[], options: LayoutOptions, sink: FactSink): Layout {
  const rows = sample.filter((row) => filled(row) > 0 && !isComment(row.cells));
  const start = firstFullRow(rows, options);
  if (start < 0) {
    if (rows.length === 0) return { columns: [0, 1, 2], width: 3, skipThrough: 0, closingDots: false };
    throw new InputError(
      `expected head, relation and tail, but found ${excerpt(rows[0].cells.join(' | '))}`,
      'Give every row three cells, or name the separator with --separator.',
      { file, line: rows[0].line },
    );
  }
  const first = rows[start];
  const named = namedColumns(first.cells, options.columns) ?? headedColumns(first.cells);
  const hasHeader = options.header === 'yes' || (options.header !== 'no' && (!!named || isHeading(rows, start)));
  const data = rows.slice(hasHeader ? start + 1 : start);
  const titles = rows.slice(0, start).filter((row) => hasHeader || filled(row) === 1);
  const skipThrough = hasHeader ? first.line : titles.length === start ? first.line - 1 : 0;
  if (hasHeader) sink.note(`header on line ${first.line}`);
  if (hasHeader && !named && options.header !== 'yes') {
    sink.warn(`${file}, line ${first.line}: taken as a header. If it is a fact, pass --header no.`);
  }
  if (!hasHeader && start > 0 && skipThrough > 0) {
    sink.warn(`${file}, line ${rows[0].line}: ${excerpt(rows[0].cells.join(''))} is taken as a title and left out.`);
  }

  const closingDots = data.length > 0 && data.every(endsInDot);
  const usual = hasHeader ? first.cells.length : commonWidth(data, closingDots);
  const byPosition = options.columns && positionalColumns(options.columns, first.cells);
  const columns =
    byPosition ?? (hasHeader ? named : undefined) ?? plainColumns(file, first, data, hasHeader, usual, sink);
  if (!options.columns && !named) warnOfOrder(file, data, columns, sink);
  const width = Math.max(usual, options.columns?.length ?? 0, ...columns.map((column) => column + 1));
  if (hasHeader) {
    const unused = first.cells.filter((cell, column) => cell !== '' && !columns.includes(column));
    sink.note(`columns ${columns.map((column) => first.cells[column]).join(', ')}`);
    if (unused.length > 0) sink.note(`not used: ${unused.join(', ')}`);
  }
  return { columns, width, skipThrough, header: hasHeader ? first.cells : undefined, closingDots };
}

/** A line such as `# exported today`. A fact may start with `#` too, but it has three cells and no space there. */
export function isComment(cells: string[]): boolean {
  return cells.length > 0 && cells[0].charCodeAt(0) === 35 && (/^#+(\s|$)/.test(cells[0]) || cells.length < 3);
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== '').length;
}

/** The header if one is recognised below rows of another shape, else the first row with three cells. */
function firstFullRow(rows: Row[], options: LayoutOptions): number {
  const full = rows.findIndex((row) => filled(row) >= 3);
  const headed = options.header === 'no' ? -1 : rows.slice(0, 10).findIndex((row) => headedColumns(row.cells));
  const isTitle = (row: Row, i: number): boolean => filled(row) < 3 || rows[i + 1].line > row.line + 1;
  return headed >= 0 && rows.slice(0, headed).every(isTitle) ? headed : full;
}

function normal(heading: string): string {
  const bare = heading.replace(/\(.*\)$/, '').toLowerCase();
  return bare.replace(/[^\p{L}\p{N}]/gu, '').replace(/(?<=.{2})(id|name|uri|iri|entity)$/, '');
}

/** The columns that a header gives. One heading may be unknown if no other column could be meant. */
function headedColumns(cells: string[]): number[] | undefined {
  const names = cells.map(normal);
  const columns = HEADINGS.map((known) => names.indexOf(known.find((name) => names.includes(name)) ?? '\n'));
  const found = columns.filter((column) => column >= 0);
  if (found.length === 3) {
    // Single letters are also names in toy graphs, so only the customary triples of them count.
    const letters = columns.map((column) => names[column]).join('');
    return columns.some((column) => names[column].length === 1) && !/^(hrt|spo|sro)$/.test(letters)
      ? undefined
      : columns;
  }
  const others = cells.map((_, column) => column).filter((column) => cells[column] !== '' && !found.includes(column));
  const sure = found.filter((column) =>
    /^(head|tail|subject|object|source|target|from|to|relation|predicate)$/.test(names[column]),
  );
  if (sure.length < 2 || others.length !== 1) return undefined;
  return columns.map((column) => (column < 0 ? others[0] : column));
}

/** A row such as `Employee, Relationship, Company`: it calls a column the relation, and no other row uses that word. */
function isHeading(rows: Row[], start: number): boolean {
  const column = rows[start].cells.findIndex((cell) => /^(relation|relationship|predicate)(type)?$/.test(normal(cell)));
  return (
    column >= 0 &&
    rows.length > start + 1 &&
    !rows.slice(start + 1).some((row) => row.cells[column] === rows[start].cells[column])
  );
}

/** `--columns` as three of the header's own names, for head, relation and tail. */
function namedColumns(cells: string[], wanted?: string[]): number[] | undefined {
  if (wanted?.length !== 3 || ROLES.every((role) => wanted.includes(role))) return undefined;
  const columns = wanted.map((name) => cells.findIndex((cell) => cell.toLowerCase() === name.toLowerCase()));
  return columns.includes(-1) ? undefined : columns;
}

/** `--columns` as the role of each column in turn. */
function positionalColumns(wanted: string[], cells: string[]): number[] | undefined {
  if (namedColumns(cells, wanted)) return undefined;
  const columns = ROLES.map((role) => wanted.indexOf(role));
  if (!columns.includes(-1)) return columns;
  const odd = wanted.find((name) => !ROLES.includes(name) && !cells.includes(name) && name !== 'skip');
  throw new InputError(
    `--columns ${wanted.join(',')} does not place head, relation and tail`,
    `${odd ? suggestion(odd, [...ROLES, ...cells]) : ''}List each column's role, as in relation,head,tail,skip, ` +
      'or give the headings of the head, relation and tail columns.',
  );
}

function endsInDot({ cells }: Row): boolean {
  const terms = cells.filter((cell) => cell !== '');
  return /^(<.*>|_:.*)$/.test(terms[0]) && /[>"\s]\.$|"@[\w-]+\.$/.test(terms.join(' '));
}

function commonWidth(data: Row[], closingDots: boolean): number {
  const counts = new Map<number, number>();
  for (const { cells } of data) {
    const width = cells.findLastIndex((cell) => cell !== '' && !(closingDots && cell === '.')) + 1;
    if (width >= 3) counts.set(width, 1 + (counts.get(width) ?? 0));
  }
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0] ?? 3;
}

/** With no names to go by: the three columns that are left once empty ones and a row number are set aside. */
function plainColumns(
  file: string,
  first: Row,
  data: Row[],
  hasHeader: boolean,
  width: number,
  sink: FactSink,
): number[] {
  let columns = Array.from({ length: width }, (_, column) => column);
  if (width > 3) columns = columns.filter((column) => data.some((row) => row.cells[column]));
  const rises = (row: Row, i: number): boolean =>
    /^\d+$/.test(row.cells[columns[0]]) &&
    (i === 0 || Number(row.cells[columns[0]]) > Number(data[i - 1].cells[columns[0]]));
  const countsRows = data.length > 0 && Number(data[0].cells[columns[0]]) <= 1 && data.every(rises);
  if (columns.length === 4 && (countsRows || (hasHeader && first.cells[columns[0]] === ''))) {
    sink.note('the first column numbers the rows');
    columns = columns.slice(1);
  }
  if (columns.length === 3) return columns;
  throw new InputError(
    `cannot tell which of the ${width} columns hold head, relation and tail in ${excerpt(first.cells.join(' | '))}`,
    'Say so with --columns, as in --columns head,relation,tail,skip, and add --header yes if this row is a header.',
    { file, line: first.line },
  );
}

/** A relation column has few names, and they are not the names of entities. */
function warnOfOrder(file: string, data: Row[], columns: number[], sink: FactSink): void {
  if (data.length < 50) return;
  const [first, middle, last] = columns.map((column) => new Set(data.map((row) => row.cells[column])));
  const alternatives: [Set<string>, Set<string>, string, string][] = [
    [first, last, 'first', 'relation,head,tail'],
    [last, first, 'last', 'head,tail,relation'],
  ];
  for (const [few, entities, place, order] of alternatives) {
    const shared = [...middle].filter((name) => entities.has(name)).length;
    if (2 * few.size > middle.size || few.size > entities.size) continue;
    if (shared < middle.size / 5 && middle.size < data.length / 4) continue;
    sink.warn(`${file}: the ${place} column seems to hold the relations. If so, pass --columns ${order}.`);
    return;
  }
}

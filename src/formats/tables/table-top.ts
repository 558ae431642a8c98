// Finds where a table's rows begin: below its title, and below its header if it has one.
import { excerpt, InputError } from '../../support/errors.js';
import { ColumnContent } from './column-content.js';
import { END_PAIRS, END_WORDS, RELATION_WORDS, roleOf, SURE_RELATION, wordsOfHeading } from './headings.js';
import type { Row, Table } from './table.js';

export interface Top {
  /** The first row that is no title. */
  first: Row;
  header?: string[];
  /** What makes it a header: the format or the user, headings that we know, numbered columns, or only that it is unlike the rows. */
  why?: 'stated' | 'headings' | 'numbered' | 'unlike';
  /** The sample's rows below the header. */
  data: Row[];
  /** Lines up to this one are title and header. */
  skipThrough: number;
  title?: Row;
}

/** The chance of a row of data, below which a first row is taken for a header. */
const UNLIKELY = 0.003;
const COMMON_HEADINGS = /^(id|name|code|key|date|title|description|email|type|label|category|status|number)$/;

/** `wanted` are headings that the user has named. Nothing for a table without rows. */
export function findTop(
  { file, sample, isHeaded }: Table,
  stated: 'auto' | 'yes' | 'no',
  wanted?: string[],
): Top | undefined {
  const rows = sample.filter((row) => filled(row) > 0 && !row.isComment);
  if (rows.length === 0) return undefined;
  const start = isHeaded ? 0 : firstFullRow(rows, stated);
  if (start < 0)
    throw new InputError(
      `expected head, relation and tail, but found ${excerpt(rows[0].cells.join(' | '))}`,
      'Give every row three cells, or name the separator with --separator.',
      { file, line: rows[0].line },
    );
  const [first, below] = [rows[start], rows.slice(start + 1)];
  const isNamed = wanted?.every((name) => first.cells.some((cell) => cell.toLowerCase() === name.toLowerCase()));
  const why =
    isHeaded || stated === 'yes'
      ? 'stated'
      : stated === 'no'
        ? undefined
        : isNamed
          ? 'stated'
          : whyHeader(first.cells, below);
  if (why) {
    const data = below.filter(({ cells }) => cells.join() !== first.cells.join());
    return { first, header: first.cells, why, data, skipThrough: first.line };
  }
  const hasTitle = start > 0 && rows.slice(0, start).every((row) => filled(row) === 1);
  const top = {
    first,
    data: rows.slice(start),
    skipThrough: hasTitle ? first.line - 1 : 0,
    title: hasTitle ? rows[0] : undefined,
  };
  const comment = sample.find(({ line, isComment }) => isComment && line === first.line - 1)?.cells;
  const header = comment?.map((cell) => cell.replace(/^#+\s*/, ''));
  return stated === 'auto' && header?.length === first.cells.length && namesEnds(header)
    ? { ...top, header, why: 'headings' }
    : top;
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== '').length;
}

/** The header if one is recognised below rows of another shape, else the first row with three cells, or with two where most have two. */
function firstFullRow(rows: Row[], stated: string): number {
  const [short, full] = [rows.filter((row) => row.cells.length === 2), rows.filter((row) => filled(row) >= 3)];
  const least = full.length > 0 && full.length >= short.length ? 3 : 2;
  const headed = stated === 'no' ? -1 : rows.slice(0, 10).findIndex((row) => namesEnds(row.cells));
  const isTitle = (row: Row, i: number): boolean => filled(row) < least || rows[i + 1].line > row.line + 1;
  return headed >= 0 && rows.slice(0, headed).every(isTitle) ? headed : rows.findIndex((row) => filled(row) >= least);
}

function whyHeader(cells: string[], below: Row[]): Top['why'] {
  if (namesEnds(cells) || cells.every((cell) => /^\?\w+$/.test(cell))) return 'headings';
  const others = below.filter((row) => row.cells.join() !== cells.join());
  const recurs = (cell: string, column: number): boolean => others.some((row) => row.cells[column] === cell);
  if (others.length > 0 && cells.some((cell, column) => namesRelation(cell) && !recurs(cell, column)))
    return 'headings';
  const content = cells.map((_, column) => new ColumnContent(others, column));
  if (isNumbered(cells, content)) return 'numbered';
  const named = cells.filter((cell, column) => cell !== '' || column > 0);
  const isWord = (cell: string): boolean => /^[\p{L}_:~][\p{L}\p{N}\p{M} _.()#%-]{0,60}(:\w+(\(\w+\))?)?$/u.test(cell);
  if (!named.filter(Boolean).every(isWord) || new Set(named.filter(Boolean)).size < named.filter(Boolean).length)
    return undefined;
  // A table without rows.
  if (others.length === 0) return cells.some((cell) => wordsOfHeading(cell).at(-1) === 'id') ? 'unlike' : undefined;
  if (cells.some((cell, column) => cell !== '' && recurs(cell, column))) return undefined;
  if (cells.length === 3 && cells.some((cell) => content.some(({ distinct }) => distinct.has(cell)))) return undefined;
  const isCommon = cells.map((cell) => COMMON_HEADINGS.test(wordsOfHeading(cell).at(-1) ?? ''));
  if (isCommon.filter(Boolean).length >= 2 || wordsOfHeading(cells[0]).at(-1) === 'id') return 'unlike';
  if (content.some((own, column) => cells[column] !== '' && own.values.length >= 5 && (own.isNumeric || own.isDate)))
    return 'unlike';
  return content.reduce((chance, own, column) => chance * own.chanceOfNew(cells[column]), 1) < UNLIKELY
    ? 'unlike'
    : undefined;
}

/** As data frames and spreadsheets call columns that have no names: `0,1,2`, or `V1,V2,V3`. */
function isNumbered(cells: string[], content: ColumnContent[]): boolean {
  const own = /^(unnamed: ?0)?$/i.test(cells[0]) ? 1 : 0;
  const parts = cells
    .slice(own)
    .map((cell) => /^(column|col|field|var|v|x|_c|spalte|colonne|unnamed:|)[ _.]?(\d+)$/i.exec(cell));
  const [, stem, from] = parts[0] ?? [];
  if (!parts.every((part, i) => part?.[1] === stem && Number(part?.[2]) === Number(from) + i) || Number(from) > 1)
    return false;
  // In a graph of numbered or lettered nodes, such a row may be a fact.
  return content
    .slice(own)
    .some(
      ({ values }) => values.length > 0 && !values.some((value) => new RegExp(`^${stem}[ _.]?\\d+$`, 'i').test(value)),
    );
}

/** A heading that calls its column the relation, as Cypher's `type(r)` does. */
export function namesRelation(heading: string): boolean {
  return SURE_RELATION.includes(roleOf(heading)) || /^type\(\w+\)$|^:TYPE$/i.test(heading);
}

/** Whether a row names the ends of a fact. */
export function namesEnds(cells: string[]): boolean {
  const roles = cells.map(roleOf);
  const found = [END_WORDS[0], RELATION_WORDS, END_WORDS[1]].map((known) => known.find((word) => roles.includes(word)));
  // Single letters are also names in toy graphs, so only the customary triples of them count.
  if (!found.includes(undefined))
    return found.every((word) => !/^[a-z]$/.test(word ?? '')) || /^(hrt|spo|sro)$/.test(found.join(''));
  const isCode = (word: string): boolean => /^([a-z]|.*\d|nodea)$/.test(word);
  if (END_PAIRS.some(([head, tail]) => !isCode(head) && roles.includes(head) && roles.includes(tail))) return true;
  const sure = found.filter((word) =>
    /^(head|tail|subject|object|source|target|from|to|relation|predicate)$/.test(word ?? ''),
  );
  return (
    (sure.length === 2 && cells.filter(Boolean).length === 3) || (cells.length === 2 && roles.join() === 'node1,node2')
  );
}

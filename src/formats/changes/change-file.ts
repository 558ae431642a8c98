// The file of changes. Its columns are found by name, so that outside scripts may add their own.
import type { Action } from '../../graph/change.js';
import { excerpt, InputError } from '../../support/errors.js';
import { formatProbability } from '../fact-writer.js';
import { isRecord } from '../json-file.js';
import type { OutputFile } from '../output.js';
import { yesOrNo } from '../tables/headings.js';
import { nameOfCell, unguardFormula } from '../tables/table-cells.js';
import { detectLayout } from '../tables/table-layout.js';
import { tableLines } from '../tables/table-writer.js';
import type { Table } from '../tables/table.js';
import type { GivenChange } from './given-change.js';

const COLUMNS = [
  'action',
  'head',
  'relation',
  'tail',
  'old',
  'probability',
  'pattern',
  'reason',
  'table',
  'key',
  'column',
  'value',
  'other_table',
  'other_key',
] as const;
type Column = (typeof COLUMNS)[number] | 'verdict' | 'row' | 'at';

const ACTIONS: Action[] = ['add', 'remove', 'replace', 'merge'];
/** A row with fewer filled cells cannot be a change. */
const FACT_CELLS = 3;

export interface ChangeList {
  changes: GivenChange[];
  /** Whether only the accepted ones count. */
  isReviewed: boolean;
}

export function changeCells(change: GivenChange): Record<Column, string> {
  const {
    action = 'add',
    head = '',
    relation = '',
    tail = '',
    old = '',
    probability,
    pattern,
    reason = '',
    cell,
    other,
    verdict = '',
    row,
    at,
  } = change;
  return {
    ...{ action, head, relation, tail, old, verdict },
    probability: probability === undefined ? '' : formatProbability(probability),
    pattern: String(pattern ?? ''),
    reason: reason.replace(/[\s\p{Cc}]/gu, ' '),
    ...{ table: '', key: '', column: '', value: '', ...cell },
    other_table: other?.table ?? '',
    other_key: other?.key ?? '',
    row: row ? JSON.stringify(row) : '',
    at: String(at ?? ''),
  };
}

/** `verdict`, `row` and `at` are written only where some change has them. */
export function changeFile(path: string, changes: readonly GivenChange[]): OutputFile {
  const extra = (['verdict', 'row', 'at'] as const).filter((key) =>
    changes.some((change) => change[key] !== undefined),
  );
  const header = [...COLUMNS, ...extra];
  function* rows(): Iterable<string[]> {
    yield header;
    for (const cells of changes.map(changeCells)) yield header.map((column) => cells[column].trim());
  }
  return { path, content: tableLines(path, rows()) };
}

function placesIn(cells: string[] = []): Map<string, number> {
  return new Map(cells.map((cell, i) => [cell.toLowerCase().replace(/[ -]/g, '_'), i]));
}

function isOurHeader(cells: string[]): boolean {
  const places = placesIn(cells);
  const has = (...columns: string[]): boolean => columns.every((column) => places.has(column));
  return (
    has('table', 'key') || (has('head', 'relation', 'tail') && ['verdict', 'action', 'reason'].some((own) => has(own)))
  );
}

/** Our own header, which may stand under a title, or else the first row. */
function headerIn({ sample, file }: Table): Table['sample'][number] | undefined {
  const rows = sample.filter(({ cells, isComment }) => !isComment && cells.some(Boolean));
  const at = Math.max(
    0,
    rows.findIndex(({ cells }) => isOurHeader(cells)),
  );
  const stray = rows.slice(0, at).find(({ cells }) => cells.filter(Boolean).length >= FACT_CELLS);
  if (stray)
    throw new InputError(
      `this row stands above the header, which is on line ${rows[at].line}`,
      'Move it below, or remove it.',
      {
        file,
        line: stray.line,
      },
    );
  return rows.at(at);
}

/** Where the columns stand. A table of facts under any headings, or none, is a file of changes too. */
function columnsIn(table: Table): { places: Map<string, number>; skipThrough: number; isNegation?: boolean } {
  const first = headerIn(table);
  const places = placesIn(first?.cells);
  if (!first || isOurHeader(first.cells)) return { places, skipThrough: first?.line ?? 0 };
  const { edges } = detectLayout(table, {});
  if (!edges || edges.columns[1] < 0)
    throw new InputError(
      'this is no table of changes',
      'Give it the columns head, relation and tail, or table, key, column and value.',
      { file: table.file },
    );
  const { columns, truth, skipThrough, header } = edges;
  if (!header) places.clear();
  ['head', 'relation', 'tail'].forEach((role, i) => places.set(role, columns[i]));
  if (truth) places.set('verdict', truth.column);
  return { places, skipThrough, isNegation: truth?.isNegation };
}

export function hasVerdicts(table: Table): boolean {
  return placesIn(headerIn(table)?.cells).has('verdict') || !!detectLayout(table, {}).edges?.truth;
}

export async function readChanges(table: Table): Promise<ChangeList> {
  const { places, skipThrough, isNegation = false } = columnsIn(table);
  const changes: GivenChange[] = [];
  await table.read((cells, line, isComment) => {
    if (line <= skipThrough || isComment || !cells.some(Boolean)) return;
    const raw = (column: Column): string => cells[places.get(column) ?? -1] ?? '';
    const refuse = (problem: string, remedy: string): never => {
      throw new InputError(problem, remedy, { file: table.file, line });
    };
    const text = (column: Column): string => unguardFormula(raw(column));
    const [head, relation, tail, old] = (['head', 'relation', 'tail', 'old'] as const).map(
      (column) => nameOfCell(raw(column)) || undefined,
    );
    const action =
      ACTIONS.find((own) => own === (raw('action').toLowerCase() || 'add')) ??
      refuse(`${excerpt(raw('action'))} is no action`, 'Write add, remove, replace or merge.');
    const answer = yesOrNo(raw('verdict'), isNegation);
    if (raw('verdict') && answer === undefined)
      refuse(`${excerpt(raw('verdict'))} is no verdict`, 'Write accept or reject, or nothing.');
    const probability = raw('probability')
      ? Number(raw('probability').replace(',', '.').replace(/\s*%$/, 'e-2'))
      : undefined;
    if (probability !== undefined && !(probability >= 0 && probability <= 1))
      refuse(`${excerpt(raw('probability'))} is no probability`, 'Write a number from 0 to 1.');
    const cell =
      text('table') && text('key')
        ? { table: text('table'), key: text('key'), column: text('column'), value: text('value') }
        : undefined;
    const other = text('other_key')
      ? { table: text('other_table') || text('table'), key: text('other_key') }
      : undefined;
    if (!cell && !(head && relation && (tail ?? (action === 'remove' && old))))
      refuse(
        `${excerpt(cells.join(' | '))} is not a change`,
        'Give head, relation and tail, or table, key, column and value.',
      );
    const row = raw('row').startsWith('{')
      ? (rowIn(raw('row')) ?? refuse('the column "row" is damaged', 'Write the file again with --undo.'))
      : undefined;
    const verdict = answer === undefined ? undefined : answer !== isNegation ? 'accept' : 'reject';
    changes.push({
      action,
      head,
      relation,
      tail,
      old,
      probability,
      cell,
      other,
      verdict,
      row,
      at: (row && Number(raw('at'))) || undefined,
      line,
    });
  });
  // A file of decisions stays one when all its verdicts have been taken back.
  const isReviewed = changes.some(({ verdict }) => verdict) || (places.has('verdict') && !places.has('probability'));
  return { changes, isReviewed };
}

function rowIn(text: string): GivenChange['row'] {
  try {
    const row: unknown = JSON.parse(text);
    return isRecord(row) && Object.values(row).every((cell) => cell === null || typeof cell === 'string')
      ? (row as GivenChange['row'])
      : undefined;
  } catch {
    return undefined;
  }
}

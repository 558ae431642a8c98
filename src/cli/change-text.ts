// Changes to records as a person reads them.
import type { Filling } from '../commands/fill.js';
import type { Matches } from '../commands/match.js';
import type { Repairs } from '../commands/repair.js';
import type { ColumnName } from '../completion/records/cell-job.js';
import type { Changes } from '../completion/records/proposals.js';
import type { Change, RowKey } from '../graph/change.js';
import type { Display } from '../rules/display.js';
import type { DroppedValue } from '../formats/changes/given-change.js';
import { excerpt } from '../support/errors.js';
import { groupBy } from '../support/lists.js';
import { counted, listed, percent, whole } from '../support/wording.js';
import { table } from './text.js';

const SHOWN = { patterns: 6, columns: 20 };

export function changeText(
  { action, head, relation, tail, old, cell, other }: Change,
  display: Display,
  second = display,
): string {
  if (action === 'merge') {
    const named = (label: string, name: string, row?: RowKey): string =>
      !row ? label : `${row.table} ${row.key}${label === name ? '' : ` (${label})`}`;
    return `${named(display.entity(head), head, cell)} is ${named(second.entity(tail), tail, other)}`;
  }
  const where = `${cell ? `${cell.table} ${cell.key}` : display.entity(head)}, ${cell?.column ?? display.relation(relation)}`;
  if (action === 'remove') return `${where}: remove ${display.entity(tail)}`;
  return `${where}: ${action === 'replace' ? `${display.entity(old ?? '')} → ` : ''}${display.entity(tail)}`;
}

/** The largest patterns, each with its most probable change. */
export function patternsText({ changes, patterns }: Changes, display: Display, second?: Display): string[] {
  const lines = patterns.slice(0, SHOWN.patterns).flatMap(({ facts, sentence }, i) => {
    const own = changes.find(({ pattern }) => pattern === i) as Change;
    return [
      `${sentence} (${counted(facts, 'change')})`,
      `  ${own.probability.toFixed(3)}  ${changeText(own, display, second)}`,
      `         ${own.reason}`,
    ];
  });
  const more = patterns.length - SHOWN.patterns;
  return lines.length === 0
    ? []
    : [[...lines, ...(more > 0 ? [`… and ${counted(more, 'more pattern')}`] : [])].join('\n')];
}

export function endingText({ changes }: Changes, out: string | undefined): string {
  if (changes.length === 0)
    return `Found no change${out === undefined ? '' : `, so ${out} is empty`}. A lower --min-probability shows weaker candidates.`;
  const next = '"lacuna serve" reviews changes, and "lacuna apply" makes them.';
  return out === undefined
    ? `Found ${counted(changes.length, 'change')}. --out writes them all.`
    : `Wrote ${counted(changes.length, 'change')} to ${out}. ${next}`;
}

function columnsText<Own extends ColumnName>(
  columns: Own[],
  { changes }: Changes,
  header: string[],
  weightOf: (own: Own) => number,
  cellsOf: (own: Own) => string[],
): string[] {
  const hasTables = new Set(columns.map((own) => own.table)).size > 1;
  const nameOf = (own: ColumnName): string => (hasTables && own.table ? `${own.table}.${own.column}` : own.column);
  const offered = groupBy(changes, ({ relation }) => relation);
  const isAlone = groupBy(columns, ({ relation }) => relation);
  const fit = columns.filter(({ passedOver }) => !passedOver).sort((a, b) => weightOf(b) - weightOf(a));
  const rows = fit
    .slice(0, SHOWN.columns)
    .map((own) => [
      nameOf(own),
      ...cellsOf(own),
      isAlone.get(own.relation)?.length === 1 ? whole(offered.get(own.relation)?.length ?? 0) : '',
    ]);
  const more = fit.length > rows.length ? `\n… and ${whole(fit.length - rows.length)} more (--json lists all)` : '';
  const passed = Array.from(
    groupBy(
      columns.filter(({ passedOver }) => passedOver),
      ({ passedOver }) => passedOver,
    ),
    ([why, own]) => `Passed over (${why}): ${listed(own.map(nameOf), 8)}.`,
  );
  return [
    ...(rows.length > 0 ? [table([['column', ...header, 'offered'], ...rows]) + more] : []),
    ...(passed.length > 0 ? [passed.join('\n')] : []),
  ];
}

export function fillText(filling: Filling, out: string | undefined, display: Display): string {
  const header = ['empty', 'seem to lack a value', 'found in rehearsal'];
  const columns = columnsText(
    filling.columns,
    filling,
    header,
    ({ lacking }) => lacking,
    (own) => [whole(own.empty), whole(own.lacking), percent(own.found / own.rehearsed)],
  );
  return [
    ...patternsText(filling, display),
    ...columns,
    filling.columns.length === 0 ? 'No cell is empty.' : endingText(filling, out),
  ].join('\n\n');
}

export function repairText(repairs: Repairs, out: string | undefined, display: Display): string {
  const columns = columnsText(
    repairs.columns,
    repairs,
    ['checked', 'seem wrong'],
    ({ wrong }) => wrong,
    (own) => [whole(own.checked), whole(own.wrong)],
  );
  return [...patternsText(repairs, display), ...columns, endingText(repairs, out)].join('\n\n');
}

export function matchText(matches: Matches, out: string | undefined, [display, second]: Display[]): string {
  const tables = matches.tables.toSorted((a, b) => b.merges - a.merges || b.records - a.records);
  const shown = tables.slice(0, SHOWN.columns);
  const rows = shown.map((own) => [
    [own.table || 'records', ...(own.otherTable === undefined ? [] : [own.otherTable || 'records'])].join(' and '),
    [own.records, ...(own.otherRecords === undefined ? [] : [own.otherRecords])].map(whole).join(' and '),
    whole(own.merges),
    own.toldApartBy
      ? `look-alikes differ in ${listed(own.toldApartBy, 3)}`
      : own.isRepeating
        ? 'a record may have several partners'
        : '',
  ]);
  const more =
    tables.length > shown.length ? `\n… and ${whole(tables.length - shown.length)} more (--json lists all)` : '';
  const paired = shown.flatMap(({ columns }) => columns?.map(([a, b]) => (a === b ? a : `${a} with ${b}`)) ?? []);
  return [
    ...patternsText(matches, display, second),
    ...(rows.length > 0 ? [table([['table', 'records', 'merges', ''], ...rows]) + more] : []),
    ...(paired.length > 0 ? [`Compared ${listed(paired, 12)}.`] : []),
    endingText(matches, out),
  ].join('\n\n');
}

export function droppedText(dropped: DroppedValue[], hasUndo: boolean): string {
  const rows = dropped
    .slice(0, SHOWN.columns)
    .map((own) => [own.record, own.column, excerpt(own.value), `${excerpt(own.keptValue)} of ${own.keptRecord}`]);
  return [
    `\nThe merged records differ in ${counted(dropped.length, 'value')}. ${hasUndo ? 'The changes that undo them hold' : 'Your input still has'} those that were not kept:\n`,
    table([['record', 'column', 'not kept', 'kept'], ...rows]),
    ...(dropped.length > rows.length ? [`… and ${whole(dropped.length - rows.length)} more (--json lists all)`] : []),
  ].join('\n');
}

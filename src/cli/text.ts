// Results as a person reads them.
import { fileLine, someOf } from '../data/loading/summary.js';
import type { Classified } from '../evaluation/classification.js';
import type { RankMetrics } from '../evaluation/metrics.js';
import type { Evaluation } from '../evaluation/protocol.js';
import type { Stats } from '../graph/dataset-stats.js';
import type { Tuning } from '../ranker/training/tuning.js';
import type { SearchSummary } from '../search/budget.js';
import { oneLine, withoutPasswords } from '../support/errors.js';
import { flagOf } from '../support/options.js';
import { counted, whole } from '../support/wording.js';

const RELATIONS_SHOWN = 25;

/** Columns of numbers are set to the right. The first row is the header. */
export function table(given: string[][]): string {
  const rows = given.map((row) => row.map(oneLine));
  const columns = rows[0].map((_, column) => ({
    width: rows.reduce((widest, row) => Math.max(widest, row[column].length), 0),
    isNumeric: rows.slice(1).every((row) => /^([-+]?[\d.,]+%?|)$/.test(row[column])),
  }));
  const line = (row: string[]): string =>
    row
      .map((cell, i) => (columns[i].isNumeric ? cell.padStart(columns[i].width) : cell.padEnd(columns[i].width)))
      .join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

function firstRelations(header: string[], rows: string[][]): string {
  const more = rows.length - RELATIONS_SHOWN;
  return (
    table([header, ...rows.slice(0, RELATIONS_SHOWN)]) +
    (more > 0 ? `\n… and ${whole(more)} more (--json lists all)` : '')
  );
}

export function statsText(stats: Stats): string {
  const totals = [
    counted(stats.facts, 'fact'),
    counted(stats.entities, 'entity', 'entities'),
    counted(stats.relations, 'relation'),
    ...someOf([
      [stats.falseFacts, 'false fact'],
      [stats.attributes, 'literal value'],
      [stats.duplicates, 'repeated row'],
    ]),
  ];
  const files = stats.files.map((file) => fileLine(file, stats.parts.valid + stats.parts.test > 0));
  const rows = stats.byRelation.map(({ relation, facts, heads, tails }) => [
    relation,
    ...[facts, heads, tails].map(whole),
  ]);
  return [totals.join(', '), files.join('\n'), firstRelations(['relation', 'facts', 'heads', 'tails'], rows)].join(
    '\n\n',
  );
}

export function evaluationText(
  { metrics, relations, protocol, classification }: Evaluation,
  byRelation: boolean,
): string {
  const header = ['queries', 'MRR', 'mean rank', 'Hits@1', 'Hits@3', 'Hits@5', 'Hits@10'];
  const cells = (m: RankMetrics): string[] => [
    whole(m.queries),
    m.mrr.toFixed(4),
    m.meanRank.toFixed(1),
    ...[m.hits1, m.hits3, m.hits5, m.hits10].map((share) => share.toFixed(4)),
  ];
  const sides = (['both', 'head', 'tail'] as const).map((side) => [side, ...cells(metrics[side])]);
  const perRelation = relations.map(({ relation, both }) => [relation, ...cells(both)]);
  return [
    ...(byRelation ? [firstRelations(['relation', ...header], perRelation)] : []),
    table([['', ...header], ...sides]),
    `Protocol: ${protocol.description}.`,
    ...(classification ? [classificationText(classification)] : []),
  ].join('\n\n');
}

function classificationText(result: Classified): string {
  const figures = [result.accuracy, result.precision, result.recall, result.f1, result.calibrationError].map((value) =>
    value.toFixed(4),
  );
  const labels = `${whole(result.trueFacts)} true and ${counted(result.falseFacts, 'false fact')}`;
  return `${table([['accuracy', 'precision', 'recall', 'F1', 'calibration error'], figures])}\n\nOn ${labels}. The decision is ${result.decision}.`;
}

/** The best first. */
export function trialRows({ trials }: Tuning): string[][] {
  const keys = Object.keys(trials[0].settings);
  const rows = trials.map(({ mrr, settings }, i) => [
    String(i + 1),
    mrr.toFixed(4),
    ...keys.map((key) => String(settings[key])),
  ]);
  return [['trial', 'valid-mrr', ...keys.map(flagOf)], ...rows.sort((a, b) => Number(b[1]) - Number(a[1]))];
}

export function searchText({ cost, hardViolations, flips, trace }: Omit<SearchSummary, 'seconds'>): string {
  const figure = (value: number): string => value.toLocaleString('en-US', { maximumFractionDigits: 4 });
  return `Cost ${figure(cost)} (from ${figure(trace[0].cost)}) with ${counted(hardViolations, 'hard violation')}, after ${counted(flips, 'flip')}.`;
}

export function shellWord(word: string): string {
  return /^[\w./:@%+=-]+$/.test(word)
    ? withoutPasswords(word)
    : `'${withoutPasswords(word).replaceAll("'", String.raw`'\''`)}'`;
}

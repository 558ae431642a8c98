// Results as a person reads them.
import type { Assessment } from '../commands/research/assess-rules.js';
import { fileLine, someOf } from '../data/loading/summary.js';
import type { Classified } from '../evaluation/classification.js';
import type { RankMetrics } from '../evaluation/metrics.js';
import type { Evaluation } from '../evaluation/protocol.js';
import type { Stats } from '../graph/dataset-stats.js';
import type { Tuning } from '../ranker/training/tuning.js';
import type { SearchSummary } from '../search/budget.js';
import { oneLine, withoutPasswords } from '../support/errors.js';
import { rounded } from '../support/numeric.js';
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
  { metrics, relations, categories = [], degrees = [], protocol, classification }: Evaluation,
  by?: 'relation' | 'category' | 'degree',
): string {
  const header = ['queries', 'MRR', 'mean rank', 'Hits@1', 'Hits@3', 'Hits@5', 'Hits@10'];
  const cells = (m: RankMetrics): string[] => [
    whole(m.queries),
    m.mrr.toFixed(4),
    m.meanRank.toFixed(1),
    ...[m.hits1, m.hits3, m.hits5, m.hits10].map((share) => share.toFixed(4)),
  ];
  const sides = (['both', 'head', 'tail'] as const).map((side) => [side, ...cells(metrics[side])]);
  const parts = {
    relation: relations.map(({ relation, both }) => [relation, ...cells(both)]),
    category: categories.flatMap((own) =>
      (['head', 'tail'] as const).map((side) => [`${own.category} ${side}`, ...cells(own[side])]),
    ),
    degree: degrees.map((own) => [own.to === 0 ? '0' : `${whole(own.from)} to ${whole(own.to)}`, ...cells(own)]),
  };
  return [
    ...(by ? [firstRelations([by === 'degree' ? "answer's degree" : by, ...header], parts[by])] : []),
    table([['', ...header], ...sides]),
    `Protocol: ${protocol.description}.`,
    ...(classification ? [classificationText(classification)] : []),
  ].join('\n\n');
}

function classificationText(result: Classified): string {
  const figures = [
    result.accuracy,
    result.precision,
    result.recall,
    result.f1,
    result.auc,
    result.averagePrecision,
    result.calibrationError,
  ].map((value) => value?.toFixed(4) ?? '');
  const labels = `${whole(result.trueFacts)} true and ${counted(result.falseFacts, 'false fact')}`;
  return `${table([['accuracy', 'precision', 'recall', 'F1', 'AUC', 'average precision', 'calibration error'], figures])}\n\nOn ${labels}. The decision is ${result.decision}.`;
}

export function assessmentText({ rules, mrr, mrrWithoutRules, facts, model }: Assessment): string {
  const shown = (figure: number | undefined, decimals: number): string =>
    figure === undefined ? '' : rounded(figure, decimals).toFixed(decimals);
  const rows = rules.map((own) => [
    ...[
      String(own.number),
      whole(own.support),
      whole(own.cases),
      shown(own.confidence, 2),
      shown(own.weight, 2),
      shown(own.spread, 2),
    ],
    ...[shown(own.loss, 4), shown(own.lossError, 4)],
    own.rule + (own.cases === 0 ? '  (never fires)' : own.repeats ? `  (repeats rule ${own.repeats})` : ''),
  ]);
  const bare =
    model === 'ranking' ? 'no rules: the priors and the rules that name an entity' : 'no rules: every candidate ties';
  return [
    table([
      ['', 'support', 'cases', 'confidence', 'weight', 'spread', 'MRR loss', '±', 'rule'],
      ...rows,
      ['', '', '', '', '', '', shown(mrr - mrrWithoutRules, 4), '', `${bare}, MRR ${mrrWithoutRules.toFixed(4)}`],
    ]),
    '',
    `With all rules, the MRR on ${counted(facts, 'validation fact')} is ${mrr.toFixed(4)}. No second stage is used, and no test fact, even as a filter.`,
    'A loss is what that MRR falls by when the rule is taken out and the others stay as they are.',
  ].join('\n');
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

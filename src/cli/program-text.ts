// Results of Markov logic as a person reads them.
import type { Counts } from '../mln/count-formulas.js';
import type { Inference } from '../mln/inference/result.js';
import type { CrossValidation, Fold } from '../mln/learning/cross-validation.js';
import { counted } from '../support/wording.js';
import { searchText, table } from './text.js';

export const APPROXIMATE = 'The result is approximate: some formulas were counted by join-graph propagation.';

export function inferenceText(result: Omit<Inference, 'atoms'>): string {
  const { engine, method, reason, approximate, samples, convergence, trace } = result;
  const agreement =
    convergence === undefined ? '' : ` Largest scale reduction ${convergence.toFixed(3)} (1 is full agreement).`;
  return [
    `Engine: ${engine} (${reason}). Method: ${method}.`,
    ...(trace.length > 0 ? [searchText(result)] : []),
    ...(samples === undefined ? [] : [`${counted(samples, 'sweep')} in each chain.${agreement}`]),
    ...(approximate ? [APPROXIMATE] : []),
  ].join('\n');
}

export function countText({ formulas, logPartition, modelCounts }: Counts, withModelCounts: boolean): string {
  const rows = formulas.map(({ formula, satisfied, violated, approximate }) => [
    satisfied,
    violated,
    formula + (approximate ? '  (approximate)' : ''),
  ]);
  const worlds = (modelCounts ?? []).map((own) => [own.satisfied.join(' '), own.worlds]);
  return [
    table([['satisfied', 'violated', 'formula'], ...rows]),
    ...(formulas.some(({ approximate }) => approximate) ? [APPROXIMATE] : []),
    ...(withModelCounts ? [table([['satisfied groundings of the soft formulas', 'worlds'], ...worlds])] : []),
    ...(logPartition === undefined ? [] : [`log Z = ${logPartition}`]),
  ].join('\n\n');
}

export function crossValidationText(result: CrossValidation): string {
  const cells = ({ auc, cll, untrained, constant }: Pick<Fold, 'auc' | 'cll' | 'untrained' | 'constant'>): string[] =>
    [auc, untrained.auc, constant.auc, cll, untrained.cll, constant.cll].map((value) => value.toFixed(4));
  const rows = result.folds.map((fold) => [fold.database, ...cells(fold), fold.seconds.toFixed(1)]);
  return [
    table([
      ['left out', 'AUC', 'untrained', 'constant', 'CLL', 'untrained', 'constant', 'seconds'],
      ...rows,
      ['mean', ...cells(result), ''],
    ]),
    '',
    `Method: ${result.method} (${result.reason}).`,
    ...(result.approximate ? [APPROXIMATE] : []),
  ].join('\n');
}

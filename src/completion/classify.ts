// Tells labelled true facts from labelled false ones.
import { classification, type Classified } from '../evaluation/classification.js';
import { addFact, type Dataset } from '../graph/dataset.js';
import { FactList } from '../graph/fact-list.js';
import type { Fact } from '../graph/vocabulary.js';
import { fitLogistic } from '../optimize/logistic.js';
import type { Context } from '../parallel/runner.js';
import type { AppliedRanker } from '../ranker/applied-ranker.js';
import { groupBy } from '../support/lists.js';
import { CalibratedRanker } from './calibrated-ranker.js';
import type { Calibration } from './calibration/calibration.js';
import { logistic, OWN_FEATURES, PAIR_FEATURES, pairFeatures } from './calibration/logistic.js';
import type { RankingModel } from './model.js';

/** With `validNegatives`, the decision is fitted on them and the validation facts. Else the model's own is used. */
export async function classify(
  dataset: Dataset,
  model: RankingModel,
  split: 'valid' | 'test',
  negatives: Iterable<Fact>,
  validNegatives: Iterable<Fact> | undefined,
  context: Context,
): Promise<Classified> {
  const names = dataset.content.names.fork();
  const [falseFacts, validFalse] = [negatives, validNegatives ?? []].map((facts) => {
    const list = new FactList();
    for (const fact of facts) addFact(names, list, fact);
    return list;
  });
  const applied = new CalibratedRanker(dataset, model, context, { names });
  const fitted = validNegatives && (await fitToLabels(applied, dataset.content.valid, validFalse));
  if (!fitted) await applied.calibrate();
  const trueFacts = dataset.content[split];
  const probabilities = await applied.probabilities(FactList.concat(trueFacts, falseFacts), fitted);
  return {
    ...classification(probabilities.subarray(0, trueFacts.size), probabilities.subarray(trueFacts.size)),
    decision: validNegatives
      ? 'fitted on the true and false validation facts'
      : "the model's own, made for a graph where nearly every absent fact is false; --valid-negatives fits one to these labels",
  };
}

async function fitToLabels(
  applied: AppliedRanker,
  trueFacts: FactList,
  falseFacts: FactList,
): Promise<(relation: number) => Pick<Calibration, 'probability'>> {
  const batches = await applied.features(FactList.concat(trueFacts, falseFacts));
  const byRelation = groupBy(batches, ({ relation }) => relation);
  const groups = [...byRelation.values()].map((own) => {
    const labels = own.flatMap(({ positions }) => positions.map((position) => Number(position < trueFacts.size)));
    const rows = own.flatMap(({ positions, features }) => positions.flatMap((_, pair) => pairFeatures(features, pair)));
    return { rows, labels, weights: labels.map(() => 1) };
  });
  const weights = fitLogistic(groups, {
    centre: Array<number>(PAIR_FEATURES).fill(0),
    precisions: Array<number>(PAIR_FEATURES).fill(0.1),
    own: OWN_FEATURES,
    ownPrecision: 1,
  });
  const relations = [...byRelation.keys()];
  return (relation) => ({
    probability: (features, pair) => logistic(weights.at(relations.indexOf(relation)) ?? [], features, pair),
  });
}

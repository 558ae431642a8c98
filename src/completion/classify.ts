// Tells labelled true facts from labelled false ones.
import { classification, type Classified } from '../evaluation/classification.js';
import { addFact, type Dataset } from '../graph/dataset.js';
import { FactList } from '../graph/fact-list.js';
import type { Fact } from '../graph/vocabulary.js';
import type { Context } from '../parallel/runner.js';
import { CalibratedRanker } from './calibrated-ranker.js';
import { fitLabelled } from './calibration/calibration-fit.js';
import { calibrationOf, type RelationCalibration } from './calibration/calibration.js';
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
  const applied = new CalibratedRanker(dataset, model, context, names);
  let calibrationFor = (relation: number): RelationCalibration => applied.calibration(relation);
  if (validNegatives) {
    const { valid } = dataset.content;
    const samples = (await applied.views(FactList.concat(valid, validFalse))).map(({ relation, positions, views }) => ({
      relation,
      views,
      positives: positions.filter((position) => position < valid.size).length,
      weights: new Float64Array(positions.length).fill(1),
    }));
    const fitted = fitLabelled(samples, names.relations.size);
    calibrationFor = (relation) => calibrationOf(fitted, relation);
  }
  const trueFacts = dataset.content[split];
  const probabilities = await applied.probabilities(FactList.concat(trueFacts, falseFacts), calibrationFor);
  return {
    ...classification(probabilities.subarray(0, trueFacts.size), probabilities.subarray(trueFacts.size)),
    decision: validNegatives
      ? 'fitted on the true and false validation facts'
      : "the model's own, made for a graph where nearly every absent fact is false; --valid-negatives fits one to these labels",
  };
}

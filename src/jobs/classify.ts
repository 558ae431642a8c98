// Tells labelled true facts from labelled false ones.
import { type Classification, classification } from '../evaluation/classification.js';
import { FactList } from '../graph/fact-list.js';
import type { Fact } from '../graph/vocabulary.js';
import { fitLabelled } from '../learning/calibration-fit.js';
import { type Scale, scaleOf } from '../scoring/calibration.js';
import type { RankingModel } from '../scoring/model.js';
import { AppliedRanking } from './applied-ranking.js';
import type { Context } from './context.js';
import type { Dataset } from './dataset.js';
import { addFact } from './load.js';

export interface Classified extends Classification {
  /** Where the probabilities come from. */
  decision: string;
}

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
  const applied = new AppliedRanking(dataset, model, context, names);
  let scaleFor = (relation: number): Scale => applied.scale(relation);
  if (validNegatives) {
    const { valid } = dataset.content;
    const samples = (await applied.views(FactList.concat(valid, validFalse))).map(({ relation, positions, views }) => ({
      relation,
      views,
      positives: positions.filter((position) => position < valid.size).length,
      weights: new Float64Array(positions.length).fill(1),
    }));
    const fitted = fitLabelled(samples, names.relations.size);
    scaleFor = (relation) => scaleOf(fitted, relation);
  }
  const trueFacts = dataset.content[split];
  const probabilities = await applied.probabilities(FactList.concat(trueFacts, falseFacts), scaleFor);
  return {
    ...classification(probabilities.subarray(0, trueFacts.size), probabilities.subarray(trueFacts.size)),
    decision: validNegatives
      ? 'fitted on the true and false validation facts'
      : "the model's own, made for a graph where nearly every absent fact is false; --valid-negatives fits one to these labels",
  };
}

import type { Dataset } from '../graph/dataset.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { PROBABILITY } from '../optimize/options.js';
import type { Context } from '../parallel/runner.js';
import { learnRanker, type RankerOptions } from '../ranker/training/learn-ranker.js';
import type { RuleSet } from '../rules/rule.js';
import { pick } from '../support/options.js';
import { CalibratedRanker } from './calibrated-ranker.js';
import { BRIEF_EFFORT } from './constants.js';
import type { RankingModel } from './model.js';

/** The graph that a new model's estimate is for, if not its training facts. */
export interface Target {
  on?: Dataset;
  names?: Vocabulary;
  /** For a run that completes nothing. */
  isBrief?: boolean;
}

/** Learns the ranker, and estimates what the target lacks. `ranker` holds the table, for a command that goes on to complete. */
export async function learnDefaultModel(
  dataset: Dataset,
  rules: RuleSet | undefined,
  given: RankerOptions & { completeness?: number },
  context: Context,
  { on = dataset, names, isBrief = false }: Target = {},
): Promise<{ model: RankingModel; ranker: CalibratedRanker }> {
  const { model, ...training } = await learnRanker(dataset, rules, given, context);
  Object.assign(model.settings, pick(PROBABILITY, given), isBrief && { briefRehearsal: true });
  const ranker = new CalibratedRanker(on, model, context, { names: names ?? on.trainingNames() });
  return { model: { ...model, calibration: await ranker.calibrate(isBrief ? BRIEF_EFFORT : 1, training) }, ranker };
}

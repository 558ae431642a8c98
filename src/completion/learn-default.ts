import type { Dataset } from '../graph/dataset.js';
import { PROBABILITY } from '../optimize/options.js';
import type { Context } from '../parallel/runner.js';
import { scoringOf } from '../ranker/model-binding.js';
import { learnRanker, type RankerOptions } from '../ranker/training/learn-ranker.js';
import type { RuleSet } from '../rules/rule.js';
import { pick } from '../support/options.js';
import { calibrate } from './calibration/calibrate.js';
import type { RankingModel } from './model.js';

export type DefaultSettings = RankerOptions & { completeness?: number };

/** Learns the ranker, and then its probabilities from facts that it never saw. */
export async function learnDefaultModel(
  dataset: Dataset,
  rules: RuleSet | undefined,
  given: DefaultSettings,
  context: Context,
): Promise<RankingModel> {
  const { model, parts, heldOut } = await learnRanker(dataset, rules, given, context);
  const calibration = await calibrate(parts, heldOut, scoringOf(model), given, context);
  return { ...model, settings: { ...model.settings, ...pick(PROBABILITY, given) }, calibration };
}

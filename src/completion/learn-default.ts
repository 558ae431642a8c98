import type { Dataset } from '../graph/dataset.js';
import { PROBABILITY } from '../optimize/options.js';
import type { Context } from '../parallel/runner.js';
import { AppliedRanker } from '../ranker/applied-ranker.js';
import { EFFORTS } from '../ranker/effort.js';
import { learnRanker, type RankerOptions } from '../ranker/training/learn-ranker.js';
import type { RuleSet } from '../rules/rule.js';
import { pick } from '../support/options.js';
import { silent } from '../support/progress.js';
import { rehearse } from './calibration/rehearse.js';
import type { RankingModel } from './model.js';

export type DefaultSettings = RankerOptions & { completeness?: number };

/** Where the probabilities of a model are rehearsed, if not on its training facts; and with what share of the usual budget. */
export interface Rehearsing {
  on?: Dataset;
  effort?: number;
}

/** Learns the ranker, and then its probabilities. */
export async function learnDefaultModel(
  dataset: Dataset,
  rules: RuleSet | undefined,
  given: DefaultSettings,
  context: Context,
  { on = dataset, effort = 1 }: Rehearsing = {},
): Promise<RankingModel> {
  const model = await learnRanker(dataset, rules, given, context);
  const applied = new AppliedRanker(on, model, { ...context, progress: silent }, on.trainingNames());
  const calibration = await rehearse(applied, given.seed, effort * EFFORTS[given.effort].rehearsal, context);
  if (effort < 1) model.settings.briefRehearsal = true;
  return { ...model, settings: { ...model.settings, ...pick(PROBABILITY, given) }, calibration };
}

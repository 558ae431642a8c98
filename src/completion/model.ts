import type { MarkovModel } from '../mln4kb/model.js';
import type { RankerModel } from '../ranker/model.js';
import { InputError } from '../support/errors.js';
import type { LogisticCalibration } from './calibration/logistic-calibration.js';
import type { Rehearsal } from './calibration/rehearsed.js';

/** The default model: the ranker, and what turns its scores into probabilities. */
export interface RankingModel extends RankerModel {
  /** @internal */
  calibration: Rehearsal | LogisticCalibration;
}

/** What `learn` gives, and a model folder holds. Its `scorer` tells the two kinds apart. */
export type Model = MarkovModel | RankingModel;

export function requireRanking(model: Model, purpose: string): RankingModel {
  if (model.scorer === 'ranking') return model;
  throw new InputError(
    `an mln4kb model gives no probabilities, which ${purpose} needs`,
    'Learn a model without --preset mln4kb, or use "infer" with its rules.txt.',
  );
}

/** Models of format version 1 have none. */
export function rehearsalOf(model: RankingModel): Rehearsal | undefined {
  const { calibration } = model;
  return 'relations' in calibration ? calibration : undefined;
}

import type { ColumnModel } from '../cells/model.js';
import type { MarkovModel } from '../mln4kb/model.js';
import type { RankerModel } from '../ranker/model.js';
import { InputError } from '../support/errors.js';
import type { StoredCalibration } from './calibration/stored.js';

/** The default model: the ranker, and what turns its scores into probabilities. */
export interface RankingModel extends RankerModel {
  /** @internal */
  calibration: StoredCalibration;
  /** @internal Where they are absent, a command chooses and weighs its own. */
  lookUps?: ColumnModel[];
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

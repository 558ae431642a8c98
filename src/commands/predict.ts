import type { Model } from '../completion/model.js';
import { PREDICTING } from '../completion/options.js';
import type { Question } from '../completion/questions.js';
import type { Prediction } from '../completion/result.js';
import type { Decision } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import { PROBABILITY } from '../optimize/options.js';
import { RERANKING } from '../ranker/options.js';
import { type Options, settle } from '../support/options.js';
import { stagesOf } from './engine-choice.js';
import { answererOf } from './runtime/answerers.js';

export const PREDICT_OPTIONS = { ...PREDICTING, ...PROBABILITY, ...RERANKING };
export type PredictOptions = Options<typeof PREDICT_OPTIONS> & {
  /** The only answers to consider. */
  candidates?: readonly string[];
  /** As for `complete`. */
  decisions?: readonly Decision[];
};

/** The best answers that the training facts lack, by falling probability. Facts marked false are left out.
 * With a head and a tail it ranks relations, and with one end alone, all of that entity's missing facts. */
export function predict(
  dataset: Dataset,
  model: Model,
  question: Question | Partial<Fact>,
  { candidates, decisions, ...options }: PredictOptions = {},
): Prediction[] {
  const settings = settle(PREDICT_OPTIONS, options);
  return answererOf(dataset, stagesOf(model, options), 'predict', { ...options, decisions }).predict(question, {
    ...settings,
    candidates,
  });
}

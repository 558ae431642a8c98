import type { Model } from '../completion/model.js';
import type { Explanation } from '../completion/questions.js';
import type { Decision } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import { PROBABILITY } from '../optimize/options.js';
import { RERANKING } from '../ranker/options.js';
import { type Options, settle } from '../support/options.js';
import { stagesOf } from './engine-choice.js';
import { answererOf } from './runtime/answerers.js';

export const EXPLAIN_OPTIONS = { ...PROBABILITY, ...RERANKING };
export type ExplainOptions = Options<typeof EXPLAIN_OPTIONS> & {
  /** As for `complete`. */
  decisions?: readonly Decision[];
};

/** The rules and facts behind one score. */
export function explain(
  dataset: Dataset,
  model: Model,
  fact: Fact,
  { decisions, ...options }: ExplainOptions = {},
): Explanation {
  const { completeness } = settle(EXPLAIN_OPTIONS, options);
  return answererOf(dataset, stagesOf(model, options), 'explain', { ...options, decisions }).explain(
    fact,
    completeness,
  );
}

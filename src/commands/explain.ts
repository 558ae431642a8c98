import type { Model } from '../completion/model.js';
import type { Explanation } from '../completion/questions.js';
import { corrected, decided, type Decision } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import { AppliedMarkov } from '../mln4kb/applied-markov.js';
import { PROBABILITY } from '../optimize/options.js';
import { RERANKING } from '../ranker/options.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, settle } from '../support/options.js';
import { stagesOf } from './engine-choice.js';
import { answererOf } from './runtime/answerers.js';
import { inlineContext } from './runtime/context.js';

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
  const stages = stagesOf(model, options);
  if (stages.scorer === 'ranking')
    return answererOf(dataset, stages, 'explain', { ...options, decisions }).explain(fact, completeness);
  warnOfIdle(options, PROBABILITY, 'an mln4kb model keeps the settings that it was learned with');
  const { dataset: right, onOffers } = corrected(dataset, decisions, options.progress);
  return new AppliedMarkov(decided(right, onOffers), stages, inlineContext(options.progress)).explain(fact);
}

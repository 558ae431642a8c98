import type { Model } from '../completion/model.js';
import type { Explanation } from '../completion/questions.js';
import type { Dataset } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import { PROBABILITY } from '../optimize/options.js';
import { type Options, settle } from '../support/options.js';
import { answererOf } from './runtime/answerers.js';

export type ExplainOptions = Options<typeof PROBABILITY>;

/** The rules and facts behind one score. */
export function explain(dataset: Dataset, model: Model, fact: Fact, options: ExplainOptions = {}): Explanation {
  const { completeness } = settle(PROBABILITY, options);
  return answererOf(dataset, model, 'explain', options.progress).explain(fact, completeness);
}

import type { Model } from '../completion/model.js';
import type { Dataset } from '../graph/dataset.js';
import type { RuleSet } from '../rules/rule.js';
import { type Options, settle } from '../support/options.js';
import { learnModel } from './engine-choice.js';
import { LEARN_OPTIONS } from './options.js';
import { withContext } from './runtime/context.js';
import { withInfoRead } from './runtime/option-files.js';

export type LearnOptions = Options<typeof LEARN_OPTIONS> & {
  /** The rules to weigh. Without them, rules are mined. */
  rules?: RuleSet;
};

/** Learns a model from the training facts. */
export async function learn(dataset: Dataset, { rules, ...options }: LearnOptions = {}): Promise<Model> {
  const settings = await withInfoRead(settle(LEARN_OPTIONS, options));
  return (await withContext(options, (context) => learnModel(dataset, rules, settings, options, context))).model;
}

import type { RuleSet } from '../logic/rule.js';
import type { Model } from '../scoring/model.js';
import { type Context, withContext } from './context.js';
import type { Dataset } from './dataset.js';
import { learnMarkov } from './learn-markov.js';
import { mineRules } from './mine.js';
import { COMMON, LEARNING, MINING, SEARCH } from './option-table.js';
import { withInfoRead } from './program.js';
import { type Options, pick, type Settings, settle } from './settings.js';

export const LEARN_OPTIONS = { ...LEARNING, ...MINING, ...SEARCH, ...COMMON };

export type LearnOptions = Options<typeof LEARN_OPTIONS> & {
  /** The rules to weigh. Without them, rules are mined. */
  rules?: RuleSet;
};

/** Learns a model from the training facts. */
export async function learn(dataset: Dataset, { rules, ...options }: LearnOptions = {}): Promise<Model> {
  const settings = await withInfoRead(settle(LEARN_OPTIONS, options));
  return withContext(options, (context) => learnModel(dataset, rules, settings, context));
}

/** @internal */
export async function learnModel(
  dataset: Dataset,
  rules: RuleSet | undefined,
  settings: Settings<typeof LEARN_OPTIONS>,
  context: Context,
): Promise<Model> {
  const learned = await learnMarkov(dataset, rules ?? (await mineRules(dataset, settings, context)), settings, context);
  const recorded = pick({ seed: COMMON.seed, ...LEARNING, ...(rules ? {} : MINING), ...SEARCH }, settings);
  return { scorer: 'mln4kb', settings: recorded, training: dataset.trainingSummary(), ...learned };
}

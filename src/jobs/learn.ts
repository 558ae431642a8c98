import { isDefinite, type RuleSet } from '../logic/rule.js';
import type { Model } from '../scoring/model.js';
import { describePosition, InputError } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { type Context, withContext } from './context.js';
import type { Dataset } from './dataset.js';
import { learnMarkov } from './learn-markov.js';
import { learnRanking } from './learn-ranking.js';
import { mineRules } from './mine.js';
import { COMMON, LEARNING, MINING, RANKING, SEARCH, SPREADING } from './option-table.js';
import { withInfoRead } from './bound-rules.js';
import { flagOf, type OptionGroup, type Options, pick, type Settings, settle } from './settings.js';

export const LEARN_OPTIONS = { ...LEARNING, ...RANKING, ...MINING, ...SEARCH, ...COMMON, ...SPREADING };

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
  if (presetFor(rules, settings, context.progress) === 'ranking')
    return learnRanking(dataset, rules, settings, context);
  const learned = await learnMarkov(dataset, rules ?? (await mineRules(dataset, settings, context)), settings, context);
  const recorded = pick({ seed: COMMON.seed, ...LEARNING, ...(rules ? {} : MINING), ...SEARCH }, settings);
  return { scorer: 'mln4kb', settings: recorded, training: dataset.trainingSummary(), ...learned };
}

/** The options that only one of the two models has a use for. */
const OWN_OPTIONS: Record<Model['scorer'], OptionGroup> = {
  ranking: RANKING,
  mln4kb: { method: LEARNING.method, negativeSamples: LEARNING.negativeSamples, ...MINING, ...SEARCH },
};

/** The default model, unless an option or a rule makes sense only in Markov logic. An option is never ignored. */
function presetFor(
  rules: RuleSet | undefined,
  settings: Settings<typeof LEARN_OPTIONS>,
  progress: Progress,
): Model['scorer'] {
  const values: Record<string, unknown> = settings;
  const used = (group: OptionGroup): string | undefined =>
    Object.keys(group)
      .filter((key) => values[key] !== group[key].default && values[key] !== 'pll')
      .map((key) => `--${flagOf(key)}`)[0];
  const general = rules?.rules.find((rule) => !isDefinite(rule));
  const reason = used(OWN_OPTIONS.mln4kb) ?? (general && 'a rule that does not conclude exactly one atom');
  const position = used(OWN_OPTIONS.mln4kb) ? {} : { file: rules?.file, line: general?.line };
  const preset = settings.preset ?? (reason ? 'mln4kb' : 'ranking');
  const stray = preset === 'ranking' ? reason : used(OWN_OPTIONS.ranking);
  if (stray) {
    const remedy = `Leave it out, or use --preset ${preset === 'ranking' ? 'mln4kb' : 'ranking'}.`;
    throw new InputError(`the ${preset} model has no use for ${stray}`, remedy, preset === 'ranking' ? position : {});
  }
  if (reason && !settings.preset)
    progress.warn(`${describePosition(position)}${reason} needs --preset mln4kb, so that is used.`);
  return preset;
}

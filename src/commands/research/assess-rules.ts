// Which rules help (docs/tuning.md).
import type { Model } from '../../completion/model.js';
import { spreadOf } from '../../evaluation/bootstrap.js';
import { warnOfSeenFacts } from '../../evaluation/leakage.js';
import { requireHeldOut, SPLITTING } from '../../graph/dataset-split.js';
import { Dataset } from '../../graph/dataset.js';
import { AppliedMarkov } from '../../mln4kb/applied-markov.js';
import { RERANKING } from '../../ranker/options.js';
import { Display } from '../../rules/display.js';
import { formatFormula } from '../../rules/rule-text.js';
import type { Rule, RuleSet } from '../../rules/rule.js';
import { warnOfIdle } from '../../support/idle-options.js';
import { groupBy } from '../../support/lists.js';
import { type OptionGroup, type Options, pick, settle } from '../../support/options.js';
import { silent } from '../../support/progress.js';
import { Random } from '../../support/random.js';
import { applyModel, learnScorer, type Scorer } from '../engine-choice.js';
import { splitAsLearned } from '../evaluate.js';
import { LEARN_OPTIONS } from '../options.js';
import { withContext, withoutBars } from '../runtime/context.js';
import { withInfoRead } from '../runtime/option-files.js';
import { split, SPLIT_OPTIONS } from '../split.js';
import { Ablation, type Loss } from './ablation.js';
import { type RuleSupport, supportsOf } from './rule-measures.js';

const ASSESSING = {
  top: {
    type: 'integer',
    min: 1,
    otherwise: "all of a file's, and a model's 30 strongest",
    help: 'How many rules to measure',
  },
  resamples: {
    type: 'integer',
    default: 5,
    min: 0,
    max: 1000,
    help: 'How often to learn the weights again, each time without another tenth of the facts',
  },
} as const satisfies OptionGroup;

export const ASSESS_OPTIONS = { ...ASSESSING, ...SPLITTING, ...LEARN_OPTIONS };
export type AssessOptions = Options<typeof ASSESS_OPTIONS>;

const RULES_OF_A_MODEL = 30;
const LEFT_OUT = 0.1;

/** One rule's figures. */
export interface AssessedRule extends RuleSupport, Loss {
  number: number;
  rule: string;
  /** In the default model, the mean over the two ends that it is asked for. A hard rule has none. */
  weight?: number;
  /** The standard deviation of the weight over the resamples. */
  spread?: number;
}

/** What `assessRules` gives. Every MRR is on the validation facts, without the second stage, and with the test facts unused. */
export interface Assessment {
  model: Model['scorer'];
  rules: AssessedRule[];
  mrr: number;
  /** That of a model which is learned with no rules at all. */
  mrrWithoutRules: number;
  facts: number;
  /** All the rules with their weights, as the model holds them. */
  weighted: RuleSet;
}

/** Measures each rule of a model, or of a rule set whose weights are learned first. Data with no held-out facts is split. */
export async function assessRules(
  given: Dataset,
  source: Model | RuleSet,
  options: AssessOptions = {},
): Promise<Assessment> {
  const stored = 'scorer' in source ? source : undefined;
  const ruleSet = 'scorer' in source ? source.rules : source;
  const recorded = stored && { ...pick({ ...SPLITTING, ...LEARN_OPTIONS }, stored.settings), preset: stored.scorer };
  const settings = await withInfoRead({ ...settle(ASSESS_OPTIONS, { ...recorded, ...options }), rerank: false });
  warnOfIdle(options, RERANKING, 'the validation facts cannot judge a second stage, so none is used');
  if (given.hasHeldOut) warnOfIdle(options, SPLITTING, 'the data has its own held-out facts');
  const learnedOn = stored ? splitAsLearned(given, stored) : given;
  const parts = learnedOn.hasHeldOut ? learnedOn : split(given, pick(SPLIT_OPTIONS, settings));
  requireHeldOut(parts, 'valid');
  const [dataset, progress] = [parts.withoutTest(), options.progress ?? silent];
  if (stored) warnOfSeenFacts(dataset, stored.training, 'valid', progress);

  return withContext(withoutBars(options), async (context) => {
    const model: Scorer = stored
      ? { ...stored, ...(stored.scorer === 'ranking' && { secondStage: undefined }) }
      : await learnScorer(dataset, ruleSet, settings, options, context);
    const quiet = { ...context, progress: silent };
    const learnAgain = (on: Dataset, rules: Rule[], seed: number): Promise<Scorer> =>
      learnScorer(on, { ...ruleSet, rules }, { ...settings, preset: model.scorer, seed }, {}, quiet);
    const chosen = stored
      ? strongest(ruleSet.rules).slice(0, settings.top ?? RULES_OF_A_MODEL)
      : ruleSet.rules.slice(0, settings.top);
    const step = progress.start('Measuring rules', 2 + chosen.length + settings.resamples);
    const ablation = await Ablation.of(dataset, model, quiet);
    const [losses, resampled] = [[] as Loss[], [] as Scorer[]];
    for (const rule of chosen) losses.push((step.advance(), await ablation.without(rule)));
    // The default model learns each relation by itself.
    const relations = new Set(chosen.map(({ head }) => head.at(0)?.relation));
    const related = ruleSet.rules.filter(({ head }) => model.scorer === 'mln4kb' || relations.has(head[0].relation));
    for (let round = 1; round <= settings.resamples; round++, step.advance()) {
      const random = new Random(settings.seed, round);
      const train = dataset.content.train.filter(() => random.next() >= LEFT_OUT);
      resampled.push(await learnAgain(new Dataset({ ...dataset.content, train }), related, settings.seed + round));
    }
    const bare = await Ablation.of(dataset, await learnAgain(dataset, [], settings.seed), quiet);
    step.finish();

    const [display, [weightOf, ...others]] = [new Display(dataset), [model, ...resampled].map(weightsOf)];
    // Rules that fell to zero may name what the model does not.
    const whole = {
      ...model,
      rules: { ...ruleSet, rules: chosen.map((rule) => ({ ...rule, weight: 0, hard: false })) },
    };
    const applied = applyModel(dataset, whole, quiet);
    const evidence = applied instanceof AppliedMarkov ? applied.program.evidence : applied.evidence;
    const rules = supportsOf(whole.rules, evidence, applied.names).map((support, i) => ({
      ...{ number: i + 1, rule: display.rule(chosen[i]), ...support, ...losses[i] },
      ...(!chosen[i].hard && {
        weight: weightOf(chosen[i]),
        spread: spreadOf(others.map((own) => own(chosen[i]))).deviation,
      }),
    }));
    return {
      model: model.scorer,
      rules,
      mrr: ablation.mrr,
      mrrWithoutRules: bare.mrr,
      facts: ablation.ranks.flat().length / 2,
      weighted: model.rules,
    };
  });
}

/** A rule that serves both ends has a line for each, and is taken once. */
function strongest(rules: Rule[]): Rule[] {
  const strength = ({ ask, confidence = 0, weight = Infinity }: Rule): number =>
    ask ? confidence + weight / 10 : weight;
  const all = groupBy(
    rules.toSorted((a, b) => strength(b) - strength(a) || 0),
    (rule) => formatFormula(rule),
  );
  return Array.from(all.values(), ([first]) => first);
}

/** A rule that learning dropped weighs 0. */
function weightsOf({ rules }: Scorer): (rule: Rule) => number {
  const lines = groupBy(rules.rules, (rule) => formatFormula(rule));
  return (rule) => spreadOf(lines.get(formatFormula(rule))?.map(({ weight = 0 }) => weight) ?? [0]).mean;
}

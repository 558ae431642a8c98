import { classify } from '../completion/classify.js';
import { type Model, requireRanking } from '../completion/model.js';
import { warnOfSeenFacts } from '../evaluation/leakage.js';
import { EVALUATION, LIMITING } from '../evaluation/options.js';
import { type Evaluation, rankHeldOut } from '../evaluation/protocol.js';
import type { Limits } from '../evaluation/rivals.js';
import { requireHeldOut } from '../graph/dataset-split.js';
import type { Dataset } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { applyRules } from '../ranker/confidences/applied-rules.js';
import type { RuleSet } from '../rules/rule.js';
import { AGGREGATING, RERANKING } from '../ranker/options.js';
import { InputError } from '../support/errors.js';
import { type Options, pick, settle } from '../support/options.js';
import { silent } from '../support/progress.js';
import { applyModel, stagesOf, warnOfFittedSplit } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleSeed } from './runtime/idle-options.js';
import { split, SPLIT_OPTIONS } from './split.js';

export const EVALUATE_OPTIONS = { ...EVALUATION, ...LIMITING, ...RERANKING, ...COMMON, ...DISTRIBUTION_OPTIONS };

export const EVALUATE_RULES_OPTIONS = {
  ...EVALUATION,
  ...LIMITING,
  ...AGGREGATING,
  ...COMMON,
  ...DISTRIBUTION_OPTIONS,
};

/** What to rank against, and what to return beside the figures. */
export type RankingOptions = Limits & {
  /** Also return the best 100 candidates of every query. */
  rankings?: boolean;
  /** Also return every query's exact rank. */
  ranks?: boolean;
};

export type EvaluateRulesOptions = Options<typeof EVALUATE_RULES_OPTIONS> & RankingOptions;

export type EvaluateOptions = Options<typeof EVALUATE_OPTIONS> &
  RankingOptions & {
    /** False facts, to be told from the held-out ones; and those that go with the validation facts, to fit the decision. */
    negatives?: Iterable<Fact>;
    validNegatives?: Iterable<Fact>;
  };

/** Ranks each held-out fact's head and tail among all entities, with the training facts as the only evidence. */
export async function evaluate(
  given: Dataset,
  whole: Model,
  { rankings, ranks, candidates, queryNegatives, negatives, validNegatives, ...options }: EvaluateOptions = {},
): Promise<Evaluation> {
  const settings = settle(EVALUATE_OPTIONS, options);
  const model = stagesOf(whole, options);
  const dataset = splitAsLearned(given, model);
  requireHeldOut(dataset, settings.split);
  warnOfSeenFacts(dataset, model.training, settings.split, options.progress ?? silent);
  if (settings.ties !== 'random' && !settings.sampledNegatives) warnOfIdleSeed(options);
  warnOfFittedSplit(model, settings.split, options.progress);
  if (validNegatives && !negatives)
    throw new InputError('--valid-negatives only fits the decision for --negatives', 'Give both.');
  if (validNegatives) requireHeldOut(dataset, 'valid');
  return withContext(options, async (context) => {
    const classification =
      negatives &&
      (await classify(
        dataset,
        requireRanking(model, '--negatives'),
        settings.split,
        negatives,
        validNegatives,
        context,
      ));
    const evaluation = await rankHeldOut(
      dataset,
      applyModel(dataset, model, context),
      { ...settings, candidates, queryNegatives },
      { rankings, ranks },
      context.progress,
    );
    return { ...evaluation, ...(classification && { classification }) };
  });
}

/** Ranks the held-out facts by mined rules as they stand, with their own confidences. Nothing is learned. */
export async function evaluateRules(
  dataset: Dataset,
  rules: RuleSet,
  { rankings, ranks, candidates, queryNegatives, ...options }: EvaluateRulesOptions = {},
): Promise<Evaluation> {
  const settings = settle(EVALUATE_RULES_OPTIONS, options);
  requireHeldOut(dataset, settings.split);
  if (settings.ties !== 'random' && !settings.sampledNegatives) warnOfIdleSeed(options);
  return withContext(options, async (context) => {
    const applied = applyRules(dataset, rules, settings, context);
    const evaluation = await rankHeldOut(
      dataset,
      applied,
      { ...settings, candidates, queryNegatives },
      { rankings, ranks },
      context.progress,
    );
    evaluation.protocol.description = `${applied.description}; ${evaluation.protocol.description}`;
    return evaluation;
  });
}

/** Plain files that `run` split for this model are split the same way again. Any other data stays as it is. */
export function splitAsLearned(dataset: Dataset, { settings, training }: Model): Dataset {
  if (dataset.hasHeldOut || settings.testShare === undefined) return dataset;
  const parts = split(dataset, pick(SPLIT_OPTIONS, settings));
  return parts.trainingSummary().sha256 === training.sha256 ? parts : dataset;
}

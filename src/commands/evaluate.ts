import { classify } from '../completion/classify.js';
import { type Model, requireRanking } from '../completion/model.js';
import { warnOfSeenFacts } from '../evaluation/leakage.js';
import { EVALUATION } from '../evaluation/options.js';
import { type Evaluation, rankHeldOut } from '../evaluation/protocol.js';
import { requireHeldOut } from '../graph/dataset-split.js';
import type { Dataset } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { RERANKING } from '../ranker/options.js';
import { InputError } from '../support/errors.js';
import { type Options, pick, settle } from '../support/options.js';
import { silent } from '../support/progress.js';
import { applyModel, stagesOf, warnOfFittedSplit } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleSeed } from './runtime/idle-options.js';
import { split, SPLIT_OPTIONS } from './split.js';

export const EVALUATE_OPTIONS = { ...EVALUATION, ...RERANKING, ...COMMON, ...DISTRIBUTION_OPTIONS };

export type EvaluateOptions = Options<typeof EVALUATE_OPTIONS> & {
  /** Also return the best 100 candidates of every query. */
  rankings?: boolean;
  /** False facts, to be told from the held-out ones; and those that go with the validation facts, to fit the decision. */
  negatives?: Iterable<Fact>;
  validNegatives?: Iterable<Fact>;
};

/** Ranks each held-out fact's head and tail among all entities, with the training facts as the only evidence. */
export async function evaluate(
  given: Dataset,
  whole: Model,
  { rankings, negatives, validNegatives, ...options }: EvaluateOptions = {},
): Promise<Evaluation> {
  const settings = settle(EVALUATE_OPTIONS, options);
  const model = stagesOf(whole, options);
  const dataset = splitAsLearned(given, model);
  requireHeldOut(dataset, settings.split);
  warnOfSeenFacts(dataset, model.training, settings.split, options.progress ?? silent);
  if (settings.ties !== 'random') warnOfIdleSeed(options);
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
      settings,
      rankings === true,
      context.progress,
    );
    return { ...evaluation, ...(classification && { classification }) };
  });
}

/** Plain files that `run` split for this model are split the same way again. Any other data stays as it is. */
function splitAsLearned(dataset: Dataset, { settings, training }: Model): Dataset {
  if (dataset.hasHeldOut || settings.testShare === undefined) return dataset;
  const parts = split(dataset, pick(SPLIT_OPTIONS, settings));
  return parts.trainingSummary().sha256 === training.sha256 ? parts : dataset;
}

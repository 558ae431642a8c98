import { isGraphOfReleased } from '../completion/calibrated-ranker.js';
import { Completer } from '../completion/completer.js';
import { learnDefaultModel } from '../completion/learn-default.js';
import { completeByMap } from '../completion/map-completion.js';
import type { Model } from '../completion/model.js';
import { COMPLETING, CONSTRAINING } from '../completion/options.js';
import type { Completion } from '../completion/result.js';
import { decide, type Decision } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import { AppliedMarkov } from '../mln4kb/applied-markov.js';
import { DESCENT, PROBABILITY } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { RANKING, RERANKING, VALUES } from '../ranker/options.js';
import type { RuleSet } from '../rules/rule.js';
import { InputError } from '../support/errors.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, settle } from '../support/options.js';
import { stagesOf } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleInMap, warnOfIdleWithModel } from './runtime/idle-options.js';

export const COMPLETE_OPTIONS = {
  ...VALUES,
  ...RERANKING,
  ...COMPLETING,
  ...CONSTRAINING,
  ...PROBABILITY,
  ...RANKING,
  ...DESCENT,
  ...COMMON,
  ...DISTRIBUTION_OPTIONS,
};

export type CompleteOptions = Options<typeof COMPLETE_OPTIONS> & {
  /** Without one, a model is learned first. */
  model?: Model;
  /** Hard and soft rules that the new facts must respect. */
  constraints?: RuleSet;
  /** Accepted facts become evidence, and rejected ones are never offered. Both correct the probabilities of facts like them. */
  decisions?: readonly Decision[];
};

/** Finds the probable facts that the data lacks, and that respect its schema and the given constraints. */
export async function complete(
  given: Dataset,
  { model: whole, constraints, decisions, ...options }: CompleteOptions = {},
): Promise<Completion> {
  const settings = settle(COMPLETE_OPTIONS, options);
  const { dataset, onOffers } = decide(given, decisions, options.progress);
  const model = whole && stagesOf(whole, options);
  if (model) warnOfIdleWithModel(options);
  return withContext(options, async (context) => {
    if (model?.scorer === 'mln4kb') {
      if (constraints)
        throw new InputError('an mln4kb model has no use for --constraints', 'Add them to its rules.txt.');
      warnOfIdleInMap(options);
      warnOfIdle(options, ['completeness', 'seed'], 'an mln4kb model keeps the settings that it was learned with');
      return completeByMap(new AppliedMarkov(dataset, model, context), settings).completion;
    }
    if (model?.calibration.version === 1)
      warnOfIdle(options, ['learnedConstraints'], 'a model of format version 1 is used without them');
    const whole =
      model && model.calibration.version < 3 && isGraphOfReleased(dataset, model) ? dataset : dataset.merged();
    const completer = new Completer(whole, constraints, settings, context);
    const learned = model
      ? { model, applied: undefined }
      : await learnDefaultModel(whole, undefined, settings, context, { names: completer.names });
    return (await completer.complete(learned.model, onOffers, learned.applied)).completion;
  });
}

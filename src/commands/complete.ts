import { learnDefaultModel } from '../completion/learn-default.js';
import type { Model } from '../completion/model.js';
import { COMPLETING, CONSTRAINING } from '../completion/options.js';
import type { Completion } from '../completion/result.js';
import { corrected, type Decision } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import { DESCENT, PROBABILITY } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { RANKING, RERANKING, VALUES } from '../ranker/options.js';
import type { RuleSet } from '../rules/rule.js';
import { type Options, settle } from '../support/options.js';
import { completionJob, stagesOf } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleWithModel } from './runtime/idle-options.js';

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
  const { dataset, onOffers } = corrected(given, decisions, options.progress);
  const model = whole && stagesOf(whole, options);
  if (model) warnOfIdleWithModel(options);
  return withContext(options, async (context) => {
    const job = completionJob(dataset, { model, constraints, decisions: onOffers }, settings, options, context);
    const learned = model
      ? { model }
      : await learnDefaultModel(job.target.on, undefined, settings, context, job.target);
    return (await job.finish(learned)).completion;
  });
}

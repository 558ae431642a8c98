import { type Audit, Auditor } from '../completion/audit.js';
import { type Model, requireRanking } from '../completion/model.js';
import { AUDITING, CONSTRAINING } from '../completion/options.js';
import { decided, type Decision, keyOfFact, lastDecisions } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import { DESCENT } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { RANKING, RERANKING, VALUES } from '../ranker/options.js';
import { learnRanker } from '../ranker/training/learn-ranker.js';
import type { RuleSet } from '../rules/rule.js';
import { type Options, settle } from '../support/options.js';
import { stagesOf } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleSeed, warnOfIdleWithModel } from './runtime/idle-options.js';

export const AUDIT_OPTIONS = {
  ...VALUES,
  ...RERANKING,
  ...AUDITING,
  ...CONSTRAINING,
  ...RANKING,
  ...DESCENT,
  ...COMMON,
  ...DISTRIBUTION_OPTIONS,
};

export type AuditOptions = Options<typeof AUDIT_OPTIONS> & {
  /** Without one, a model is learned first. */
  model?: Model;
  constraints?: RuleSet;
  /** A fact with a verdict is no suspect any more. */
  decisions?: readonly Decision[];
};

/** Scores every training fact as if it were not recorded, and lists those that the rest of the graph least supports. */
export async function audit(
  given: Dataset,
  { model, constraints: own, decisions, ...options }: AuditOptions = {},
): Promise<Audit> {
  const settings = settle(AUDIT_OPTIONS, options);
  const verdicts = lastDecisions(given, decisions, options.progress);
  const dataset = decided(given, verdicts);
  const accepted = new Set(verdicts.filter(({ verdict }) => verdict === 'accept').map(keyOfFact));
  if (model) {
    warnOfIdleWithModel(options);
    warnOfIdleSeed(options);
  }
  return withContext(options, async (context) => {
    const auditor = new Auditor(dataset, own, settings, context);
    return auditor.audit(
      model
        ? requireRanking(stagesOf(model, options), 'audit')
        : (await learnRanker(dataset, undefined, settings, context)).model,
      accepted,
    );
  });
}

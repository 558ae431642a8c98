import { type Audit, Auditor } from '../completion/audit.js';
import { type Baseline, checkGates, findingsOf } from '../completion/findings.js';
import { type Model, requireRanking } from '../completion/model.js';
import { AUDITING, CONSTRAINING } from '../completion/options.js';
import { confirmedIn, type Decision, lastVerdicts, withDecided } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import { DESCENT } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { RANKING, RERANKING, VALUES } from '../ranker/options.js';
import { learnRanker } from '../ranker/training/learn-ranker.js';
import type { RuleSet } from '../rules/rule.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, settle } from '../support/options.js';
import { stagesOf } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleWithModel } from './runtime/idle-options.js';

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
  /** Findings that are left out, and fail nothing. */
  baseline?: Baseline;
};

/** Scores every training fact and cell as if it were not recorded, and lists those that the rest of the data least supports. */
export async function audit(
  given: Dataset,
  { model, constraints: own, decisions, baseline, ...options }: AuditOptions = {},
): Promise<Audit> {
  const settings = settle(AUDIT_OPTIONS, options);
  checkGates(settings.failOn);
  const verdicts = lastVerdicts(given, decisions, options.progress);
  const dataset = withDecided(given, verdicts);
  const ranking = model && requireRanking(stagesOf(model, options), 'audit');
  if (model) warnOfIdleWithModel(options);
  if (!settings.failOn?.includes('suspects') && settings.minProbability !== AUDITING.minProbability.default)
    warnOfIdle(options, ['minProbability'], 'no suspect fails this audit');
  return withContext(options, async (context) => {
    const auditor = new Auditor(dataset, own, settings, context, ranking?.lookUps);
    const ranker = auditor.hasLinks(false)
      ? (ranking ?? (await learnRanker(dataset, undefined, settings, context)).model)
      : undefined;
    const doubts = await auditor.doubts(ranker, confirmedIn(verdicts), true);
    return findingsOf(doubts, auditor.violations(doubts, settings.learnedConstraints), settings, baseline);
  });
}

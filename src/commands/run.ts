import { join } from 'node:path';
import type { Model } from '../completion/model.js';
import { COMPLETING, CONSTRAINING } from '../completion/options.js';
import type { Completion } from '../completion/result.js';
import { corrected } from '../completion/review/decisions.js';
import { EVALUATION } from '../evaluation/options.js';
import { type Evaluation, rankHeldOut } from '../evaluation/protocol.js';
import { FORCING } from '../formats/output-folder.js';
import { SPLITTING } from '../graph/dataset-split.js';
import { statsOf } from '../graph/dataset-stats.js';
import type { Dataset } from '../graph/dataset.js';
import { type Options, settle } from '../support/options.js';
import { reportOf } from '../web/gather-report.js';
import { applyModel, completionJob, learnModel, warnOfFittedSplit } from './engine-choice.js';
import { LEARN_OPTIONS, RUNNING } from './options.js';
import { withContext } from './runtime/context.js';
import { experimentOf } from './runtime/experiment.js';
import { warnOfIdleSkipped } from './runtime/idle-options.js';
import { readRunFiles, withInfoRead } from './runtime/option-files.js';
import { RunFolder } from './runtime/run-folder.js';

export const RUN_OPTIONS = {
  ...RUNNING,
  ...FORCING,
  ...COMPLETING,
  ...CONSTRAINING,
  ...EVALUATION,
  ...SPLITTING,
  ...LEARN_OPTIONS,
};
export type RunOptions = Options<typeof RUN_OPTIONS>;

/** The content of `metrics.json`. */
export interface RunResult extends Omit<Evaluation, 'rankings' | 'ranks'> {
  /** Which model was learned. */
  model: Model['scorer'];
  rules: number;
  /** Absent when completion was skipped. `violations` counts the places where the input breaks a hard constraint. */
  completion?: Omit<Completion, 'facts' | 'violations'> & { facts: number; violations: number };
}

/** Mines, learns, completes and evaluates, and writes it all to a folder. Data with no held-out facts is split first. */
export async function run(loaded: Dataset, folder: string, options: RunOptions = {}): Promise<RunResult> {
  const settings = await withInfoRead(settle(RUN_OPTIONS, options));
  const files = new RunFolder(folder, settings);
  files.check(loaded, options.info);
  const { rules, constraints, decisions } = await readRunFiles(settings, options);
  const { dataset: given, onOffers } = corrected(loaded, decisions, options.progress);
  const { training, tested, split, shares, protocol } = await experimentOf(given, settings, options);
  files.checkInputs(tested.content.paths);
  if (settings.skip) warnOfIdleSkipped(options);

  return withContext({ ...options, checkpoint: settings.checkpoint ?? join(folder, 'checkpoint') }, async (context) => {
    const job = settings.skip
      ? undefined
      : completionJob(given, { constraints, decisions: onOffers }, settings, options, context);
    // A stored estimate is about all the given facts, though the rules saw a part of them; but never about a benchmark's test facts.
    const target = job && !given.hasHeldOut ? job.target : { on: given, isBrief: !job };
    const { model, ranker } = await learnModel(training, rules, settings, options, context, target);
    warnOfFittedSplit(model, split, context.progress);

    const applied = applyModel(tested, model, context);
    const { rankings, ...evaluation } = await rankHeldOut(
      tested,
      applied,
      { ...settings, split },
      { rankings: !!settings.rankings },
      context.progress,
    );
    evaluation.protocol.description = protocol + evaluation.protocol.description;
    Object.assign(model.settings, shares);
    const stats = statsOf(training);
    // Completion needs the memory that the indexes of a split take.
    if (training !== given) training.forgetGraphs();

    const explained = await job?.finish({ model, ranker }, tested === given ? applied : undefined);
    const { facts, violations = [] } = explained?.completion ?? {};
    const completion = explained && {
      ...explained.completion,
      facts: facts?.length ?? 0,
      violations: violations.length,
    };
    const result = { ...evaluation, model: model.scorer, rules: model.rules.rules.length, completion };
    const report = await reportOf(training, stats, { model, ranker }, evaluation, explained);
    await files.write({ model, result, report, facts, rankings }, options);
    return result;
  });
}

import { join } from 'node:path';
import { factFile } from '../formats/fact-writer.js';
import { modelFiles, modelPaths } from '../formats/model-folder.js';
import { checkOutputs, jsonFile, writeFiles } from '../formats/output.js';
import { rankingLines } from '../formats/rankings.js';
import { afterGrowth } from '../learning/calibration-fit.js';
import { InputError } from '../support/errors.js';
import { AppliedMarkov } from './applied-markov.js';
import { Completer, type Completion } from './complete.js';
import { withContext } from './context.js';
import type { Dataset } from './dataset.js';
import { applyModel, type Evaluation, measure, requireHeldOut } from './evaluate.js';
import { loadRules } from './files.js';
import { LEARN_OPTIONS, learnModel } from './learn.js';
import { COMPLETING, CONSTRAINING, EVALUATION, PROBABILITY, RUNNING, SPLITTING } from './option-table.js';
import { withInfoRead } from './bound-rules.js';
import { reportOf } from './report.js';
import { type Options, pick, settle } from './settings.js';
import { sharesOf, split } from './split.js';

export const RUN_OPTIONS = {
  ...RUNNING,
  ...COMPLETING,
  ...CONSTRAINING,
  ...EVALUATION,
  ...SPLITTING,
  ...LEARN_OPTIONS,
};
export type RunOptions = Options<typeof RUN_OPTIONS>;

/** The content of `metrics.json`. */
export interface RunResult extends Omit<Evaluation, 'rankings'> {
  rules: number;
  /** Absent when completion was skipped. `violations` counts the places where the input breaks a hard constraint. */
  completion?: Omit<Completion, 'facts' | 'violations'> & { facts: number; violations: number };
}

/** Mines, learns, completes and evaluates, and writes it all to a folder. Data with no held-out facts is split first. */
export async function run(given: Dataset, folder: string, options: RunOptions = {}): Promise<RunResult> {
  const settings = await withInfoRead(settle(RUN_OPTIONS, options));
  const [modelFolder, factPath, metricsPath, reportPath] = ['model', 'facts.tsv', 'metrics.json', 'report.html'].map(
    (name) => join(folder, name),
  );
  const outputs = [...modelPaths(modelFolder), factPath, metricsPath, reportPath, settings.rankings];
  checkOutputs(outputs, [...given.files.map(({ file }) => file), settings.rules, settings.constraints, options.info]);
  const [rules, constraints] = await Promise.all(
    [settings.rules, settings.constraints].map(async (file) => (file ? loadRules(file, options) : undefined)),
  );
  const shares = given.hasHeldOut ? undefined : sharesOf(given, settings);
  const dataset = shares ? split(given, { ...shares, seed: settings.seed }) : given;
  requireHeldOut(dataset, settings.split);

  return withContext({ ...options, checkpoint: settings.checkpoint ?? join(folder, 'checkpoint') }, async (context) => {
    // The stated completeness is that of all the given facts, of which a split trains on a part.
    const growth = shares ? 1 / (1 - shares.validShare - shares.testShare) : 1;
    const completer = settings.skip === 'complete' ? undefined : new Completer(given, constraints, settings, context);
    const model = await learnModel(
      dataset,
      rules,
      { ...settings, completeness: settings.completeness && settings.completeness / growth },
      context,
    );
    if (constraints && model.scorer === 'mln4kb') {
      throw new InputError('the mln4kb model has no use for --constraints', 'Add them to its --rules.');
    }
    const applied = applyModel(dataset, model, context);
    const { rankings, ...evaluation } = await measure(
      dataset,
      applied,
      settings,
      !!settings.rankings,
      context.progress,
    );
    if (shares) Object.assign(model.settings, shares, pick(PROBABILITY, settings));
    if (model.scorer === 'ranking') model.calibration = afterGrowth(model.calibration, growth, settings.completeness);

    const explained =
      completer &&
      (applied instanceof AppliedMarkov ? applied.complete(settings) : await completer.complete(applied.model));
    const completion = explained?.completion;
    const result = {
      ...evaluation,
      rules: model.rules.rules.length,
      completion: completion && {
        ...completion,
        facts: completion.facts.length,
        violations: completion.violations.length,
      },
    };
    await writeFiles(
      ...modelFiles(modelFolder, model),
      jsonFile(metricsPath, result),
      { path: reportPath, content: [await reportOf(dataset, model, evaluation, explained)] },
      ...(completion
        ? [factFile(factPath, completion.facts, { table: settings.reasons ? 'reasons' : 'probabilities' })]
        : []),
      ...(rankings && settings.rankings ? [{ path: settings.rankings, content: rankingLines(rankings) }] : []),
    );
    return result;
  });
}

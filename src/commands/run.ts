import { join } from 'node:path';
import { Completer } from '../completion/completer.js';
import { completeByMap } from '../completion/map-completion.js';
import type { Model } from '../completion/model.js';
import { COMPLETING, CONSTRAINING } from '../completion/options.js';
import type { Completion } from '../completion/result.js';
import { decide } from '../completion/review/decisions.js';
import { loadDecisions, loadRules } from '../data/saved-files.js';
import { EVALUATION } from '../evaluation/options.js';
import { type Evaluation, rankHeldOut } from '../evaluation/protocol.js';
import { checkNamesFit, factFile } from '../formats/fact-writer.js';
import { modelFiles, modelPaths } from '../formats/models/model-folder.js';
import { checkFolderFiles, FORCING, writeFolderFiles } from '../formats/output-folder.js';
import { checkOutputs, jsonFile } from '../formats/output.js';
import { rankingLines } from '../formats/rankings.js';
import { SPLITTING } from '../graph/dataset-split.js';
import { statsOf } from '../graph/dataset-stats.js';
import type { Dataset } from '../graph/dataset.js';
import { AppliedMarkov } from '../mln4kb/applied-markov.js';
import type { Context } from '../parallel/runner.js';
import { InputError } from '../support/errors.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, type Settings, settle } from '../support/options.js';
import { reportOf } from '../web/gather-report.js';
import { applyModel, learnModel, warnOfFittedSplit } from './engine-choice.js';
import { LEARN_OPTIONS, RUNNING } from './options.js';
import { withContext } from './runtime/context.js';
import { experimentOf } from './runtime/experiment.js';
import { warnOfIdleInMap } from './runtime/idle-options.js';
import { withInfoRead } from './runtime/option-files.js';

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
export interface RunResult extends Omit<Evaluation, 'rankings'> {
  /** Which model was learned. */
  model: Model['scorer'];
  rules: number;
  /** Absent when completion was skipped. `violations` counts the places where the input breaks a hard constraint. */
  completion?: Omit<Completion, 'facts' | 'violations'> & { facts: number; violations: number };
}

/** Mines, learns, completes and evaluates, and writes it all to a folder. Data with no held-out facts is split first. */
export async function run(loaded: Dataset, folder: string, options: RunOptions = {}): Promise<RunResult> {
  const settings = await withInfoRead(settle(RUN_OPTIONS, options));
  const decisions = settings.decisions === undefined ? [] : await loadDecisions(settings.decisions, options);
  const { dataset: given, onOffers } = decide(loaded, decisions, options.progress);
  const [modelFolder, factPath, metricsPath, reportPath] = ['model', 'facts.tsv', 'metrics.json', 'report.html'].map(
    (name) => join(folder, name),
  );
  const outputs = [...modelPaths(modelFolder), factPath, metricsPath, reportPath, settings.rankings];
  checkOutputs(outputs, [
    ...given.content.paths,
    settings.rules,
    settings.constraints,
    settings.decisions,
    options.info,
  ]);
  checkFolderFiles(
    [...modelPaths(modelFolder), metricsPath, reportPath, ...(settings.skip ? [] : [factPath])],
    [...modelPaths(modelFolder), metricsPath],
    settings,
  );
  if (!settings.skip)
    checkNamesFit(
      factPath,
      given.content.names,
      'Pass --skip complete, and then write a .csv file with "lacuna complete".',
    );
  const [rules, constraints] = await Promise.all(
    [settings.rules, settings.constraints].map(async (file) => (file ? loadRules(file, options) : undefined)),
  );
  const { training: dataset, judged, split, shares } = await experimentOf(given, settings, options);
  checkOutputs(outputs, judged.content.paths);
  if (settings.skip)
    warnOfIdle(options, { ...COMPLETING, ...CONSTRAINING, constraints: RUNNING.constraints }, 'completion is skipped');

  return withContext({ ...options, checkpoint: settings.checkpoint ?? join(folder, 'checkpoint') }, async (context) => {
    const completer = settings.skip === 'complete' ? undefined : new Completer(given, constraints, settings, context);
    // Probabilities are about all the given facts, though the rules are learned from a part of them.
    const model = await learnModel(dataset, rules, settings, options, context, {
      on: given,
      isBrief: !completer,
    });
    if (constraints && model.scorer === 'mln4kb') {
      throw new InputError('the mln4kb model has no use for --constraints', 'Add them to its --rules.');
    }
    if (completer && model.scorer === 'mln4kb') warnOfIdleInMap(options);
    warnOfFittedSplit(model, split, context.progress);
    const { rankings, markov, ...evaluation } = await judge(judged, model, { ...settings, split }, context);
    const stats = statsOf(dataset);
    // Completion needs the memory that the indexes of a split take.
    if (dataset !== given) dataset.forgetGraphs();
    if (settings.inference)
      evaluation.protocol.description = `inductive, on another graph whose valid and test facts are all ranked: ${evaluation.protocol.description}`;
    if (shares) Object.assign(model.settings, shares);

    const explained =
      completer &&
      (model.scorer === 'ranking'
        ? await completer.complete(model, onOffers)
        : completeByMap(markov && judged === given ? markov : new AppliedMarkov(given, model, context), settings));
    const completion = explained?.completion;
    const result = {
      ...evaluation,
      model: model.scorer,
      rules: model.rules.rules.length,
      completion: completion && {
        ...completion,
        facts: completion.facts.length,
        violations: completion.violations.length,
      },
    };
    await writeFolderFiles(
      [
        ...modelFiles(modelFolder, model),
        jsonFile(metricsPath, result),
        { path: reportPath, content: [await reportOf(dataset, stats, model, evaluation, explained)] },
        ...(completion
          ? [factFile(factPath, completion.facts, { table: settings.reasons ? 'reasons' : 'probabilities' })]
          : []),
      ],
      options,
      ...(rankings && settings.rankings ? [{ path: settings.rankings, content: rankingLines(rankings) }] : []),
    );
    return result;
  });
}

/** Ranks the held-out facts. A Markov model comes back as it was applied, since its MAP state may serve for completion too. */
async function judge(
  dataset: Dataset,
  model: Model,
  settings: Settings<typeof RUN_OPTIONS>,
  context: Context,
): Promise<Evaluation & { markov?: AppliedMarkov }> {
  const applied = applyModel(dataset, model, context);
  const evaluation = await rankHeldOut(dataset, applied, settings, !!settings.rankings, context.progress);
  return { ...evaluation, markov: applied instanceof AppliedMarkov ? applied : undefined };
}

import { join } from 'node:path';
import { factFile } from '../formats/fact-writer.js';
import { modelFiles, modelPaths } from '../formats/model-folder.js';
import { checkOutputs, jsonFile, writeFiles } from '../formats/output.js';
import { rankingLines } from '../formats/rankings.js';
import { AppliedMarkov } from './applied-markov.js';
import { withContext } from './context.js';
import { PARTS } from './data-files.js';
import type { Dataset } from './dataset.js';
import { type Evaluation, measure, requireHeldOut } from './evaluate.js';
import { loadRules } from './files.js';
import { namedFacts, type SearchSummary } from './infer.js';
import { LEARN_OPTIONS, learnModel } from './learn.js';
import { EVALUATION, RUNNING, SPLITTING } from './option-table.js';
import { withInfoRead } from './program.js';
import { type Options, pick, settle } from './settings.js';
import { split, SPLIT_OPTIONS } from './split.js';

export const RUN_OPTIONS = { ...RUNNING, ...EVALUATION, ...SPLITTING, ...LEARN_OPTIONS };
export type RunOptions = Options<typeof RUN_OPTIONS>;

/** The content of `metrics.json`. */
export interface RunResult extends Omit<Evaluation, 'rankings'> {
  rules: number;
  /** Absent when completion was skipped. */
  newFacts?: number;
  search?: Omit<SearchSummary, 'seconds'>;
}

/** Mines, learns, completes and evaluates, and writes it all to a folder. Data with no held-out facts is split first. */
export async function run(given: Dataset, folder: string, options: RunOptions = {}): Promise<RunResult> {
  const settings = await withInfoRead(settle(RUN_OPTIONS, options));
  const [modelFolder, factPath, metricsPath] = ['model', 'facts.tsv', 'metrics.json'].map((name) => join(folder, name));
  const outputs = [...modelPaths(modelFolder), factPath, metricsPath, settings.rankings];
  checkOutputs(outputs, [...given.files.map(({ file }) => file), settings.rules, options.info]);
  const rules =
    settings.rules === undefined ? undefined : await loadRules(settings.rules, { progress: options.progress });
  const isPlain = !given.hasHeldOut;
  const dataset = isPlain ? split(given, pick(SPLIT_OPTIONS, settings)) : given;
  requireHeldOut(dataset, settings.split);

  return withContext(options, async (context) => {
    const model = await learnModel(dataset, rules, settings, context);
    if (isPlain) Object.assign(model.settings, pick(SPLITTING, settings));
    const applied = new AppliedMarkov(dataset, model, context);
    const { rankings, ...evaluation } = await measure(
      dataset,
      applied,
      settings,
      !!settings.rankings,
      context.progress,
    );
    const known = dataset.graph(applied.names, ...PARTS);
    const fresh = applied.inferred.filter((head, relation, tail) => !known.has(head, relation, tail));
    const facts = settings.skip === 'complete' ? undefined : namedFacts(applied.program, fresh);
    const { cost, hardViolations, flips, trace } = applied.search;
    const result = {
      ...evaluation,
      rules: model.rules.rules.length,
      newFacts: facts?.length,
      search: { cost, hardViolations, flips, trace },
    };
    await writeFiles(
      ...modelFiles(modelFolder, model),
      jsonFile(metricsPath, result),
      ...(facts ? [factFile(factPath, facts)] : []),
      ...(rankings && settings.rankings ? [{ path: settings.rankings, content: rankingLines(rankings) }] : []),
    );
    return result;
  });
}

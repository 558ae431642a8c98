// The commands that measure a model, rules or settings.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { getBenchmark } from '../commands/datasets.js';
import { evaluate, EVALUATE_OPTIONS, EVALUATE_RULES_OPTIONS, evaluateRules } from '../commands/evaluate.js';
import { FILES, RUNNING } from '../commands/options.js';
import { ASSESS_OPTIONS, assessRules } from '../commands/research/assess-rules.js';
import { benchmark, BENCHMARK_OPTIONS, VARIANT_OPTIONS } from '../commands/research/benchmark.js';
import { catalogue } from '../data/catalogue.js';
import { loadFalseFacts } from '../data/load.js';
import { DOWNLOADING, INPUT } from '../data/options.js';
import { loadModel, loadRules, saveRules } from '../data/saved-files.js';
import { requireTable } from '../formats/fact-writer.js';
import { findModel, modelPaths } from '../formats/models/model-folder.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import { rankingLines, rankLines } from '../formats/rankings.js';
import { readNames, readQueryNegatives } from '../formats/tables/questions.js';
import { figureLines } from '../formats/tables/table-writer.js';
import type { Dataset } from '../graph/dataset.js';
import { AGGREGATING, RERANKING } from '../ranker/options.js';
import { InputError } from '../support/errors.js';
import { warnOfIdle } from '../support/idle-options.js';
import { pick } from '../support/options.js';
import { counted } from '../support/wording.js';
import { flagsOf, parseVariant } from './arguments.js';
import { benchmarkText, TABLE_FORMATS } from './benchmark-text.js';
import { command } from './command.js';
import { cacheOf, checkpointOf, loadData, useProxy } from './inputs.js';
import { assessmentText, evaluationText } from './text.js';

function requireOneSource(
  name: string,
  { model, rules }: { model?: string; rules?: string },
  example: string,
): string[] {
  if ((model === undefined) === (rules === undefined))
    throw new InputError(`${name} needs --model or --rules, and not both`, `For example: ${example}`);
  return model === undefined ? [rules ?? ''] : modelPaths(findModel(model));
}

export const evaluateCommand = command({
  name: 'evaluate',
  operands: 'DATA',
  summary: 'Rank held-out facts with a model or with mined rules: filtered MRR, mean rank and Hits@k',
  example: 'lacuna evaluate benchmark --model out/model',
  options: {
    model: FILES.model,
    rules: {
      type: 'file',
      help: 'Rules of AnyBURL, AMIE or "lacuna mine", to rank by their own confidences in place of a model',
    },
    by: {
      type: 'choice',
      choices: ['relation', 'category', 'degree'],
      default: 'relation',
      help: 'How to break the printed figures down; --json has all three',
    },
    ranks: { type: 'file', help: "Write every query's exact rank to this .tsv or .csv file" },
    rankings: RUNNING.rankings,
    candidates: { type: 'file', help: 'The only entities to rank each answer against, one on each line' },
    queryNegatives: {
      type: 'file',
      help: 'Each query\'s own negatives, as in OGB: rows of a fact, "head" or "tail", and the negatives',
    },
    negatives: {
      type: 'file',
      help: 'False facts: also report accuracy, F1, AUC and calibration on them and the held-out facts',
    },
    validNegatives: {
      type: 'file',
      help: 'False facts that, with the validation facts, fit the decision for --negatives',
    },
    ...AGGREGATING,
    ...EVALUATE_OPTIONS,
    ...INPUT,
  },
  required: [],
  async run(operands, options, progress) {
    const sources = requireOneSource('evaluate', options, this.example);
    if (options.ranks !== undefined) requireTable(options.ranks, 'ranks');
    const model = options.model === undefined ? undefined : await loadModel(options.model, { progress });
    const inputs = [...sources, options.negatives, options.validNegatives, options.candidates, options.queryNegatives];
    const dataset = await loadData(operands, options, progress, [options.rankings, options.ranks], inputs);
    const common = {
      ...{ rankings: options.rankings !== undefined, ranks: options.ranks !== undefined, progress },
      candidates: options.candidates === undefined ? undefined : await readNames(options.candidates),
      queryNegatives:
        options.queryNegatives === undefined ? undefined : await readQueryNegatives(options.queryNegatives),
    };
    if (model) warnOfIdle({ ...options, progress }, AGGREGATING, 'a model has weights of its own');
    else
      warnOfIdle(
        { ...options, progress },
        [...Object.keys(RERANKING), 'negatives', 'validNegatives'],
        'rules as they stand only rank',
      );
    const [negatives, validNegatives] = await Promise.all(
      [options.negatives, options.validNegatives].map(async (file) =>
        file && model ? loadFalseFacts(file, { ...pick(INPUT, options), progress }) : undefined,
      ),
    );
    const { rankings, ranks, ...json } = await (model
      ? evaluate(dataset, model, { ...pick(EVALUATE_OPTIONS, options), ...common, negatives, validNegatives })
      : evaluateRules(dataset, await loadRules(sources[0], { progress }), {
          ...pick(EVALUATE_RULES_OPTIONS, options),
          ...common,
        }));
    await writeFiles(
      ...(rankings && options.rankings ? [{ path: options.rankings, content: rankingLines(rankings) }] : []),
      ...(ranks && options.ranks ? [{ path: options.ranks, content: rankLines(options.ranks, ranks) }] : []),
    );
    return { json, model: model?.scorer, text: evaluationText(json, options.by ?? 'relation') };
  },
});

export const rulesCommand = command({
  name: 'rules',
  operands: '[DATA]',
  summary: 'Show which rules help: their support, weight, and what validation MRR loses without each',
  example: 'lacuna rules graph.tsv --rules my.rules',
  options: {
    rules: { type: 'file', help: 'Rules to weigh and measure. With no DATA they are only written to --out' },
    model: { type: 'file', help: 'A model whose rules to measure' },
    out: {
      type: 'file',
      help: 'File for the table (.tsv, .csv), or for the weighted rules: Alchemy (.mln), PSL (.psl), or else our own',
    },
    ...ASSESS_OPTIONS,
    ...INPUT,
  },
  required: [],
  async run(operands, options, progress) {
    const [{ out }, inputs] = [options, requireOneSource('rules', options, this.example)];
    const source =
      options.model === undefined
        ? await loadRules(inputs[0], { progress })
        : await loadModel(options.model, { progress });
    const format = /\.[ct]sv$/i.test(out ?? '')
      ? 'table'
      : /\.mln$/i.test(out ?? '')
        ? 'alchemy'
        : /\.psl$/i.test(out ?? '')
          ? 'psl'
          : 'lacuna';
    const isForeign = format === 'alchemy' || format === 'psl';
    const isOnlyWritten =
      operands.length === 0 && options.train === undefined && out !== undefined && format !== 'table';
    checkOutputs([out], inputs);
    const preset = isForeign && !options.model ? { preset: 'mln4kb' as const } : {};
    const assessment = isOnlyWritten
      ? undefined
      : await assessRules(await loadData(operands, options, progress, [out]), source, {
          ...preset,
          ...pick(ASSESS_OPTIONS, options),
          progress,
        });
    const { weighted = 'scorer' in source ? source.rules : source, ...json } = assessment ?? {};
    if (isForeign && weighted.rules.some(({ ask }) => ask))
      progress.warn("A default model's weights are no Markov logic weights. Learn with --preset mln4kb for those.");
    if (out !== undefined && format !== 'table') await saveRules(weighted, out, format);
    else if (out !== undefined && assessment)
      await writeFiles({
        path: out,
        content: figureLines(out, assessment.rules, [
          'number',
          'rule',
          'support',
          'cases',
          'confidence',
          'weight',
          'spread',
          'loss',
          'lossError',
          'repeats',
        ]),
      });
    const wrote =
      out === undefined
        ? []
        : [`Wrote ${format === 'table' ? 'the table' : counted(weighted.rules.length, 'rule')} to ${out}.`];
    return {
      json,
      model: assessment?.model,
      text: [...(assessment ? [assessmentText(assessment)] : []), ...wrote].join('\n'),
    };
  },
});

export const benchmarkCommand = command({
  name: 'benchmark',
  operands: 'DATA…',
  summary: 'Measure several datasets, seeds and variants of the settings, as a table for a paper',
  example: 'lacuna benchmark umls kinships --no-values --variants default,effort=quick --format latex',
  options: {
    variants: {
      type: 'list',
      otherwise: 'default',
      help: 'Settings to compare: "default", flags such as effort=quick+no-rerank, or a file of tune',
    },
    format: {
      type: 'choice',
      choices: TABLE_FORMATS,
      otherwise: 'by the ending of --out, else markdown',
      help: 'How to write the table',
    },
    out: { type: 'file', help: 'Also write the table to this file' },
    ...BENCHMARK_OPTIONS,
    ...DOWNLOADING,
    ...INPUT,
  },
  required: [],
  async run(operands, options, progress) {
    const { out } = options;
    if (operands.length === 0)
      throw new InputError(
        'benchmark needs a dataset',
        'Name folders, files, or datasets that "lacuna datasets" lists.',
      );
    const shared = (['train', 'valid', 'test'] as const).find((key) => options[key] !== undefined);
    if (shared)
      throw new InputError(
        `--${shared} would stand for every dataset`,
        'Put train, valid and test files in a folder, and name that.',
      );
    const variants: Record<string, object> = {};
    for (const text of options.variants ?? ['default']) variants[text] = await parseVariant(text, VARIANT_OPTIONS);
    const datasets: Record<string, Dataset> = {};
    const listed = operands.map((name) =>
      existsSync(name) ? undefined : catalogue().find((own) => own.name === name.toLowerCase()),
    );
    if (listed.some(Boolean)) await useProxy();
    else warnOfIdle({ ...options, progress }, DOWNLOADING, 'every dataset is a local one');
    const names = operands.map((own) => basename(resolve(own)));
    for (const [i, operand] of operands.entries()) {
      const known = listed[i];
      const path = known
        ? (await getBenchmark(known, { cache: cacheOf(options), mirror: options.mirror, progress })).folder
        : operand;
      datasets[names.indexOf(names[i]) === names.lastIndexOf(names[i]) ? names[i] : operand] = await loadData(
        [path],
        options,
        progress,
        [out],
      );
    }
    const given = pick(BENCHMARK_OPTIONS, options);
    const json = await benchmark(datasets, {
      ...given,
      checkpoint: checkpointOf({ ...options, out: out ?? 'benchmark' }),
      variants,
      progress,
    });
    if (json.resumed > 0) progress.tell?.(`Resumed ${counted(json.resumed, 'finished run')}.`);
    const format =
      options.format ?? (/\.tex$/i.test(out ?? '') ? 'latex' : /\.csv$/i.test(out ?? '') ? 'csv' : 'markdown');
    const text = benchmarkText(json, format, flagsOf(pick(VARIANT_OPTIONS, given)).join(' '));
    if (out !== undefined) await writeFiles({ path: out, content: [`${text}\n`] });
    return { json, text };
  },
});

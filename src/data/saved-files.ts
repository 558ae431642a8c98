// The library's readers and writers of rules, models and facts.
import { join } from 'node:path';
import type { Baseline } from '../completion/findings.js';
import { readJson } from '../formats/json-file.js';
import type { Model } from '../completion/model.js';
import type { Decision } from '../completion/review/decisions.js';
import { changeFile, type ChangeList, readChanges } from '../formats/changes/change-file.js';
import type { GivenChange } from '../formats/changes/given-change.js';
import { formatOfName, isRdfFormat, openSource } from '../formats/fact-reader.js';
import { checkNamesFit, factFile, requireTable } from '../formats/fact-writer.js';
import { modelFiles, readModel } from '../formats/models/model-folder.js';
import { checkFolderFiles, type FORCING, writeFolderFiles } from '../formats/output-folder.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import { parseRuleLines, readRuleFile, ruleFile, type RuleFormat } from '../formats/rules/rule-files.js';
import { sourceOf } from '../formats/sources/source.js';
import { readDecisions } from '../formats/changes/decision-file.js';
import { type Dataset, type Part, PARTS } from '../graph/dataset.js';
import { standardName } from '../graph/standard-names.js';
import type { Fact } from '../graph/vocabulary.js';
import type { RuleSet } from '../rules/rule.js';
import { shapesIn } from '../rules/shapes.js';
import { InputError } from '../support/errors.js';
import type { Options } from '../support/options.js';
import { type Progress, silent } from '../support/progress.js';
import { load } from './load.js';

/** Reads a rule file in our syntax, MLN4KB's, AMIE's or AnyBURL's; or SHACL shapes, which serve as constraints. */
export async function loadRules(
  file: string,
  options: { encoding?: string; progress?: Progress } = {},
): Promise<RuleSet> {
  const { encoding, progress = silent } = options;
  if (isRdfFormat(formatOfName(file) ?? '')) {
    const shapes = shapesIn(await load(file, { encoding }), (message) => progress.warn(`${file}: ${message}`));
    if (shapes.length > 0) return { rules: [], variables: 'shared', file, shapes };
    throw new InputError(
      'no SHACL shape in this file bears on links',
      'Check that it is the right file. An ontology goes with DATA.',
      { file },
    );
  }
  const ruleSet = await readRuleFile(file, { encoding, warn: (message) => progress.warn(message) });
  if (ruleSet.rules.length === 0)
    throw new InputError('no rules in this file', 'Check that it is the right file.', { file });
  return ruleSet;
}

/** Reads rules from text, in any format that `loadRules` takes. */
export function parseRules(text: string): RuleSet {
  return parseRuleLines(text.replace(/^\uFEFF/, '').split(/\r\n?|\n/));
}

/** Writes rules in our syntax, AMIE's or AnyBURL's, as an Alchemy program, or as PSL rules. */
export function saveRules(rules: RuleSet, file: string, format: RuleFormat = 'lacuna'): Promise<void> {
  return writeFiles(ruleFile(file, rules, format));
}

/** Opens a model folder that this release or an earlier one wrote. */
export async function loadModel(folder: string, options: { progress?: Progress } = {}): Promise<Model> {
  const model = await readModel(folder);
  if (model.rules.rules.length === 0)
    options.progress?.warn(
      `${model.rules.file} holds no rules, so the model can say little. Restore the file, or learn the model again.`,
    );
  return model;
}

/** Writes a model as a folder with `model.json` and `rules.txt`. A file there that was edited is kept as `.bak`, unless that is forced. */
export function saveModel(
  model: Model,
  folder: string,
  options: { force?: boolean; progress?: Progress } = {},
): Promise<void> {
  return writeFolderFiles(modelFiles(folder, model), options);
}

/** Writes `train.tsv`, `valid.tsv` and `test.tsv`. */
export function saveSplit(dataset: Dataset, folder: string, options: Options<typeof FORCING>): Promise<void> {
  function* rows(part: Part): Iterable<Fact> {
    yield* dataset.facts(part);
    if (part === 'train') yield* falseRows(dataset);
  }
  const outputs = PARTS.map((part) => factFile(join(folder, `${part}.tsv`), rows(part), { table: 'bare' }));
  const paths = outputs.map(({ path }) => path);
  checkOutputs(paths, dataset.content.paths);
  checkFolderFiles(paths, paths, options);
  checkNamesFit(paths[0], dataset.content.names, 'Rename it, since a benchmark is written as TSV.');
  const { confidences, setAside } = dataset.content;
  if (confidences.size + setAside.size > 0)
    options.progress?.warn(`${folder} has no place for confidences, nor for facts that were set aside for theirs.`);
  return writeFolderFiles(outputs, options);
}

/** The false facts, as a table marks them. */
export function* falseRows(dataset: Dataset): Iterable<Fact> {
  const { names, falseFacts } = dataset.content;
  for (let i = 0; i < falseFacts.size; i++) {
    const fact = names.fact(falseFacts.head(i), falseFacts.relation(i), falseFacts.tail(i));
    yield { ...fact, relation: `!${fact.relation}` };
  }
}

/** Reads a table of `head`, `relation`, `tail` and `verdict`, such as a `facts.tsv` that was given that column. */
export async function loadDecisions(file: string, options: { progress?: Progress } = {}): Promise<Decision[]> {
  return (await readDecisions(file, (message) => options.progress?.warn(message))).decisions;
}

/** A table of changes or of decisions, or any other file of facts to add. */
export async function loadChangeList(file: string, warn: (message: string) => void): Promise<ChangeList> {
  const opened = await openSource(sourceOf(file), { warn });
  if ('tables' in opened)
    return opened.tables.length > 0 ? readChanges(opened.tables[0]) : { changes: [], isReviewed: false };
  if (!('statements' in opened))
    throw new InputError('this is no file of changes', 'Name DATA first, and CHANGES last.', { file });
  const facts = [...(await load(file, { literals: true })).facts()];
  return {
    changes: facts.filter(({ relation, tail }) => standardName(relation) !== 'rdf:type' || !standardName(tail)),
    isReviewed: false,
  };
}

/** Reads a file of changes, as `fill`, `repair` and `match` write it. */
export async function loadChanges(file: string, options: { progress?: Progress } = {}): Promise<GivenChange[]> {
  return (await loadChangeList(file, (message) => options.progress?.warn(message))).changes;
}

/** Writes changes to a `.csv` or `.tsv` file, which `apply` takes. */
export function saveChanges(changes: readonly GivenChange[], file: string): Promise<void> {
  requireTable(file, 'changes');
  return writeFiles(changeFile(file, changes));
}

/** Reads the findings of an earlier audit: its JSON, or its table. */
export async function loadBaseline(file: string, options: { progress?: Progress } = {}): Promise<Baseline> {
  if (!/\.json$/i.test(file))
    return {
      suspects: (await loadChanges(file, options)).map(({ head = '', relation = '', tail = '' }) => ({
        head,
        relation,
        tail,
      })),
    };
  const remedy = 'Write it with "lacuna audit --json".';
  const { z } = await import('zod');
  const facts = z.array(z.object({ head: z.string(), relation: z.string(), tail: z.string() }));
  const { data } = z
    .object({ suspects: facts, violations: z.array(z.object({ facts })) })
    .safeParse(await readJson(file, remedy));
  if (!data) throw new InputError('this is not the result of an audit', remedy, { file });
  return data;
}

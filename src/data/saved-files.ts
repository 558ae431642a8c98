// The library's readers and writers of rules, models and facts.
import { join } from 'node:path';
import type { Model } from '../completion/model.js';
import { factFile } from '../formats/fact-writer.js';
import { modelFiles, readModel } from '../formats/models/model-folder.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import { parseRuleLines, readRuleFile, ruleFile, type RuleFormat } from '../formats/rules/rule-files.js';
import { type Dataset, type Part, PARTS } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import type { RuleSet } from '../rules/rule.js';
import { InputError } from '../support/errors.js';
import { type Progress, silent } from '../support/progress.js';

/** Reads a rule file in our syntax, MLN4KB's, AMIE's or AnyBURL's. */
export async function loadRules(
  file: string,
  options: { encoding?: string; progress?: Progress } = {},
): Promise<RuleSet> {
  const { encoding, progress = silent } = options;
  const ruleSet = await readRuleFile(file, { encoding, warn: (message) => progress.warn(message) });
  if (ruleSet.rules.length === 0)
    throw new InputError('no rules in this file', 'Check that it is the right file.', { file });
  return ruleSet;
}

/** Reads rules from text, in any format that `loadRules` takes. */
export function parseRules(text: string): RuleSet {
  return parseRuleLines(text.replace(/^\uFEFF/, '').split(/\r\n?|\n/));
}

/** Writes rules in our syntax, AMIE's or AnyBURL's. */
export function saveRules(rules: RuleSet, file: string, format: RuleFormat = 'lacuna'): Promise<void> {
  return writeFiles(ruleFile(file, rules, format));
}

/** Opens a model folder that this release or an earlier one wrote. */
export function loadModel(folder: string): Promise<Model> {
  return readModel(folder);
}

/** Writes a model as a folder with `model.json` and `rules.txt`. */
export function saveModel(model: Model, folder: string): Promise<void> {
  return writeFiles(...modelFiles(folder, model));
}

/** Writes `train.tsv`, `valid.tsv` and `test.tsv`. */
export function saveSplit(dataset: Dataset, folder: string): Promise<void> {
  const { names, falseFacts, files } = dataset.content;
  function* rows(part: Part): Iterable<Fact> {
    yield* dataset.facts(part);
    for (let i = 0; part === 'train' && i < falseFacts.size; i++) {
      const fact = names.fact(falseFacts.head(i), falseFacts.relation(i), falseFacts.tail(i));
      yield { ...fact, relation: `!${fact.relation}` };
    }
  }
  const outputs = PARTS.map((part) => factFile(join(folder, `${part}.tsv`), rows(part), { table: 'bare' }));
  checkOutputs(
    outputs.map(({ path }) => path),
    files.map(({ file }) => file),
  );
  return writeFiles(...outputs);
}

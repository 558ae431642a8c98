// A model is a folder: `rules.txt` for a person to read and edit, and `model.json` for the rest (docs/ranking.md).
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Model } from '../../completion/model.js';
import { InputError } from '../../support/errors.js';
import { readJson } from '../json-file.js';
import { jsonFile, type OutputFile } from '../output.js';
import { readRuleFile, ruleFile } from '../rules/rule-files.js';

const FORMAT_VERSION = 3;

export function modelPaths(folder: string): [string, string] {
  return [join(folder, 'model.json'), join(folder, 'rules.txt')];
}

/** A model is written in the lowest version that can hold it, so that earlier releases open all that they can. */
export function modelFiles(folder: string, model: Model): OutputFile[] {
  const { rules, ...rest } = model;
  const [description, rulePath] = modelPaths(folder);
  const json =
    model.scorer === 'ranking'
      ? { formatVersion: model.calibration.version, ...rest, calibration: { ...model.calibration, version: undefined } }
      : { formatVersion: 1, ...rest };
  return [jsonFile(description, json), ruleFile(rulePath, rules, 'lacuna')];
}

/** `folder` may also be the output folder of `run`, which holds the model in `model`. */
export function findModel(folder: string): string {
  const found = [folder, join(folder, 'model')].find((candidate) => existsSync(modelPaths(candidate)[0]));
  if (found !== undefined) return found;
  const problem = existsSync(folder) ? 'this is not a model folder: it has no model.json' : 'no such model folder';
  throw new InputError(problem, 'Name a folder that "learn" or "run" wrote.', { file: folder });
}

export async function readModel(folder: string): Promise<Model> {
  const [file, rulePath] = modelPaths(findModel(folder));
  const remedy = 'Restore the file, or learn the model again.';
  const json = await readJson(file, remedy);
  const version = (json as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    const problem = `the model has format version ${version}, and this release reads up to ${FORMAT_VERSION}`;
    throw new InputError(problem, 'Update lacuna-kg.', { file });
  }
  const { modelSchema } = await import('./model-schema.js');
  const parsed = modelSchema.safeParse(json);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(`${path.join('.') || 'the model'} is wrong (${message})`, remedy, { file });
  }
  return { ...parsed.data, rules: await readRuleFile(rulePath) };
}

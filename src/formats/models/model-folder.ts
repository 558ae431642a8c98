// A model is a folder: `rules.txt` and `lookups.txt` for a person to read and edit, and `model.json` for the rest (docs/ranking.md).
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Model } from '../../completion/model.js';
import { InputError } from '../../support/errors.js';
import { readJson } from '../json-file.js';
import { jsonFile, type OutputFile } from '../output.js';
import { readRuleFile, ruleFile } from '../rules/rule-files.js';
import { lookUpFile, readLookUps } from './look-up-file.js';

const FORMAT_VERSION = 3;

/** Every model has the first two. */
export function modelPaths(folder: string): string[] {
  return ['model.json', 'rules.txt', 'lookups.txt'].map((name) => join(folder, name));
}

/** A model is written in the lowest version that can hold it, so that earlier releases open all that they can. */
export function modelFiles(folder: string, model: Model): OutputFile[] {
  const { rules, ...rest } = model;
  const [description, rulePath, lookUpPath] = modelPaths(folder);
  const lookUps = model.scorer === 'ranking' ? model.lookUps : undefined;
  const json =
    model.scorer === 'ranking'
      ? {
          formatVersion: model.calibration.version,
          ...rest,
          lookUps: lookUps && true,
          calibration: { ...model.calibration, version: undefined },
        }
      : { formatVersion: 1, ...rest };
  return [
    jsonFile(description, json),
    ruleFile(rulePath, rules, 'lacuna'),
    ...(lookUps ? [lookUpFile(lookUpPath, lookUps)] : []),
  ];
}

/** `folder` may also be the output folder of `run`, which holds the model in `model`. */
export function findModel(folder: string): string {
  const found = [folder, join(folder, 'model')].find((candidate) => existsSync(modelPaths(candidate)[0]));
  if (found !== undefined) return found;
  const problem = existsSync(folder) ? 'this is not a model folder: it has no model.json' : 'no such model folder';
  throw new InputError(problem, 'Name a folder that "learn" or "run" wrote.', { file: folder });
}

export async function readModel(folder: string): Promise<Model> {
  const [file, rulePath, lookUpPath] = modelPaths(findModel(folder));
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
  const hasLookUps = (json as { lookUps?: unknown }).lookUps === true;
  return {
    ...parsed.data,
    ...(hasLookUps && { lookUps: await readLookUps(lookUpPath) }),
    rules: await readRuleFile(rulePath),
  };
}

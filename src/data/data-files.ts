// Decides which files DATA stands for, and which part each belongs to.
import { readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { formatOfName } from '../formats/fact-reader.js';
import { type Part, PARTS } from '../graph/dataset.js';
import { InputError } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';
import { listed } from '../support/wording.js';

/** `facts` is MLN4KB's name for the training file. */
const STEMS: Record<Part, string[]> = {
  train: ['train', 'training', 'facts'],
  valid: ['valid', 'validation', 'val', 'dev'],
  test: ['test', 'testing'],
};
const NOT_FACTS = /^(readme|licen[cs]e|notice|rules|info)\b|^[.~]/i;

export function dataFiles(paths: string[], named: Partial<Record<Part, string>>): Record<Part, string[]> {
  const files: Record<Part, string[]> = { train: [], valid: [], test: [] };
  for (const path of paths) {
    const found = statOf(path).isDirectory() ? folderFiles(path) : { train: [path], valid: [], test: [] };
    for (const part of PARTS) files[part].push(...found[part]);
  }
  if (named.train !== undefined) files.train.push(named.train);
  if (named.valid !== undefined) files.valid = [named.valid];
  if (named.test !== undefined) files.test = [named.test];
  return files;
}

export function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw fileError(error, path, 'read');
  }
}

function folderFiles(folder: string): Record<Part, string[]> {
  const names = readdirSync(folder)
    .filter((name) => formatOfName(name) && !NOT_FACTS.test(name) && !statOf(join(folder, name)).isDirectory())
    .sort();
  const [train, valid, test] = PARTS.map((part) => {
    const matches = names.filter((name) => STEMS[part].includes(name.toLowerCase().replace(/\.\w+?(\.gz)?$/, '')));
    const found = matches.filter((name) => !matches.includes(name.replace(/\.gz$/i, '')) || !/\.gz$/i.test(name));
    if (found.length > 1) {
      throw new InputError(
        `both ${listed(found)} could be the ${part} file`,
        `Name the files with --train, --valid and --test.`,
        { file: folder },
      );
    }
    return found.map((name) => join(folder, name));
  });
  if (train.length > 0) return { train, valid, test };
  if (names.length === 0) {
    throw new InputError(
      'this folder has no fact files',
      'Their names end in .tsv, .csv, .txt, .ttl, .nt or the like.',
      { file: folder },
    );
  }
  if (valid.length + test.length > 0) {
    throw new InputError(
      'this folder has held-out facts but no train file',
      'Name the files with --train, --valid and --test.',
      { file: folder },
    );
  }
  return { train: names.map((name) => join(folder, name)), valid, test };
}

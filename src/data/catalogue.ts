import { readFileSync } from 'node:fs';
import { InputError, suggestion } from '../support/errors.js';
import { packageFile } from '../support/package.js';

/** A public benchmark, pinned to one commit of a GitHub repository. */
export interface Benchmark {
  name: string;
  title: string;
  description: string;
  repository: string;
  commit: string;
  folder: string;
  /** Each file's git blob id. */
  files: Record<string, string>;
  /** Training, validation and test facts, entities and relations, by which a report knows the benchmark. */
  size?: number[];
  /** Filtered test MRR, as the systems' authors give it. */
  published?: { system: string; mrr: number; source: string }[];
  /** The source has the relation in its first column. */
  relationFirst?: boolean;
}

export function catalogue(): Benchmark[] {
  return JSON.parse(readFileSync(packageFile('datasets/catalogue.json'), 'utf8')) as Benchmark[];
}

export function findBenchmark(name: string): Benchmark {
  const all = catalogue();
  const found = all.find((benchmark) => benchmark.name === name.toLowerCase());
  if (found) return found;
  const names = all.map((benchmark) => benchmark.name);
  throw new InputError(`unknown dataset "${name}"`, `${suggestion(name, names)}The datasets are ${names.join(', ')}.`);
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMPANY_PREFIXES, generateCompany } from '../datasets/company.js';
import { generateKinship } from '../datasets/kinship.js';
import { generateScale } from '../datasets/scale.js';
import { factFile } from '../formats/fact-writer.js';
import { type OutputFile, writeFiles } from '../formats/output.js';
import type { Fact } from '../graph/vocabulary.js';
import { InputError, suggestion } from '../support/errors.js';
import { Random } from '../support/random.js';
import { COMMON, GENERATING } from './option-table.js';
import { type Options, type Settings, settle } from './settings.js';

export const GENERATE_OPTIONS = { ...GENERATING, ...COMMON };

export interface Generated {
  facts: number;
  files: string[];
}

type Generator = (
  folder: string,
  settings: Settings<typeof GENERATE_OPTIONS>,
) => { facts: number; files: OutputFile[] };

const USUAL = { entities: 1000, facts: 100_000 };

const GENERATORS = new Map<string, Generator>([
  [
    'company',
    (folder, { entities = USUAL.entities, drop, seed }) => {
      const { schema, labels, facts, hidden, wrong } = generateCompany(entities, drop ?? 0.15, new Random(seed));
      const prefixes = COMPANY_PREFIXES;
      const files = [
        factFile(join(folder, 'graph.ttl'), [...schema, ...facts], { prefixes, labels }),
        factFile(join(folder, 'truth', 'hidden.ttl'), hidden, { prefixes }),
        factFile(join(folder, 'truth', 'wrong.ttl'), wrong, { prefixes }),
        bundledRules('company.rules', join(folder, 'constraints.rules')),
      ];
      return { facts: schema.length + facts.length, files };
    },
  ],
  [
    'kinship',
    (folder, { entities = USUAL.entities, drop, seed }) => {
      const { facts, genders } = generateKinship(entities, drop ?? 0, new Random(seed));
      const files = [
        factFile(join(folder, 'facts.tsv'), facts, { table: 'bare' }),
        factFile(join(folder, 'genders.tsv'), genders, { table: 'bare' }),
        bundledRules('kinship.rules', join(folder, 'rules.txt')),
      ];
      return { facts: facts.length, files };
    },
  ],
  [
    'scale',
    (folder, { facts = USUAL.facts, drop, seed }) => {
      function* part(hidden: boolean): Iterable<Fact> {
        for (const fact of generateScale(facts, drop ?? 0.1, new Random(seed)))
          if (fact.isHidden === hidden) yield fact;
      }
      const files = [
        factFile(join(folder, 'facts.tsv'), part(false), { table: 'bare' }),
        factFile(join(folder, 'truth', 'hidden.tsv'), part(true), { table: 'bare' }),
        bundledRules('scale.rules', join(folder, 'rules.txt')),
      ];
      return { facts, files };
    },
  ],
]);

/** Writes a synthetic graph, its hidden truth and rules for it. */
export async function generate(
  kind: string,
  folder: string,
  options: Options<typeof GENERATE_OPTIONS>,
): Promise<Generated> {
  const generator = GENERATORS.get(kind);
  if (!generator) {
    const kinds = [...GENERATORS.keys()];
    throw new InputError(`cannot generate "${kind}"`, `${suggestion(kind, kinds)}The kinds are ${kinds.join(', ')}.`);
  }
  const [size, other] = kind === 'scale' ? (['facts', 'entities'] as const) : (['entities', 'facts'] as const);
  if (options[other] !== undefined)
    throw new InputError(`${kind} has no use for --${other}`, `Give its size with --${size}.`);
  const { facts, files } = generator(folder, settle(GENERATE_OPTIONS, options));
  await writeFiles(...files);
  return { facts, files: files.map(({ path }) => path) };
}

function bundledRules(name: string, path: string): OutputFile {
  return { path, content: [readFileSync(new URL(`../../rules/${name}`, import.meta.url), 'utf8')] };
}

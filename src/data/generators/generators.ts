import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { literalOf, type LiteralStatement } from '../../formats/fact-sink.js';
import { factFile } from '../../formats/fact-writer.js';
import type { OutputFile } from '../../formats/output.js';
import { tableLines } from '../../formats/tables/table-writer.js';
import { NAMESPACES } from '../../graph/standard-names.js';
import type { Fact } from '../../graph/vocabulary.js';
import type { Settings } from '../../support/options.js';
import { packageFile } from '../../support/package.js';
import { Random } from '../../support/random.js';
import type { GENERATING } from '../options.js';
import { COMPANY_PREFIXES, generateCompany } from './company.js';
import { generateKinship } from './kinship.js';
import { generateScale } from './scale.js';
import { Shop, SHOP_COLUMNS } from './shop.js';

type Generator = (
  folder: string,
  settings: Settings<typeof GENERATING> & { seed: number },
) => { facts: number; files: OutputFile[] };

const USUAL = { entities: 1000, facts: 100_000 };

export const GENERATORS = new Map<string, Generator>([
  [
    'company',
    (folder, { entities = USUAL.entities, drop, seed }) => {
      const { schema, labels, facts, hidden, wrong } = generateCompany(entities, drop ?? 0.15, new Random(seed));
      const prefixes = COMPANY_PREFIXES;
      const values = Array.from(labels, ([name, label]): LiteralStatement => [
        name,
        `${NAMESPACES.rdfs}label`,
        literalOf(label),
      ]);
      const files = [
        factFile(join(folder, 'graph.ttl'), [...schema, ...facts], { prefixes, values }),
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
    'shop',
    (folder, { entities = USUAL.entities, drop, seed }) => {
      const shop = new Shop(entities, drop ?? 0.04, seed);
      const table = (name: string, header: string[], rows: Iterable<string[]>): OutputFile => {
        const path = join(folder, `${name}.csv`);
        function* all(): Iterable<string[]> {
          yield header;
          yield* rows;
        }
        return { path, content: tableLines(path, all()) };
      };
      function* customers(): Iterable<string[]> {
        for (const { cells } of shop.customers()) yield cells;
      }
      function* changes(): Iterable<string[]> {
        for (const { cells, truth, twin } of shop.customers()) {
          if (twin) yield ['merge', 'customers', twin, '', '', 'customers', cells[0]];
          for (const [i, column] of SHOP_COLUMNS.customers.entries())
            if (cells[i] !== truth[i])
              yield [cells[i] ? 'replace' : 'add', 'customers', cells[0], column, truth[i], '', ''];
        }
      }
      const files = [
        table('tables/offices', SHOP_COLUMNS.offices, shop.offices()),
        table('tables/customers', SHOP_COLUMNS.customers, customers()),
        table('tables/orders', SHOP_COLUMNS.orders, shop.orders()),
        table('truth/changes', ['action', 'table', 'key', 'column', 'value', 'other_table', 'other_key'], changes()),
      ];
      return { facts: 2 * entities + shop.offices().length, files };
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

function bundledRules(name: string, path: string): OutputFile {
  return { path, content: [readFileSync(packageFile(`rules/${name}`), 'utf8')] };
}

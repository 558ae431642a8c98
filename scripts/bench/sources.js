// Databases and ontologies as DATA.
import { writeFileSync } from 'node:fs';
import { apply, load } from '../../dist/index.js';
import { Random } from '../../dist/support/random.js';
import { mariadb, postgres, run, stopServers } from '../database-servers.js';
import { lacuna, met, print, rows, scratch, USAGE } from './harness.js';

const ROWS = 1_000_000;
const COLUMNS = `id integer PRIMARY KEY, name varchar(40), email varchar(60), town varchar(20), status varchar(10), born date,
  fee decimal(8,2), visits integer, code varchar(12), parent_id integer`;

function peopleCsv() {
  const random = new Random(1);
  const word = () => (36 ** 5 + random.below(36 ** 5 * 30)).toString(36);
  const lines = Array.from({ length: ROWS }, (_, i) => {
    const born = new Date(86_400_000 * random.below(15_000)).toISOString().slice(0, 10);
    const cells = [
      `"${word()}, ${word()}"`,
      `${word()}.${word()}@example.org`,
      `Town ${random.below(3000)}`,
      ['open', 'closed'][i % 2],
      born,
    ];
    return `${[i + 1, ...cells, (random.below(99_999) / 100).toFixed(2), random.below(200), word(), 1 + random.below(i + 1)]}\n`;
  });
  writeFileSync(scratch('people.csv'), `${COLUMNS.match(/(?<=^|,\s+)\w+/g)}\n${lines.join('')}`);
  return scratch('people.csv');
}

export async function millionRows() {
  const [csv, file] = [peopleCsv(), scratch('people.sqlite')];
  const create = `CREATE TABLE people (${COLUMNS}, FOREIGN KEY (parent_id) REFERENCES people (id));\n`;
  const saved = (name, bytes) => (writeFileSync(scratch(name), bytes), scratch(name));
  run('sqlite3', [file], { input: `${create}.import --csv --skip 1 ${csv} people\n` });
  const sources = {
    CSV: csv,
    'SQLite file': file,
    'SQLite dump': saved('sqlite.sql', run('sqlite3', [file, '.dump'])),
  };
  try {
    const [first, second] = [(await postgres())('bench'), (await mariadb())('bench')];
    first.sql(`${create}\\copy people FROM '${csv}' CSV HEADER`);
    second.sql(
      `${create}LOAD DATA LOCAL INFILE '${csv}' INTO TABLE people FIELDS TERMINATED BY ',' ENCLOSED BY '"' IGNORE 1 LINES`,
    );
    Object.assign(sources, {
      'PostgreSQL server': first.source,
      'PostgreSQL dump': saved('postgres.sql', first.dump()),
      'MariaDB server': second.source,
      'MariaDB dump': saved('mariadb.sql', second.dump()),
    });
    const body = Object.entries(sources).map(([name, source]) => {
      const { facts, attributes, usage, wall, megabytes } = lacuna('stats', source);
      return [name, facts, attributes, ...usage, met(wall <= 30 && megabytes <= 1500)];
    });
    print('stats, on a million rows of ten columns', ['', 'facts', 'values', ...USAGE, 'met'], body);
  } finally {
    await stopServers();
  }
}

/** The same tenth of the links between classes is taken out of each syntax. */
export async function ontology(data, { tenth }) {
  const body = [];
  for (const name of ['wbls.obo', 'wbls-simple.owl', 'wbls-simple.json']) {
    const file = data(`records/ontology/${name}.gz`);
    const dataset = await load(file);
    const { classLinks, iriOf = (own) => own } = dataset.content;
    const keyOf = ({ head, relation, tail }) => [head, relation, tail].map((own) => iriOf(own)).join(' ');
    const links = [...dataset.facts()]
      .filter((fact) => classLinks.has(fact))
      .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
    const hidden = new Random(Number(tenth)).shuffle(links).slice(0, Math.round(links.length / 10));
    await apply(
      file,
      hidden.map((fact) => ({ ...fact, action: 'remove' })),
      scratch(name),
    );
    const { usage } = lacuna('complete', scratch(name), '--out', scratch('new.tsv'));
    const [wanted, offered] = [new Set(hidden.map(keyOf)), rows(scratch('new.tsv')).slice(1)];
    const right = offered.filter(([head, relation, tail]) => wanted.has(keyOf({ head, relation, tail }))).length;
    const [precision, recall] = [right / offered.length, right / hidden.length];
    body.push([
      name,
      hidden.length,
      offered.length,
      precision.toFixed(3),
      recall.toFixed(3),
      ...usage,
      met(precision >= 0.95 && recall >= 0.45),
    ]);
  }
  print('complete, on an ontology', ['', 'hidden', 'offered', 'precision', 'recall', ...USAGE, 'met'], body);
}

// Matching real tables, which the data's own script scores, and generated ones.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { lacuna, met, print, scratch, timed, USAGE } from './harness.js';
import { customers, f1, rehearsed, scenarios, script } from './records.js';

const MATCHES = {
  'dblp-acm': f1(0.985),
  febrl: f1(0.99),
  'abt-buy': f1(0.86),
  cora: f1(0.83),
  'amazon-google': f1(0.6),
};

export function matching(data, options) {
  scenarios(
    'match, on real tables',
    MATCHES,
    data,
    options,
    (name, score, { wall }) => wall <= 7 && (name === 'amazon-google' || score.sure_precision >= 0.9),
  );
  const clean = {
    northwind: [data('real/northwind/tables'), '--skip-bad-lines'],
    netbox: [data('records/netbox.sql.gz')],
    "sakila's rentals and payments": [data('records/sakila.sql.gz'), '--table', 'rental,payment'],
  };
  const body = Object.entries(clean).map(([name, words]) => {
    const { changes, tables, usage } = lacuna('match', ...words);
    const records = tables.reduce((sum, own) => sum + own.records, 0);
    return [name, records, changes.length, ...usage, met(changes.length <= records / 1000)];
  });
  print('match, where there are no duplicates', ['', 'records', 'merges', ...USAGE, 'met'], body);
  taught(data);
  if (options.splink) splink(data, options.splink);
}

/** A program that knows the truth answers the hundred pairs of `--ask`. */
function taught(data) {
  const same = new Set(
    gunzipSync(readFileSync(data('records/amazon-google/same.csv.gz')))
      .toString()
      .trim()
      .split(/\r?\n/)
      .slice(1),
  );
  const sources = rehearsed(data, 'amazon-google', 1).words.slice(1, 3);
  const isSame = ({ cell, other }) => same.has(`${cell.key},${other.key}`);
  const errorsOf = (changes) => changes.length + same.size - 2 * changes.filter(isSame).length;
  const asked = lacuna('match', ...sources, '--ask', 100).changes;
  const lines = asked.map(
    (own) => `${[own.head, own.relation, own.tail, 'merge', isSame(own) ? 'accept' : 'reject']}\n`,
  );
  writeFileSync(scratch('decisions.csv'), `head,relation,tail,action,verdict\n${lines.join('')}`);
  const before = errorsOf(lacuna('match', ...sources).changes);
  const after = errorsOf([
    ...asked.filter(isSame),
    ...lacuna('match', ...sources, '--decisions', scratch('decisions.csv')).changes,
  ]);
  print(
    'match, after 100 verdicts',
    ['', 'errors before', 'after', 'met'],
    [['amazon-google', before, after, met(after <= 0.87 * before)]],
  );
}

function splink(data, python) {
  const [left, out] = [rehearsed(data, 'febrl', 1).words[1], scratch('splink.csv')];
  const [, seconds] = timed(() =>
    execFileSync(python, [fileURLToPath(new URL('febrl_by_splink.py', import.meta.url)), left, out], { stdio: 'pipe' }),
  );
  print(
    'Splink',
    ['', 'F1', 'seconds'],
    [['febrl', JSON.parse(script(data, 'score', 'febrl', out)).f1, seconds.toFixed(1)]],
  );
}

export function manyMatches() {
  // A customer's own columns: the key, the names, the birthday, the ways to reach them, and the town.
  const shapes = {
    'as generated': (cells) => cells,
    'half share a word': (cells, row) => cells.with(2, row % 2 ? `${cells[2]} Smith` : cells[2]),
    'half are the same': (cells, row, first) => (row % 2 ? [cells[0], ...first.slice(1)] : cells),
  };
  const body = Object.entries(shapes).flatMap(([name, change]) => {
    const runs = [100_000, 1_000_000].map((count) => {
      const [header, ...rows] = readFileSync(customers(count), 'utf8')
        .trimEnd()
        .split('\n')
        .map((line) => line.split(',', 9));
      writeFileSync(
        scratch('people.csv'),
        `${[header, ...rows.map((cells, row) => change(cells, row, rows[0]))].join('\n')}\n`,
      );
      return { count, ...lacuna('match', scratch('people.csv'), '--top', 1000) };
    });
    return runs.map(({ count, tables, usage, wall, megabytes }) => {
      const times = wall / runs[0].wall;
      return [
        name,
        count,
        tables[0].merges,
        ...usage,
        times.toFixed(1),
        met(wall <= 180 && megabytes <= 2300 && times <= 30),
      ];
    });
  });
  print('match, on generated customers', ['', 'records', 'merges', ...USAGE, 'times as long', 'met'], body);
}

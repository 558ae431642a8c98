// What a script that drives the command may rely on: commands, flags, JSON keys, and the files that are written.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** One line for each command, flag, short flag, choice and bound of a built checkout. */
export async function flagLines(root) {
  const { COMMANDS } = await import(pathToFileURL(join(root, 'dist', 'cli', 'commands.js')).href);
  return COMMANDS.flatMap(({ name, options, required, letters = {} }) => [
    name,
    ...required.map((key) => `${name} requires ${key}`),
    ...Object.entries(letters).map(([letter, key]) => `${name} -${letter} ${key}`),
    ...Object.entries(options).flatMap(([key, { type, choices = [], min, max = Infinity }]) => {
      const flag = `${name} --${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
      const bounds = min === undefined ? [] : [`${flag} from ${min}`, `${flag} to ${max}`];
      return [`${flag} ${type}`, ...choices.map((choice) => `${flag} = ${choice}`), ...bounds];
    }),
  ]);
}

export function flagBreaks(released, current) {
  const bound = (line) => /^(.* (from|to)) (\S+)$/.exec(line);
  const bounds = new Map(current.flatMap((line) => (bound(line) ? [[bound(line)[1], Number(bound(line)[3])]] : [])));
  const holds = (line) => {
    const [, key, end, value] = bound(line) ?? [];
    if (key) return end === 'from' ? bounds.get(key) <= Number(value) : bounds.get(key) >= Number(value);
    return current.includes(line) || line.includes(' requires ');
  };
  const isNewDemand = (line) =>
    line.includes(' requires ') && released.includes(line.split(' ')[0]) && !released.includes(line);
  return [
    ...released.filter((line) => !holds(line)).map((line) => `no longer ${line}`),
    ...current.filter(isNewDemand),
  ];
}

const SMOKERS = 'Smokes(person)\nCancer(person)\n1.5 Smokes(x) => Cancer(x)\n-0.5 Cancer(x)\n';
const INPUTS = {
  'smokers.mln': SMOKERS,
  'a.db': 'Smokes(A)\nSmokes(B)\nSmokes(E)\nCancer(A)\nCancer(E)\nCancer(C)\n!Smokes(D)\n!Smokes(F)\n',
  'b.db': 'Smokes(A)\nSmokes(B)\nCancer(A)\nCancer(C)\n!Smokes(D)\n',
  'smokes.db': 'Smokes(A)\n!Smokes(B)\n',
  'false.tsv': 'p1\tfather\tp1\np2\tmother\tp2\n',
  'wife.rules': '1 husband(x,y) => wife(y,x)\n',
};

/** Between them these calls give every key. Later ones read what earlier ones wrote. */
const CALLS = {
  run: 'run COMPANY --out run --paths 20 --queries 200 --reasons',
  'run mln4kb': 'run FAMILY --preset mln4kb --min-relation-size 10 --out markov',
  complete: 'complete COMPANY --model run --reasons --out new.tsv',
  predict: 'predict COMPANY --model run --head :Hugo_Fischer --relation :worksIn --reasons',
  explain: 'explain COMPANY --model run --head :Hugo_Fischer --relation :worksIn --tail :Oslo_office',
  audit: 'audit COMPANY --model run --relation :reportsTo --out suspects.tsv',
  stats: 'stats COMPANY',
  split: 'split FAMILY --out parts',
  mine: 'mine FAMILY --out mined.rules',
  learn: 'learn parts --paths 10 --out model',
  'learn program': 'learn a.db --rules smokers.mln --out learned.mln',
  evaluate: 'evaluate parts --model model --negatives false.tsv --valid-negatives false.tsv',
  infer: 'infer FAMILY --rules wife.rules --out inferred.tsv',
  'infer marginal': 'infer smokes.db --rules smokers.mln --method gibbs --samples 50 --out marginals.db',
  count: 'count smokes.db --rules smokers.mln --partition --model-counts',
  'cross-validate': 'cross-validate a.db b.db --rules smokers.mln --query Cancer',
  tune: 'tune parts --trials 1 --paths 10 --out tuned',
  generate: 'generate kinship --entities 20 --out generated',
  datasets: 'datasets --cache cache',
};
const JSON_FILES = ['run/metrics.json', 'run/model/model.json', 'markov/metrics.json', 'tuned/settings.json'];
const TABLES = ['run/facts.tsv', 'markov/facts.tsv', 'new.tsv', 'suspects.tsv', 'tuned/trials.tsv'];
const OTHER_FILES = ['run/report.html', 'run/model/rules.txt', 'parts/train.tsv', 'parts/valid.tsv', 'parts/test.tsv'];

function keysOf(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => keysOf(item, `${path}[]`));
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, own]) => keysOf(own, `${path}.${key}`));
}

/** Runs the commands of a built checkout. Gives a line for each JSON key, each column of a table and each file. */
export function outputLines(root) {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-record-'));
  const data = { COMPANY: project('datasets/company/graph.ttl'), FAMILY: project('test/fixtures/models/facts.tsv') };
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  try {
    for (const [name, content] of Object.entries(INPUTS)) writeFileSync(join(folder, name), content);
    const printed = Object.entries(CALLS).flatMap(([name, call]) => {
      const words = [join(root, 'dist', 'cli', 'main.js'), ...call.split(' ').map((word) => data[word] ?? word)];
      const options = { cwd: folder, stdio: 'pipe', maxBuffer: 2 ** 28 };
      return keysOf(JSON.parse(execFileSync(process.execPath, [...words, '--json', '--quiet'], options)), `${name} `);
    });
    const columnsOf = (name) => read(name).split('\n', 1)[0].split('\t');
    // What a model holds beside its settings belongs to its format version, which stored models guard.
    const stored = JSON_FILES.flatMap((name) => keysOf(JSON.parse(read(name)), `${name} `)).filter(
      (line) => !/model\.json \.(features|shared|relations|queries|calibration)\b/.test(line),
    );
    return [
      ...new Set([...printed, ...stored]),
      ...TABLES.flatMap((name) => columnsOf(name).map((heading, i) => `${name} column ${i + 1}: ${heading}`)),
      ...OTHER_FILES.filter((name) => existsSync(join(folder, name))),
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

// Gives each option of each command a telling value. It must change the result, be refused, or get a warning.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { INPUT } from '../../src/data/options.js';
import { InputError } from '../../src/index.js';
import { flagOf } from '../../src/support/options.js';
import { fixture, folderOf, inProject, lacuna, listener } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const FAMILY = readFileSync(fixture('models/facts.tsv'), 'utf8');
const people = (count, lineOf) => range(count).flatMap(lineOf).join('\n');
const HOME = folderOf({
  'facts.tsv': FAMILY.split('\n')
    .filter((_, i) => i % 7 > 0)
    .concat('brother\trdf:type\towl:SymmetricProperty', 'son\trdf:type\towl:FunctionalProperty')
    .join('\n'),
  'extra.tsv': 'p41\tmother\tp2\np2\tfather\tp28\n',
  'wife.rules':
    '1 husband(x,y) => wife(y,x)\n2 wife(x,y) => !wife(y,x)\n0.7 son(x,y) => father(y,x)\n0.9 father(x,z) ^ father(y,z) => x = y\n',
  'decisions.tsv': `head\trelation\ttail\tverdict\np2\tson\tp28\taccept\np27\tsister\tp900\taccept\np41\thusband\tp28\treject\n${FAMILY.split('\n')[1]}\treject\n`,
  'changes.tsv': 'head\trelation\ttail\tprobability\np41\tmother\tp2\t0.9\np2\tfather\tp28\t0.2\n',
  'anyburl.txt': '9\t6\t0.6\twife(X,Y) <= husband(Y,X)\n',
  'names.txt': 'p28\n',
  'info.txt': 'wife\t0\n',
  'p.mln': 'S(p)\nC(p)\nF(p, p)\n1.5 S(x) => C(x)\n0.7 F(x, y) ^ F(y, z) ^ S(x) => S(z)\n-0.4 S(x)\n-0.3 C(x)\n',
  'open.db': people(16, (i) => [
    `F(P${i}, P${(i + 1) % 16})`,
    `F(P${i}, P${(i + 3) % 16})`,
    ...(i < 2 ? [`S(P${i})`] : []),
  ]),
  'a.db': people(8, (i) => [`F(P${i}, P${(i + 1) % 8})`, `${i < 5 ? '' : '!'}S(P${i})`, `${i % 4 ? '' : '!'}C(P${i})`]),
  'b.db': people(7, (i) => [`F(P${i}, P${(i + 2) % 7})`, `${i % 2 ? '' : '!'}S(P${i})`, `${i % 3 ? '' : '!'}C(P${i})`]),
  'more.db': 'S(P20)\n',
});
const SMALL = '--paths 4 --queries 20 --epochs 2';
const RANKING = folderOf();
beforeAll(() => void lacuna('learn', join(HOME, 'facts.tsv'), ...SMALL.split(' '), '--no-rerank', '--out', RANKING));
const PROGRAM = '--rules p.mln --query S,C';

/** Between them these take every path that options depend on. */
const CALLS = [
  `run facts.tsv ${SMALL} --no-rerank --out OUT`,
  'run facts.tsv --preset mln4kb --rules wife.rules --flips 200 --out OUT',
  `learn facts.tsv ${SMALL} --no-rerank --out OUT`,
  'learn facts.tsv --preset mln4kb --min-relation-size 20 --min-head-coverage 0.2 --out OUT',
  `learn a.db ${PROGRAM} --method cd --epochs 2 --samples 3 --out OUT/w.mln`,
  `learn a.db ${PROGRAM} --method pll --out OUT/w.mln`,
  'complete facts.tsv --model RANKING --out OUT/new.tsv',
  'complete facts.tsv --model MLN4KB --out OUT/new.tsv',
  'audit facts.tsv --model RANKING',
  'predict facts.tsv --model RANKING --head p2 --relation son',
  'explain facts.tsv --model RANKING --head p41 --relation husband --tail p28',
  'evaluate KINSHIP --model RANKING',
  'evaluate KINSHIP --rules anyburl.txt',
  'rules KINSHIP --rules wife.rules --preset mln4kb --flips 200 --resamples 2',
  `benchmark KINSHIP ${SMALL} --no-rerank --seeds 1`,
  `tune facts.tsv ${SMALL} --trials 1 --out OUT`,
  'mine facts.tsv --min-relation-size 20 --max-atoms 2 --out OUT/mined.rules',
  'infer facts.tsv --rules wife.rules --task map --flips 200 --out OUT/new.tsv',
  `infer open.db ${PROGRAM} --method gibbs --samples 20 --out OUT/new.db`,
  'count a.db --rules p.mln',
  `cross-validate a.db b.db ${PROGRAM} --method pll`,
  'apply facts.tsv changes.tsv --out OUT/changed.tsv',
  'fill SHOP --out OUT/changes.csv',
  'repair SHOP --out OUT/changes.csv',
  'match SHOP --out OUT/changes.csv',
  'gaps facts.tsv',
  'constraints DATES --out OUT/learned.rules',
  'stats facts.tsv',
  'convert DATES --out OUT/graph.tsv',
  'split facts.tsv --out OUT',
  'generate kinship --entities 30 --out OUT',
];

/** Where the last choice, or the opposite of a flag's default, would not tell. */
const VALUES = {
  seed: 5,
  top: 1,
  relation: 'son',
  column: 'town',
  table: 'a',
  ask: 1,
  failOn: 'suspects',
  baseline: 'extra.tsv',
  model: 'RANKING',
  patience: 1,
  undo: 'OUT/undo.csv',
  tables: 'a',
  skipTables: 'a',
  minProbability: 0.05,
  completeness: 0.3,
  validShare: 0.3,
  testShare: 0.3,
  learningRate: 0.9,
  epochs: 1,
  priorVariance: 0.001,
  negativeSamples: 1,
  pathLength: 1,
  paths: 1,
  pathWork: 100,
  queries: 3,
  linkedRate: 0,
  maxAtoms: 2,
  minHeadCoverage: 0.9,
  minSupport: 90,
  minPcaConfidence: 0.95,
  minConfidence: 0.9,
  minRelationSize: 90,
  query: 'wife',
  closed: 'wife',
  info: 'info.txt',
  flips: 0,
  noise: 1,
  restarts: 2,
  maxFactsPerRelation: 0,
  maxMemory: 0.001,
  timeLimit: 0,
  samples: 7,
  chains: 1,
  iBound: 1,
  redisWait: 9,
  method: 'pu',
  task: 'map',
  rules: 'wife.rules',
  constraints: 'wife.rules',
  rankings: 'OUT/ranks.txt',
  negatives: 'extra.tsv',
  validNegatives: 'extra.tsv',
  evidence: 'more.db',
  polytope: 'OUT/p.svg',
  report: 'OUT/r.html',
  head: 'p2',
  tail: 'p2',
  out: 'OUT/x.tsv',
  facts: 1000,
  drop: 0.5,
  train: 'extra.tsv',
  valid: 'extra.tsv',
  test: 'extra.tsv',
  false: 'extra.tsv',
  columns: 'tail,relation,head',
  header: 'yes',
  encoding: 'latin1',
  baseIri: 'http://example.org/',
  ties: 'random',
  preset: 'mln4kb',
  format: 'amie',
  inference: 'KINSHIP',
  relationName: 'knows',
  decisions: 'decisions.tsv',
  candidates: 'names.txt',
  type: 'owl:SymmetricProperty',
  graph: 'http://example.org/g',
  construct: 'extra.tsv',
  constraintWork: 1,
  sampledNegatives: 2,
  ranks: 'OUT/ranks.tsv',
  queryNegatives: 'extra.tsv',
  minFactConfidence: 0.9,
  variants: 'no-values',
  cache: 'OUT',
  mirror: 'http://127.0.0.1:9/',
  intoGraph: 'http://example.org/g',
};

/** These say where and how the work is done, and must not change a result. Their own tests show that they act. */
const OPERATIONAL = ['threads', 'redis', 'checkpoint', 'resume', 'settings', 'force'];

/** These act later, or only where the data or the search comes to a point that these small cases do not reach. */
const CONDITIONAL = {
  // A model stores them, for when it is applied.
  learn: ['completeness', 'flips', 'noise', 'restarts', 'maxFactsPerRelation', 'maxMemory', 'timeLimit'].concat(
    // They need longer rules, unlisted query atoms, and a database so large that it is sampled.
    ['skyline', 'listedOnly', 'seed', 'values'],
  ),
  // Greedy descent solves these rules, whatever the noise.
  // The graph has no values to leave out, and the calls of complete show what patience does.
  // No constraint here is costly.
  run: ['noise', 'values', 'patience', 'constraintWork'],
  infer: ['noise', 'seed'],
  complete: ['seed', 'constraintWork'],
  // The seed of cells draws samples from tables larger than these.
  audit: ['constraints', 'learnedConstraints', 'constraintWork', 'seed'],
  constraints: ['seed'],
  // No constraint here bears on the shop, and its changes are all but sure.
  fill: ['constraints', 'schema', 'constraintWork', 'minProbability', 'completeness', 'seed'],
  repair: ['constraints', 'schema', 'constraintWork', 'seed'],
  match: ['decisions', 'minProbability'],
  // These change only the printed text.
  evaluate: ['by'],
  benchmark: ['format'].concat(
    // The call fixes all that an effort would, and the graph has no values.
    ['effort', 'values'],
  ),
  rules: ['noise', 'restarts'],
  mine: ['skyline'],
  // Only shapes bear on gaps.
  gaps: ['constraints', 'seed'],
  count: ['maxMemory'],
  // Databases this small are solved exactly.
  'cross-validate': ['seed'],
  // No change here is in conflict, and no table could be taken for records.
  apply: ['skipConflicts'],
  stats: ['skipBadLines', 'records'],
};

async function outcomeOf(call) {
  const out = folderOf();
  const paths = {
    OUT: out,
    RANKING,
    MLN4KB: fixture('models/v1-mln4kb'),
    KINSHIP: fixture('models/kinship'),
    SHOP: inProject('datasets/shop/tables/customers.csv'),
    DATES: fixture('completion/dates.ttl'),
  };
  const words = `${call} --threads 1`
    .split(' ')
    .map((word) =>
      existsSync(join(HOME, word))
        ? join(HOME, word)
        : word.replace(/^(OUT|RANKING|MLN4KB|KINSHIP|DATES|SHOP)/, (name) => paths[name]),
    );
  const progress = listener();
  try {
    const { command, operands, options } = await parseArguments(words, COMMANDS);
    const { json } = await command.run(operands, options, progress);
    const files = readdirSync(out, { recursive: true }).filter((name) => /\.(?!html|json)\w+$|^r\.html/.test(name));
    const stable = (key, value) => (['seconds', 'settings'].includes(key) ? undefined : value);
    const result = JSON.stringify(
      [json, files.map((name) => readFileSync(join(out, name), 'utf8'))],
      stable,
    ).replaceAll(out, '');
    return { json, result, said: progress.warnings.join('\n') };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { result: error.message, said: '' };
  }
}

function wordsFor(key, spec) {
  if (spec.type === 'flag') return `--${spec.default ? 'no-' : ''}${flagOf(key)}`;
  const value = spec.choices && !spec.choices.includes(VALUES[key]) ? spec.choices.at(-1) : VALUES[key];
  expect(value, `a value for --${flagOf(key)}`).toBeDefined();
  return `--${flagOf(key)} ${value}`;
}

it('covers every command that has options of its own', () => {
  const covered = new Set(CALLS.map((call) => call.split(' ')[0]));
  expect(COMMANDS.map(({ name }) => name).filter((name) => !covered.has(name))).toEqual([
    'serve',
    'datasets',
    'worker',
  ]);
});

it.each(CALLS)('every option acts or says that it does not: %s', async (call) => {
  const { name, options } = COMMANDS.find((command) => call.startsWith(`${command.name} `));
  const plain = await outcomeOf(call);
  expect(plain.json, plain.result).toBeDefined();
  expect(plain.said).not.toContain('no effect');
  const silent = [];
  for (const [key, spec] of Object.entries(options)) {
    const isReading = name !== 'stats' && spec === INPUT[key];
    if (
      isReading ||
      new RegExp(`--(no-)?${flagOf(key)} `).test(call) ||
      [...OPERATIONAL, ...(CONDITIONAL[name] ?? [])].includes(key)
    )
      continue;
    const words = wordsFor(key, spec);
    const { result, said } = await outcomeOf(`${call} ${words}`);
    if (result === plain.result && !said.includes(words.split(' ')[0])) silent.push(key);
  }
  expect(silent).toEqual([]);
});

it('says which model it used, and that --method pll does nothing for the default one', async () => {
  const { json, said } = await outcomeOf(`learn facts.tsv ${SMALL} --method pll --out OUT`);
  expect([json.model, said]).toEqual(['ranking', expect.stringMatching(/--method has no effect.*--preset mln4kb/)]);
  const { stderr } = lacuna('evaluate', fixture('models/kinship'), '--model', fixture('models/v1-kinship-mln4kb'));
  expect(stderr).toContain('Model: mln4kb.');
});

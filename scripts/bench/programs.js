// General Markov logic: Tuffy's examples, the experiments of Venugopal et al. (2015), join graphs and lifting.
import { parseProgram } from '../../dist/formats/programs/program-parser.js';
import { count, learnProgram } from '../../dist/index.js';
import { CountingState } from '../../dist/mln/inference/counting-state.js';
import { Gibbs } from '../../dist/mln/inference/gibbs.js';
import { walkSat } from '../../dist/search/walksat.js';
import { bind } from '../../dist/mln/language/bound-program.js';
import { Random } from '../../dist/support/random.js';
import { lacuna, met, print, scratch, timed, USAGE } from './harness.js';

const range = (length) => Array.from({ length }, (_, i) => i);

/** Every predicate of the formulas is declared over one type. */
function programOf(size, ...formulas) {
  const arities = new Map(
    Array.from(formulas.join().matchAll(/(\w+)\(([^()]*)\)/g), ([, name, args]) => [name, args.split(',').length]),
  );
  const declarations = Array.from(arities, ([name, arity]) => `${name}(${range(arity).map(() => 't')})`);
  return parseProgram({ lines: [`t = {1, ..., ${size}}`, ...declarations, ...formulas] });
}

export function tuffy(data) {
  const body = ['smoke', 'cse', 'class'].flatMap((name) =>
    ['map', 'marginal'].map((task) => {
      const [i, e, q] = ['prog.mln', 'evidence.db', 'query.db'].map((file) => data(`mln/tuffy/${name}/${file}`));
      const { engine, method, wall, megabytes, usage } = lacuna(
        'infer',
        '-i',
        i,
        '-e',
        e,
        '-q',
        q,
        '--task',
        task,
        '-r',
        scratch('r.db'),
      );
      return [name, task, engine, method, ...usage, met(wall < 60 && megabytes < 1024)];
    }),
  );
  print("Tuffy's examples", ['', 'task', 'engine', 'method', ...USAGE, 'met'], body);
}

/** Each family's formula, and the paper's Gibbs updates and flips a second at the sizes that it finished. */
const FAMILIES = {
  student: ['!Student(x,p) v !Publish(x,z) v Cited(z,u)', [11397, 31629], [496.72, 252.5], [117.9, 72]],
  relation: ['!Friends(x,y) v !Related(y,z) v Likes(z,x)', [7047.97, 2455.5], [274.9, 142.8], [68.64, 36]],
  longchain: [
    range(6)
      .map((i) => `${i < 5 ? '!' : ''}R${i}(x${i},x${i + 1})`)
      .join(' v '),
    [3235.09, 928.3],
    [126.15, 50],
    [31.84, 12.3],
  ],
  transitive1: ['!Likes(x,y) v !Likes(y,z) v Likes(y,x)', [88739.7, 32082], [24568.4, 1032], [8879.61, 284.2]],
  transitive2: ['!Friends(x,y) v !Friends(y,z) v Friends(z,x)', [73.46, 30], [0.59, 0.22]],
};
const SECONDS = 0.5;

/** As in the paper: a fifth of the atoms are random evidence, and the rest start at random. */
export function families() {
  const random = new Random(1);
  const body = Object.entries(FAMILIES).flatMap(([name, [formula, ...rates]]) =>
    rates.map(([paperUpdates, paperFlips], i) => {
      const size = [100, 500, 1000][i];
      const [state, setUp] = timed(() => {
        const { mln } = bind(programOf(size, `1 ${formula}`), [], () => true);
        for (const { listed, size: atoms } of mln.predicates)
          for (let atom = 0; atom < atoms; atom++) if (random.next() < 0.2) listed.set(atom, random.below(2));
        return new CountingState(mln, Infinity, () => random.next() < 0.5);
      });
      const atoms = state.ids.length;
      const stir = () =>
        range(Math.min(atoms, 20_000)).forEach(
          (atom) => size === 100 && random.next() < 0.5 && state.flip((atom * 7919) % atoms),
        );
      const rate = (batch, before = () => {}) => {
        let [done, spent] = [0, 0];
        while (spent < SECONDS) {
          before();
          const [steps, seconds] = timed(batch);
          [done, spent] = [done + steps, spent + seconds];
        }
        return done / spent;
      };
      const flips = rate(
        () =>
          walkSat(state, { flips: size === 100 ? 4000 : 300, work: Infinity, noise: 0.1, restarts: 0 }, random).flips,
        stir,
      );
      const gibbs = new Gibbs(state);
      const updates = rate(() => {
        for (let step = 0; step < 500; step++) gibbs.update(random.below(atoms), random);
        return 500;
      });
      const cells = (ours, paper) => [Math.round(ours), paper, Math.round(ours / paper)];
      const isMet =
        updates >= 10 * paperUpdates && flips >= 10 * paperFlips && (name !== 'relation' || size > 100 || setUp < 1);
      return [
        `${name}-${size}`,
        setUp.toFixed(2),
        ...cells(updates, paperUpdates),
        ...cells(flips, paperFlips),
        met(isMet),
      ];
    }),
  );
  print(
    'Junction trees, one thread',
    ['', 'set-up seconds', 'updates/s', 'paper', 'times', 'flips/s', 'paper', 'times', 'met'],
    body,
  );
}

/** Friendships, likelier within a community of ten. */
function communities(size, random) {
  const pairs = range(size).flatMap((a) =>
    range(size)
      .filter((b) => random.next() < (Math.floor(a / 10) === Math.floor(b / 10) ? 0.7 : 0.15))
      .map((b) => [a, b]),
  );
  return {
    name: 'communities',
    atoms: pairs.map((pair) => ({ predicate: 'F', args: pair.map((i) => String(i + 1)), probability: 1 })),
  };
}

const clique = (size) =>
  range(size)
    .flatMap((i) => range(i).map((j) => `!F(x${i},x${j})`))
    .join(' v ');

export function joinGraphs() {
  const random = new Random(1);
  const [data, program] = [communities(30, random), programOf(30, clique(5))];
  const results = [5, 4, 3, 2].map((iBound) => [
    iBound,
    ...timed(() => Number(count(data, program, { iBound }).formulas[0].violated)),
  ]);
  print(
    'count --i-bound: 5-cliques among 30 people in three communities',
    ['i-bound', 'count', 'error', 'seconds'],
    results.map(([bound, value, seconds]) => [
      bound,
      value,
      `${(100 * (value / results[0][1] - 1)).toFixed(1)}%`,
      seconds.toFixed(2),
    ]),
  );
  const [large, wide] = [communities(100, random), programOf(100, clique(6), 'F(x,y)')];
  const body = ['pll', 'cd', 'vp'].map((method) => {
    const [learned, seconds] = timed(() =>
      learnProgram([large], wide, {
        method,
        iBound: 2,
        ...(method !== 'pll' && { epochs: 10, samples: 2, perWeightRates: true }),
      }),
    );
    const weights = learned.program.formulas.map(({ weight }) => weight);
    return [
      method,
      ...weights.map((weight) => weight.toPrecision(3)),
      seconds.toFixed(1),
      met(weights.every(Number.isFinite)),
    ];
  });
  print(
    'learn --i-bound 2: a 6-clique among 100 people, 10^12 groundings',
    ['', 'clique weight', 'unit weight', 'seconds', 'met'],
    body,
  );
}

export function lifting() {
  const random = new Random(1);
  const program = programOf(
    1000,
    '1.5 Smokes(x) => Cancer(x)',
    '0.01 Smokes(x) ^ Friends(x,y) => Smokes(y)',
    '-1 Smokes(x)',
    '-1 Cancer(x)',
    '-4 Friends(x,y)',
  );
  const [{ logPartition }, seconds] = timed(() => count({ name: '', atoms: [] }, program, { partition: true }));
  const smokes = range(1000).map(() => random.next() < 0.3);
  const atom = (predicate, ...people) => ({ predicate, args: people.map((i) => String(i + 1)), probability: 1 });
  const atoms = smokes.flatMap((is, a) => [
    ...(is ? [atom('Smokes', a)] : []),
    ...(random.next() < (is ? 0.4 : 0.1) ? [atom('Cancer', a)] : []),
    ...range(1000)
      .filter((b) => random.next() < (smokes[b] === is ? 0.012 : 0.008))
      .map((b) => atom('Friends', a, b)),
  ]);
  const [{ gap }, learning] = timed(() => learnProgram([{ name: '', atoms }], program, { method: 'lifted' }));
  print(
    'Lifted friends and smokers, 1,000 people',
    ['log Z', 'seconds', 'largest relative gap of a learned count', 'seconds', 'met'],
    [
      [
        logPartition.toFixed(3),
        seconds.toFixed(2),
        gap.toPrecision(2),
        learning.toFixed(2),
        met(seconds < 1 && gap <= 1e-6),
      ],
    ],
  );
}

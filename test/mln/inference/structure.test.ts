// Programs with modes: conjunctions, hard equivalences, exactly-one arguments and strong weights.
import loadHighs from 'highs';
import { expect, it } from 'vitest';
import { count, infer, learnProgram } from '../../../src/index.js';
import { Random } from '../../../src/support/random.js';
import { listener } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';
import { cases, evidenceOf, nameOf, programOf } from '../../helpers/typed-programs.js';

const highs = await loadHighs();
const SHAPES = [
  'P(x) ^ Q(x)',
  'P(x) ^ !Q(y)',
  'P(x) => P(y)',
  'Q(x) v P(y)',
  'P(x)',
  '!Q(x)',
  'Is(x, A) ^ P(x)',
  'Is(x, k) => Is(y, k)',
  'Is(x, B) v Q(y)',
];
const HARD = ['P(x) <=> Q(x).', 'P(x) <=> P(y).', 'Is(x, A) <=> Q(x).', 'Q(x) => Q(y).', ''];

function structured(seed, size) {
  const random = new Random(seed);
  const soft = range(4).map(() => ({ weight: random.pick([-4, -1, 0.3, 1, 2.5, 6]), shape: random.pick(SHAPES) }));
  const hard = random.pick(HARD);
  const text = [
    `t = {1, ..., ${size}}`,
    'kind = {A, B}',
    'P(t)',
    'Q(t)',
    'Is(t, kind!)',
    ...soft.map(({ weight, shape }) => `${weight} ${shape}`),
    hard,
  ].join('\n');
  /** Each grounding as literals such as `!Q_2`, which are joined by "and" or by "or". */
  const ground = (shape) => {
    const variables = ['x', 'y', 'k'].filter((name) => new RegExp(`\\b${name}\\b`).test(shape));
    return variables
      .reduce(
        (all, name) =>
          all.flatMap((own) =>
            (name === 'k' ? ['A', 'B'] : range(size).map((i) => i + 1)).map((value) =>
              own.replace(new RegExp(`\\b${name}\\b`, 'g'), value),
            ),
          ),
        [shape],
      )
      .map((own) => ({
        isAnd: own.includes('^'),
        literals: own
          .replace(/^(.*) => /, '!$1 v ')
          .replace(/\(|, /g, '_')
          .replaceAll(')', '')
          .split(/ [v^] /),
      }));
  };
  const [left, right] = hard.slice(0, -1).split(' <=> ');
  const hardShapes = [
    ...(right ? [`${left} => ${right}`, `${right} => ${left}`] : left ? [left] : []),
    'Is(x, A) v Is(x, B)',
    '!Is(x, A) v !Is(x, B)',
  ];
  const atoms = range(size).flatMap((i) => [`P_${i + 1}`, `Q_${i + 1}`, `Is_${i + 1}_A`, `Is_${i + 1}_B`]);
  return {
    program: programOf(text),
    atoms,
    hard: hardShapes.flatMap(ground),
    soft: soft.flatMap(({ weight, shape }) => ground(shape).map((own) => ({ ...own, weight }))),
  };
}

function marginalsOf({ atoms, hard, soft }) {
  const holds = ({ isAnd, literals }, world) =>
    literals[isAnd ? 'every' : 'some'](
      (own) => ((world >> atoms.indexOf(own.replace('!', ''))) & 1) === Number(own[0] !== '!'),
    );
  const worlds = range(2 ** atoms.length).filter((world) => hard.every((own) => holds(own, world)));
  const weights = worlds.map((world) => Math.exp(soft.reduce((sum, own) => sum + own.weight * holds(own, world), 0)));
  const total = weights.reduce((a, b) => a + b);
  return ({ predicate, args }) =>
    worlds.reduce(
      (sum, world, i) => sum + ((world >> atoms.indexOf([predicate, ...args].join('_'))) & 1) * weights[i],
      0,
    ) / total;
}

/** `s` says whether a grounding holds. */
function leastCost({ atoms, hard, soft }) {
  const sum = (literals) => {
    const signs = new Map();
    for (const own of literals)
      signs.set(own.replace('!', ''), (signs.get(own.replace('!', '')) ?? 0) + (own[0] === '!' ? -1 : 1));
    return [
      Array.from(signs, ([atom, sign]) => `${sign < 0 ? '-' : '+'} ${Math.abs(sign)} ${atom}`).join(' '),
      literals.filter((own) => own[0] === '!').length,
    ];
  };
  const rows = hard.map(({ literals }) => sum(literals)).map(([terms, negated]) => `${terms} >= ${1 - negated}`);
  soft.forEach(({ isAnd, literals }, i) => {
    const [[terms, negated], n] = [sum(literals), literals.length];
    rows.push(
      `${terms} - ${isAnd ? n : 1} s${i} >= ${-negated}`,
      `${terms} - ${isAnd ? 1 : n} s${i} <= ${(isAnd ? n - 1 : 0) - negated}`,
    );
  });
  const objective = soft.map(({ weight }, i) => `${weight > 0 ? '-' : '+'} ${Math.abs(weight)} s${i}`).join(' ');
  const text = [
    'Minimize',
    objective,
    'Subject To',
    ...rows,
    'Binary',
    ...atoms,
    ...soft.map((_, i) => `s${i}`),
    'End',
  ].join('\n');
  return (
    highs.solve(text, { mip_rel_gap: 0 }).ObjectiveValue +
    soft.reduce((all, { weight }) => all + Math.max(0, weight), 0)
  );
}

it.each([{}, { method: 'gibbs', samples: 2000 }, { method: 'mcsat', samples: 2000 }])(
  'with %o is within 0.05 or warns, and seldom warns',
  async (options) => {
    let warned = 0;
    for (const seed of range(30)) {
      const [own, progress] = [structured(seed, 3), listener()];
      const exact = marginalsOf(own);
      const { atoms } = await infer(evidenceOf(), own.program, { task: 'marginal', threads: 1, progress, ...options });
      if (progress.warnings.length > 0) warned++;
      else
        for (const atom of atoms) expect(Math.abs(atom.probability - exact(atom)), `seed ${seed}`).toBeLessThan(0.05);
    }
    expect(warned).toBeLessThanOrEqual(3);
  },
);

it('finds the cost of an integer program in 98 of 100', async () => {
  let missed = 0;
  for (const seed of range(100)) {
    const own = structured(seed, 6);
    const { cost, hardViolations } = await infer(evidenceOf(), own.program, {
      method: 'walksat',
      flips: 10_000,
      threads: 1,
    });
    expect(hardViolations).toBe(0);
    const least = leastCost(own);
    expect(cost).toBeGreaterThan(least - 1e-6);
    if (cost > least + 1e-6) missed++;
  }
  expect(missed).toBeLessThanOrEqual(2);
});

it('lifts existentials and constants as enumeration counts them', async () => {
  let lifted = 0;
  for (const { program, evidence, marginal, logPartition } of cases(40, { variables: 2 }, 0)) {
    const { atoms, method } = await infer(evidence, program, { task: 'marginal', threads: 1 });
    if (method === 'lifted') lifted++;
    for (const atom of atoms) expect(atom.probability).toBeCloseTo(marginal(nameOf(atom)), 7);
    expect(count(evidence, program, { partition: true }).logPartition).toBeCloseTo(logPartition, 7);
  }
  expect(lifted).toBeGreaterThan(30);
});

it('learns the weight of an existential exactly', () => {
  const data = evidenceOf('K(1, 1)\nK(2, 1)\nK(3, 2)');
  const { program } = learnProgram([data], programOf('t = {1, ..., 4}\nK(t, t)\nEXIST y K(x, y)'), {
    method: 'lifted',
  });
  // Three of four hold, and 15 of a person's 16 worlds satisfy it.
  expect(program.formulas[0].weight).toBeCloseTo(Math.log(3 / 15), 5);
});

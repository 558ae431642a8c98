import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { count, infer, learnProgram } from '../../../src/index.js';
import { folderOf, lacunaJson, listener } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';
import { countsIn, enumerate, evidenceOf, nameOf, programOf } from '../../helpers/typed-programs.js';

const weightsOf = ({ program }) => program.formulas.map(({ weight }) => weight);
const logit = (p) => Math.log(p / (1 - p));

/** 30 of 40 smokers have cancer, and 10 of 40 others. */
const PATIENTS = range(80)
  .flatMap((i) => [`${i < 40 ? '' : '!'}Smokes(P${i})`, `${i >= 10 && i < 50 ? '' : '!'}Cancer(P${i})`])
  .join('\n');
const CANCER = 'Smokes(person)\nCancer(person)\nSmokes(x) => Cancer(x)\nCancer(x)';

it.each([
  { method: 'pll' },
  { method: 'cd' },
  { method: 'cd', perWeightRates: true },
  { method: 'dn' },
  { method: 'scg' },
  { method: 'pscg' },
  { method: 'lifted' },
  { method: 'pscg', engine: 'junction-tree' },
])('reaches the closed-form weights with %o', (options) => {
  const weights = weightsOf(learnProgram([evidenceOf(PATIENTS)], programOf(CANCER), { query: ['Cancer'], ...options }));
  expect(Math.abs(weights[0] - 2 * logit(0.75))).toBeLessThan(0.06);
  expect(Math.abs(weights[1] - logit(0.25))).toBeLessThan(0.06);
});

it.each([
  ['cd', 0.15],
  ['dn', 0.15],
  ['scg', 0.15],
  ['pscg', 0.15],
  ['lifted', 1e-6],
])('%s matches the counts of several databases, by enumeration', (method, tolerance) => {
  const program = programOf(
    't = {A, B, C}\nS(t)\nF(t, t)\nS(x) ^ F(x, y) => S(y)\nS(x)\nF(x, y)\nF(x, y) => F(y, x).\n!F(x, x).',
  );
  const worlds = ['S(A) S(B) F(A,B) F(B,A)', 'S(A) F(A,B) F(B,A) F(B,C) F(C,B)', 'F(A,C) F(C,A)'].map((text) =>
    text.split(' '),
  );
  const learned = learnProgram(
    worlds.map((world) => evidenceOf(world.join('\n'))),
    program,
    { method },
  ).program;
  const constants = [...'ABC'];
  const { expected } = enumerate(
    learned,
    constants,
    constants.flatMap((a) => [`S(${a})`, ...constants.filter((b) => b !== a).map((b) => `F(${a},${b})`)]),
  );
  for (const i of range(3)) {
    const observed = worlds.reduce((sum, world) => sum + countsIn(program, constants, new Set(world))[i].satisfied, 0);
    expect(Math.abs(3 * expected(({ counts }) => counts[i].satisfied) - observed)).toBeLessThan(tolerance);
  }
});

it('learns a weight for each constant, among exactly-one values, and keeps a pinned one', async () => {
  const data = evidenceOf(
    range(100)
      .map((i) => `In(P${i}, ${i < 60 ? 'Oslo' : i < 90 ? 'Rome' : 'Lima'})`)
      .join('\n'),
  );
  for (const method of ['pll', 'pscg']) {
    const { program } = learnProgram([data], programOf('In(person, city!)\nIn(p, +c)\n0.5 In(p, Lima) [pinned]'), {
      method,
      priorVariance: 100,
    });
    expect([program.formulas.length, program.formulas[3].weight]).toEqual([4, 0.5]);
    const { atoms } = await infer(evidenceOf('?In(Ann, Oslo)'), program, { task: 'marginal', query: ['In'] });
    expect(atoms.map(({ probability }) => probability).sort()).toEqual(
      [0.1, 0.3, 0.6].map((share) => expect.closeTo(share, 1.5)),
    );
  }
});

it.each([false, true])(
  'the perceptron makes the data the MAP world, with per-weight rates %s',
  async (perWeightRates) => {
    const smokers = range(20).map((i) => `${i < 8 ? '' : '!'}Smokes(P${i})`);
    const sick = range(8).map((i) => `Cancer(P${i})`);
    const { program } = learnProgram([evidenceOf([...smokers, ...sick].join('\n'))], programOf(CANCER), {
      method: 'vp',
      query: ['Cancer'],
      perWeightRates,
    });
    expect((await infer(evidenceOf(smokers.join('\n')), program)).atoms.map(nameOf)).toEqual(sick);
  },
);

it('gives finite weights and says so where the data is on the boundary of the polytope', () => {
  const progress = listener();
  const { program, onBoundary } = learnProgram([evidenceOf('A(X)\nA(Y)\nB(X)')], programOf('A(t)\nB(t)\nA(x)\nB(x)'), {
    method: 'lifted',
    progress,
  });
  expect([onBoundary, program.formulas[1].weight]).toEqual([true, expect.closeTo(0, 6)]);
  expect(program.formulas[0].weight).toSatisfy((weight) => weight > 15 && weight < 25);
  expect(progress.warnings.join()).toMatch(/boundary of the marginal polytope.*ε = 1e-8/);
  expect(learnProgram([evidenceOf(PATIENTS)], programOf(CANCER))).toMatchObject({
    method: 'lifted',
    onBoundary: false,
  });
});

it.each(['pll', 'cd', 'vp'])('%s learns from approximate counts, and says that they are', (method) => {
  const data = evidenceOf(
    range(12)
      .flatMap((a) =>
        range(12)
          .filter((b) => a >> 2 === b >> 2)
          .map((b) => `F(P${a}, P${b})`),
      )
      .join('\n'),
  );
  const program = programOf('F(p, p)\nF(x, y) ^ F(y, z) => F(x, z)\nF(x, y)');
  const learned = learnProgram([data], program, { method, iBound: 2, engine: 'junction-tree', epochs: 20, samples: 2 });
  expect([learned.approximate, count(data, program, { iBound: 2 }).formulas[0].approximate]).toEqual([true, true]);
  expect(weightsOf(learned).map((weight) => Number.isFinite(weight) && weight !== 0)).toEqual([true, true]);
});

it('cross-validates from one command, and writes a program that infer reads back', () => {
  // In the second fold 36 of 40 smokers have cancer, and 16 of 40 others.
  const others = range(80).flatMap((i) => [
    `${i < 40 ? '' : '!'}Smokes(P${i})`,
    `${i >= 4 && i < 56 ? '' : '!'}Cancer(P${i})`,
  ]);
  const folder = folderOf({ 'a.db': PATIENTS, 'b.db': others.join('\n'), 'p.mln': CANCER, 'new.db': 'Smokes(Al)' });
  const [a, b, rules, fresh, learned, report, out] = ['a.db', 'b.db', 'p.mln', 'new.db', 'w.mln', 'r.html', 'r.db'].map(
    (name) => join(folder, name),
  );
  const result = lacunaJson('cross-validate', a, b, '--rules', rules, '--query', 'Cancer', '--report', report);
  const cll = (truth, learned) => truth * Math.log(learned) + (1 - truth) * Math.log(1 - learned);
  expect([...result.folds.map((fold) => fold.cll), result.untrained.cll, result.constant.auc]).toEqual(
    [(cll(0.75, 0.9) + cll(0.25, 0.4)) / 2, (cll(0.9, 0.75) + cll(0.4, 0.25)) / 2, -Math.LN2, (0.5 + 0.65) / 2].map(
      (value) => expect.closeTo(value, 2),
    ),
  );
  expect(readFileSync(report, 'utf8').match(/<svg/g)).toHaveLength(2);
  lacunaJson('learn', a, b, '--rules', rules, '--query', 'Cancer', '--out', learned);
  lacunaJson('infer', fresh, '--rules', learned, '--task', 'marginal', '--out', out);
  expect(readFileSync(out, 'utf8')).toBe('Cancer(Al) 0.825\n');
});

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { count, infer, learnProgram, loadEvidence, loadProgram } from '../../src/index.js';
import { fixture, folderOf, itWithData, lacunaJson, listener, publicData } from '../helpers/environment.js';
import { evidenceOf, nameOf } from '../helpers/typed-programs.js';

const file = (name) => fixture(`mln/${name}`);
const given = (name) => (name ? loadEvidence(file(name)) : evidenceOf());

async function inferred(name, options, data) {
  const progress = listener();
  const result = await infer(await given(data), await loadProgram(file(`${name}.mln`)), {
    threads: 2,
    progress,
    ...options,
  });
  return {
    ...result,
    warnings: progress.warnings,
    of: (atom) => result.atoms.find((own) => nameOf(own) === atom).probability,
  };
}

it.each([
  ['conjunction', { 'Cloudy(Mon)': 0.8075, 'Rain(Mon)': 0.8075 }],
  ['conjunction-and-clause', { 'Cloudy(Mon)': 0.9134, 'Hail(Mon)': 0.6558 }],
  ['doors', { 'Locked(1)': 0.75, 'Awake(30)': 0.75 }],
  ['voters', { 'Yes(7)': 0.7311 }],
  ['previous', { 'On(1)': 0.8075, 'On(2)': 0.8075 }],
  ['next', { 'On(2)': 0.8075, 'On(3)': 0.8075 }],
  ['question-mark', { 'Likes(Ann,pizza)': 0.8808, 'Likes(Ann,soup)': 0.5 }],
  ['star', { 'Cloudy(Mon)': 0.7311, 'Rain(Mon)': 0.5 }],
  ['log-weight', { 'Rain(Mon)': 0.75 }],
  ['wrapped', { 'Rain(Mon)': 0.6379, 'Cloudy(Mon)': 0.3621 }],
  ['function', { 'Tired(Ann)': 0.8808, 'Tired(Eve)': 0.7311 }, 'function.db'],
])('gives the exact marginals of %s.mln, and no warning', async (name, expected, data) => {
  const { of, warnings } = await inferred(name, { task: 'marginal' }, data);
  for (const [atom, probability] of Object.entries(expected)) expect(of(atom), atom).toBeCloseTo(probability, 3);
  expect(warnings).toEqual([]);
});

it('splits a conjunction on request, and warns of a constant that is spelt like a variable', async () => {
  expect((await inferred('conjunction', { task: 'marginal', splitConjunctions: true })).of('Rain(Mon)')).toBeCloseTo(
    0.7311,
    3,
  );
  expect((await inferred('lower-case', { task: 'marginal' })).warnings).toEqual([expect.stringContaining('pizza')]);
});

it.each([
  ['doors', { method: 'gibbs', samples: 3000 }, () => 0.75, 0.05],
  ['cameras', { samples: 400 }, () => 2 / 3, 0.05],
  [
    'conjunction-and-clause',
    { method: 'gibbs' },
    ({ predicate }) => (/Cloudy|Rain/.test(predicate) ? 0.9134 : 0.6558),
    0.02,
  ],
  ['groups', {}, ({ args }) => (args[0] === args[1] ? 1 : 0.132), 0.03],
  ['seats', {}, ({ args }) => [0.051, 0.038, 0.28][args.filter((own) => own === '1').length], 0.03],
])('samples %s.mln rightly, or warns that the chains have not mixed', async (name, options, expected, tolerance) => {
  const { atoms, warnings } = await inferred(name, { task: 'marginal', ...options });
  const error = Math.max(...atoms.map((atom) => Math.abs(atom.probability - expected(atom))));
  if (tolerance === 0.05 && warnings.length > 0) expect(warnings[0]).toContain('not mixed');
  else expect([error < tolerance, warnings], String(error)).toEqual([true, []]);
});

it.each([
  ['together', 0],
  ['all-or-none', 5],
  ['clusters', 6, 'clusters.db'],
])('finds the best world of %s.mln', async (name, cost, data) => {
  expect(await inferred(name, { task: 'map', flips: data && 100_000 }, data)).toMatchObject({
    cost: expect.closeTo(cost, 6),
    hardViolations: 0,
  });
});

async function learned(name, data, options) {
  const progress = listener();
  const { program, converged } = learnProgram([await given(data)], await loadProgram(file(`${name}.mln`)), {
    ...options,
    progress,
  });
  return { weight: program.formulas.at(-1).weight, converged, warnings: progress.warnings };
}

it.each([
  ['symmetric', { method: 'pll' }, -0.693, 0.05],
  ['uneven', { method: 'pscg', query: ['Works', 'Happy'] }, 2.197, 0.25],
  ['uneven', { method: 'pll', query: ['Works', 'Happy'] }, 2.197, 0.25],
  ['triangles', { method: 'pll', query: ['Happy'], iBound: 2 }, 0.805, 0.4],
  ['triangles', { method: 'pscg', query: ['Happy'], iBound: 2, samples: 20, epochs: 20 }, 0.805, 0.4],
  ['prior', { method: 'pll', priorVariance: 1 }, 1.043, 0.02],
  ['prior', { method: 'lifted', priorVariance: 1 }, 1.043, 0.02],
])('learns the weight of %s.mln with %o', async (name, options, expected, tolerance) => {
  const { weight, converged } = await learned(name, `${name}.db`, options);
  expect([Math.abs(weight - expected) < tolerance, converged], String(weight)).toEqual([true, true]);
});

it.each([{ method: 'scg' }, { method: 'cd' }, { method: 'vp' }, { method: 'cd', plainRates: true, epochs: 5 }])(
  'comes near the optimum or says that it has not: %o',
  async (options) => {
    const { weight, converged, warnings } = await learned('uneven', 'uneven.db', {
      query: ['Works', 'Happy'],
      epochs: 100,
      ...options,
    });
    expect(Math.abs(weight - 2.197) < 0.25 || !converged).toBe(true);
    expect(warnings.some((own) => own.includes('not converged'))).toBe(!converged);
  },
);

it.each(['pll', 'pscg', 'vp', 'lifted'])('refuses data that break a hard formula, with %s', async (method) => {
  await expect(learned('symmetric', 'one-way.db', { method })).rejects.toThrow(/breaks a hard formula: line 3/);
});

it('takes the predicates to learn from a file', () => {
  const out = join(folderOf(), 'w.mln');
  lacunaJson(
    'learn',
    file('uneven.db'),
    '--rules',
    file('uneven.mln'),
    '--query',
    file('query.db'),
    '--method',
    'pll',
    '--out',
    out,
  );
  expect(readFileSync(out, 'utf8')).toMatch(/^2\.[12]\d* Happy/m);
});

it.each([
  ['lifted-exist', 101.567891],
  ['lifted-constant', 1772.10015],
  ['lifted-one-of', 70.472101],
])('lifts %s.mln', async (name, logZ) => {
  expect(count(evidenceOf(), await loadProgram(file(`${name}.mln`)), { partition: true }).logPartition).toBeCloseTo(
    logZ,
    5,
  );
});

itWithData('reads each public program whole, or refuses it by the name that its README gives', async () => {
  const rows = [
    ...readFileSync(publicData('mln/public/README.md'), 'utf8').matchAll(/^\| `(.*\.mln)` \|(.*)\|(.*)\|$/gm),
  ];
  expect(rows.length).toBeGreaterThan(55);
  for (const [, path, data, refusal] of rows) {
    const rules = publicData(`mln/public/${path}`);
    const evidence = data.trim() ? await loadEvidence(join(dirname(rules), data.replace(/[` ]/g, ''))) : evidenceOf();
    const outcome = await loadProgram(rules)
      .then((program) => count(evidence, program))
      .catch((error) => error);
    const words = [...refusal.matchAll(/`(.*?)`/g)].map(([, own]) => own);
    if (words.length === 0) expect.soft(outcome.message, path).toBeUndefined();
    else
      expect
        .soft([outcome.name, words.some((word) => outcome.message?.includes(word))], `${path}: ${outcome.message}`)
        .toEqual(['InputError', true]);
  }
});

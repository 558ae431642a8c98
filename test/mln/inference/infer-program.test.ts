import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { infer, load, loadProgram, parseRules } from '../../../src/index.js';
import { factsOf, fixture, folderOf, lacuna, listener } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';
import { cases, evidenceOf, nameOf, programOf } from '../../helpers/typed-programs.js';

const QUERY = { query: ['P0', 'P1', 'P2'], threads: 1 };

describe('infer', () => {
  it.each([
    [{ method: 'exact' }, 1e-9, {}],
    [{ method: 'gibbs', samples: 4000 }, 0.02, {}],
    [{ method: 'mcsat', samples: 8000 }, 0.02, {}],
    [{ method: 'gibbs', engine: 'junction-tree', samples: 4000 }, 0.02, { hardShare: 0 }],
    [{ method: 'lifted' }, 1e-9, { variables: 2, plain: true }],
  ])('with %o has the marginals of enumeration', async (options, tolerance, shape) => {
    for (const { program, evidence, open, marginal } of cases(20, shape)) {
      const { atoms } = await infer(evidence, program, { ...QUERY, ...options });
      expect(atoms.map(nameOf)).toEqual(open);
      for (const atom of atoms) expect(Math.abs(atom.probability - marginal(nameOf(atom)))).toBeLessThan(tolerance);
    }
  });

  it.each([{}, { method: 'walksat' }, { engine: 'junction-tree' }])(
    'with %o finds a world of the least cost',
    async (options) => {
      let reduced = 0;
      for (const { program, evidence, open, worlds } of [...cases(25), ...cases(15, { plain: true }, 0)]) {
        const { cost, hardViolations, atoms, reason } = await infer(evidence, program, {
          ...QUERY,
          ...options,
          flips: 3000,
        });
        const found = worlds.find(
          ({ world }) => String(open.filter((atom) => world.has(atom))) === String(atoms.map(nameOf)),
        );
        const least = Math.min(...worlds.map((own) => own.cost));
        expect([cost, found?.cost, hardViolations]).toEqual([expect.closeTo(least, 6), expect.closeTo(least, 6), 0]);
        if (reason.includes('shrunk')) reduced++;
      }
      expect(reduced).toBeGreaterThan(0);
    },
  );

  it.each([
    ['unit', { 'Heads(20)': 0.7311 }],
    ['hard-or', { 'Rain(Mon)': 2 / 3, 'Snow(Mon)': 2 / 3 }],
    ['split-weight', { 'A(T)': 0.7311, 'B(T)': 0.6468 }],
    ['one-of', { 'LivesIn(Ann,Oslo)': 0.5761, 'LivesIn(Ann,Lima)': 0.2119 }],
  ])('gets %s.mln right by every method', async (name, expected) => {
    for (const options of [{}, { method: 'gibbs' }, { method: 'mcsat' }, { engine: 'junction-tree' }]) {
      const { atoms } = await infer(evidenceOf(), await loadProgram(fixture(`mln/${name}.mln`)), {
        task: 'marginal',
        threads: 1,
        samples: 5000,
        ...options,
      });
      for (const [atom, probability] of Object.entries(expected))
        expect(Math.abs(atoms.find((own) => nameOf(own) === atom).probability - probability)).toBeLessThan(0.02);
    }
  });

  it('names hard formulas that cannot all hold', () => {
    const result = lacuna('infer', '--rules', fixture('mln/contradiction.mln'), '--out', join(folderOf(), 'r.db'));
    expect(result).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/cannot all hold: line 3: On\(x\), line 4: !On\(x\)/),
    });
  });

  it("takes Alchemy's flags, soft and unknown evidence, a query file, and skips undeclared predicates", () => {
    const folder = folderOf({
      'p.mln': '*A(t)\r\nB(t)\r\n/* x */ A(x) => B(x).',
      'e.db': '\uFEFF0.8 A(X-1)\n?A(Y)\nZ(Y)',
      'q.db': 'A(x) // all',
    });
    const [i, e, q, r] = ['p.mln', 'e.db', 'q.db', 'result'].map((name) => join(folder, name));
    expect(lacuna('infer', '-i', i, '-e', e, '-q', q, '-r', r, '--task', 'marginal').stderr).toContain(
      'Skipped 1 atom',
    );
    // A is true in one of the three worlds that remain, and soft evidence weighs that one by 4.
    expect(readFileSync(r, 'utf8')).toBe('A(X-1) 0.6667\nA(Y) 0.3333\n');
  });

  it('gives marginals for rules on a graph, and the same MAP world by the sparse engine as by grounding', async () => {
    const [graph, rules] = [await load(factsOf('a p a')), parseRules('1 p(x) => q(x)')];
    expect((await infer(graph, rules, { task: 'marginal' })).atoms).toMatchObject([
      { predicate: 'q', probability: expect.closeTo(0.7311, 4) },
    ]);
    const program = programOf('K(p, c)\nL(c, p)\nM(p)\n1 K(x, y) => L(y, x)\n2 L(Oslo, x) => M(x)\n0.5 !M(x)');
    const [sparse, ground] = await Promise.all(
      ['sparse', 'ground'].map((engine) => infer(evidenceOf('K(Al, Oslo)\nK(Bo, Rome)'), program, { engine })),
    );
    expect([sparse.cost, sparse.atoms]).toEqual([0.5, ground.atoms]);
  });

  it('warns when chains disagree, and gives the same result on any number of threads', async () => {
    const [program, progress] = [programOf('t = {1, ..., 20}\nA(t)\n9 A(x) <=> A(y)'), listener()];
    const [one, two] = await Promise.all(
      [1, 2].map((threads) =>
        infer(evidenceOf(), program, { method: 'gibbs', samples: 50, chains: 8, threads, progress }),
      ),
    );
    expect(progress.warnings[0]).toContain('The chains disagree');
    expect(two.atoms).toEqual(one.atoms);
  });

  it('refuses a formula that is too wide, and takes it with an i-bound', async () => {
    const pairs = range(7).flatMap((i) => range(i).map((j) => `!R(x${i}, x${j})`));
    const program = programOf(`t = {1, ..., 60}\nR(t, t)\n1e-12 ${pairs.join(' v ')}`);
    await expect(infer(evidenceOf(), program, { task: 'marginal' })).rejects.toThrow(
      /line 3: the formula !R\(x1, x0\).* too wide.*--i-bound/,
    );
    expect(await infer(evidenceOf(), program, { task: 'marginal', iBound: 2, samples: 1, chains: 1 })).toMatchObject({
      approximate: true,
      engine: 'junction-tree',
    });
  });
});

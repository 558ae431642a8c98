import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { eliminate } from '../../src/counting/elimination.js';
import { JoinGraph } from '../../src/counting/join-graph.js';
import { JunctionTree } from '../../src/counting/junction-tree.js';
import { programLines } from '../../src/formats/program-printer.js';
import { count, infer, load, loadProgram, parseRules } from '../../src/index.js';
import { CountingState } from '../../src/inference/counting-state.js';
import { bind } from '../../src/jobs/bound-program.js';
import { IntList } from '../../src/support/lists.js';
import { Random } from '../../src/support/random.js';
import {
  factsOf,
  fileOf,
  fixture,
  folderOf,
  itWithData,
  lacuna,
  listener,
  publicData,
} from '../helpers/environment.js';
import { forSeeds, range } from '../helpers/random-programs.js';
import { countsIn, enumerate, evidenceOf, nameOf, programOf, randomProgram } from '../helpers/typed-programs.js';

const QUERY = { query: ['P0', 'P1', 'P2'], threads: 1 };

/** Random programs with evidence, and their worlds. Those with no world are left out. */
function cases(seeds, options, evidenceShare = 0.2) {
  return range(seeds).flatMap((seed) => {
    const random = new Random(seed);
    const { program, constants, atoms } = randomProgram(random, options);
    const lines = atoms
      .filter((atom) => random.next() < evidenceShare && !(options?.plain && atom.includes(',')))
      .map((atom) => (random.next() < 0.5 ? `!${atom}` : atom));
    const open = atoms.filter((atom) => !lines.some((line) => line.endsWith(atom)));
    const exact = enumerate(program, constants, open, lines);
    return exact.worlds.length > 0 ? [{ program, evidence: evidenceOf(lines.join('\n')), open, ...exact }] : [];
  });
}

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

describe('count', () => {
  it('counts random clauses as brute force does, with dense tables and with sparse ones', () => {
    forSeeds(60, (random) => {
      const { program, constants, atoms } = randomProgram(random, {
        size: random.pick([3, 5]),
        arities: [1, 2, 2, 3],
        variables: 4,
      });
      const density = random.pick([0.01, 0.5]);
      const world = atoms.filter(() => random.next() < density);
      const expected = countsIn(program, constants, new Set(world)).map(({ satisfied, violated }) => ({
        satisfied: String(satisfied),
        violated: String(violated),
      }));
      expect(count(evidenceOf(world.join('\n')), program).formulas).toMatchObject(expected);
    });
  });

  it('counts whole formulas of every connective', () => {
    const program = programOf(`t = {A, B, C}\nP(t)\nR(t, t)
      R(x, y) => (P(x) <=> P(y))
      !(P(x) v R(x, y)) ^ x != y
      P(x) => EXIST y (R(x, y) ^ P(y))
      (EXIST y R(y, x)) ^ P(x)
      !(P(A) <=> R(x, x))`);
    forSeeds(20, (random) => {
      const world = [...'ABC']
        .flatMap((a) => [`P(${a})`, ...[...'ABC'].map((b) => `R(${a},${b})`)])
        .filter(() => random.next() < 0.5);
      const counted = count(evidenceOf(world.join('\n')), program).formulas.map(({ satisfied, violated }) => ({
        satisfied: Number(satisfied),
        violated: Number(violated),
      }));
      expect(counted).toEqual(countsIn(program, [...'ABC'], new Set(world)));
    });
    expect(programOf([...programLines(program)].join('')).formulas.map(({ formula }) => formula)).toEqual(
      program.formulas.map(({ formula }) => formula),
    );
  });

  it('stays exact past 2^53', () => {
    const program = programOf(
      `t = {1, ..., 1001}\nP(t)\n${range(7)
        .map((i) => `P(x${i})`)
        .join(' v ')}`,
    );
    expect(count(evidenceOf('P(1)\nP(2)'), program).formulas[0]).toMatchObject({
      violated: String(999n ** 7n),
      satisfied: String(1001n ** 7n - 999n ** 7n),
    });
  });

  it('has the log Z and the model counts of enumeration', () => {
    for (const { program, logPartition, worlds } of [
      ...cases(8, { size: 3, arities: [1, 2], variables: 2, plain: true }, 0),
      ...cases(10, { variables: 2, plain: true }, 0),
    ]) {
      const result = count(evidenceOf(), program, { partition: true, modelCounts: true });
      expect(result.logPartition).toBeCloseTo(logPartition, 9);
      const keyOf = ({ counts }) =>
        String(counts.filter((_, i) => !program.formulas[i].hard).map(({ satisfied }) => satisfied));
      const tally = worlds.reduce(
        (all, own) => ({ ...all, [keyOf(own)]: String(1 + Number(all[keyOf(own)] ?? 0)) }),
        {},
      );
      expect(Object.fromEntries(result.modelCounts.map((own) => [String(own.satisfied), own.worlds]))).toEqual(tally);
    }
    for (const { program, logPartition } of cases(10, {}, 0))
      expect(count(evidenceOf(), program, { partition: true }).logPartition).toBeCloseTo(logPartition, 9);
  });

  it('draws the polytope of two formulas, and says why a program cannot be lifted', () => {
    const svg = join(folderOf(), 'p.svg');
    lacuna(
      'count',
      '--rules',
      fileOf('p.mln', 't = {1, ..., 4}\nS(t)\nF(t, t)\nS(x) ^ F(x, y) => S(y)\nF(x, y)'),
      '--polytope',
      svg,
    );
    expect(readFileSync(svg, 'utf8')).toMatch(/^<svg[^]*aria-label="hull"[^]*<circle/);
    const transitive = programOf('t = {1, ..., 9}\nF(t, t)\n1 F(x, y) ^ F(y, z) => F(x, z)');
    expect(() => count(evidenceOf(), transitive, { partition: true })).toThrow(/line 3: .*has more than two variables/);
  });
});

describe('junction trees', () => {
  const stateOf = (program, lines, random, bound) =>
    new CountingState(bind(program, evidenceOf(lines).atoms, () => true).mln, bound, () => random.next() < 0.5);

  it('keep the counts of a fresh tree through flips along a long chain', () => {
    const program = programOf(
      `t = {1, ..., 3}\nR(t, t)\nS(t, t)\n1 ${range(10)
        .map((i) => `${i % 3 ? '!R' : 'S'}(x${i}, x${i + 1})`)
        .join(' v ')}`,
    );
    forSeeds(5, (random) => {
      const state = stateOf(program, '', random);
      for (let i = 0; i < 40; i++) state.flip(random.below(18));
      expect(state.falseCounts()).toEqual(
        new CountingState(state.mln, Infinity, (id) => state.values[id] === 1).falseCounts(),
      );
    });
  });

  it('sample false groundings uniformly, without those that evidence falsifies', () => {
    const program = programOf('t = {1, ..., 4}\nA(t, t)\nB(t, t)\nC(t, t)\n1 A(x, y) v B(y, z) v C(z, u)');
    const state = stateOf(program, '!A(1, 2)\n!B(2, 3)\n!C(3, 4)', new Random(3));
    const [random, atoms, tally] = [new Random(1), new IntList(), new Map()];
    const cells = state.repairable;
    for (let i = 0; i < 400 * cells; i++) {
      state.sampleViolated(random, atoms);
      tally.set(atoms.view().join(), 1 + (tally.get(atoms.view().join()) ?? 0));
    }
    expect([tally.size, tally.has(''), state.falseCounts()[0]]).toEqual([cells, false, cells + 1]);
    const chiSquared = [...tally.values()].reduce((sum, seen) => sum + (seen - 400) ** 2 / 400, 0);
    expect(chiSquared).toBeLessThan(cells + 4 * Math.sqrt(2 * cells));
  });

  it('are matched by a join graph once its i-bound covers the width, and nearly so below', () => {
    const program = programOf('t = {1, ..., 12}\nA(t, t)\nB(t, t)\nC(t, t)\n1 !A(x, y) v !B(y, z) v C(z, u) v A(u, x)');
    const { mln } = stateOf(program, '', new Random(1));
    const plan = eliminate(mln.clauses[0]);
    forSeeds(10, (random) => {
      const tables = range(4).map(() => Uint8Array.from(range(144), () => Number(random.next() < 0.5)));
      const exact = new JunctionTree(plan, tables);
      const [wide, narrow] = [3, 2].map((bound) => new JoinGraph(plan, tables, bound));
      expect([wide.count, wide.peek[1](7, 1)]).toEqual([
        expect.closeTo(exact.count, 6),
        expect.closeTo(exact.peek[1](7, 1), 6),
      ]);
      expect(Math.abs(narrow.count / exact.count - 1)).toBeLessThan(0.03);
    });
  });
});

describe('programs', () => {
  it.each([
    ['1 P(f(x))', /a function is not supported/],
    ['t MotherOf(t)', /function declaration is not supported/],
    ['1 P(x) v x > 3', /numeric comparison is not supported/],
    ['P(x) :- P(y)', /Datalog rule/],
    ['1 EXIST x FORALL y P(x) v P(y)', /universal quantifier inside an existential/],
    ['1 Q(x)', /Q is not declared/],
    ['1 P(x) &', /expected the end of the formula/],
  ])('refuse %s by name, with its line', (text, message) => {
    expect(() => count(evidenceOf('P(A)'), programOf(`P(t)\n${text}`))).toThrow(
      expect.objectContaining({ line: 2, message: expect.stringMatching(message) }),
    );
  });

  itWithData('under data/mln all parse and bind unedited', async () => {
    const files = readdirSync(publicData('mln'), { recursive: true }).filter((name) => /(\.mln|\/rules)$/.test(name));
    expect(files.length).toBeGreaterThan(15);
    for (const file of files) {
      const program = await loadProgram(publicData(`mln/${file}`));
      expect(count(evidenceOf(), program).formulas.length, file).toBeGreaterThan(1);
    }
  });
});

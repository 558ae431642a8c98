import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { programLines } from '../../src/formats/programs/program-printer.js';
import { count } from '../../src/index.js';
import { fileOf, folderOf, lacuna } from '../helpers/environment.js';
import { forSeeds, range } from '../helpers/random-programs.js';
import { cases, countsIn, evidenceOf, programOf, randomProgram } from '../helpers/typed-programs.js';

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

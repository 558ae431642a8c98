import { describe, expect, it } from 'vitest';
import { eliminate } from '../../../src/mln/counting/elimination.js';
import { JoinGraph } from '../../../src/mln/counting/join-graph.js';
import { JunctionTree } from '../../../src/mln/counting/junction-tree.js';
import { CountingState } from '../../../src/mln/inference/counting-state.js';
import { bind } from '../../../src/mln/language/bound-program.js';
import { IntList } from '../../../src/support/lists.js';
import { Random } from '../../../src/support/random.js';
import { forSeeds, range } from '../../helpers/random-programs.js';
import { evidenceOf, programOf } from '../../helpers/typed-programs.js';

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

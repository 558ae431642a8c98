// The contract of `SearchState`, which every implementation must meet.
import { describe, expect, it } from 'vitest';
import { World } from '../../src/graph/world.js';
import { HARD_WEIGHT } from '../../src/inference/search-state.js';
import { SparseState } from '../../src/inference/sparse-state.js';
import { IntList } from '../../src/support/lists.js';
import { allAtoms, forSeeds, randomClause, randomGraph, range, recount, violated } from '../helpers/random-programs.js';

const [ENTITIES, RELATIONS] = [4, 3];
const isOpen = (_head, relation) => relation !== 0;

const IMPLEMENTATIONS = {
  sparse(graph, clauses) {
    const world = new World(graph);
    const state = new SparseState({ world, clauses, isOpen, maxFactsPerRelation: Infinity, maxBytes: Infinity });
    return { state, idOf: (atom) => world.overlay.atom(...atom) };
  },
};

describe.each(Object.entries(IMPLEMENTATIONS))('the %s state', (_name, create) => {
  function walk(random, check) {
    const { graph, facts } = randomGraph(random, ENTITIES, RELATIONS, 0.25);
    const clauses = range(4).map(() => randomClause(random, ENTITIES, RELATIONS));
    const { state, idOf } = create(graph, clauses);
    const truth = new Set(facts.map(String));
    const isTrue = (...atom) => truth.has(String(atom));
    const free = allAtoms(ENTITIES, RELATIONS).filter((atom) => isOpen(...atom) && !isTrue(...atom));
    for (let i = 0; i < 25; i++) {
      const atom = random.pick(free);
      const before = recount(clauses, ENTITIES, isTrue);
      const predicted = state.flipCost(idOf(atom));
      state.flip(idOf(atom));
      if (!truth.delete(String(atom))) truth.add(String(atom));
      check({ state, idOf, clauses, isTrue, free, before, predicted });
    }
  }

  it('has the cost of a recount after every flip, and foretells it', () => {
    forSeeds(150, (random) =>
      walk(random, ({ state, clauses, isTrue, before, predicted }) => {
        const after = recount(clauses, ENTITIES, isTrue);
        expect({ cost: state.cost, hardViolations: state.hardViolations }).toEqual(after);
        const change = after.cost - before.cost + HARD_WEIGHT * (after.hardViolations - before.hardViolations);
        expect(predicted).toBeCloseTo(change, 4);
      }),
    );
  });

  it('offers exactly the violated groundings that have a free atom', () => {
    forSeeds(100, (random) =>
      walk(random, ({ state, idOf, clauses, isTrue, free }) => {
        const ids = new Map(free.map((atom) => [String(atom), idOf(atom)]));
        const expected = clauses.flatMap((clause) =>
          violated(clause, ENTITIES, isTrue).map((slots) => {
            const own = [...clause.body, ...clause.head].map((a) =>
              ids.get(`${slots[a.head]},${a.relation},${slots[a.tail]}`),
            );
            return [...new Set(own)]
              .filter((id) => id !== undefined)
              .sort()
              .join();
          }),
        );
        const atoms = new IntList();
        const offered = range(state.repairable).map((turn) => {
          state.sampleViolated(random, atoms, turn);
          return [...atoms.view()].sort().join();
        });
        expect(offered.sort()).toEqual(expected.filter(Boolean).sort());
      }),
    );
  });
});

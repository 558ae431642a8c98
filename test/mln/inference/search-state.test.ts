// The contract of `SearchState`, which every implementation must meet.
import { describe, expect, it } from 'vitest';
import { World } from '../../../src/graph/world.js';
import { compile, stateOf } from '../../../src/mln/inference/engines.js';
import { TiedBlocks } from '../../../src/mln/inference/tied-blocks.js';
import { EQUALS } from '../../../src/rules/clause.js';
import { HARD_WEIGHT } from '../../../src/search/constants.js';
import { SparseState } from '../../../src/search/sparse/sparse-state.js';
import { IntList } from '../../../src/support/lists.js';
import {
  allAtoms,
  forSeeds,
  randomClause,
  randomGraph,
  range,
  recount,
  violated,
} from '../../helpers/random-programs.js';

const [ENTITIES, RELATIONS] = [4, 3];
const isOpen = (_head, relation) => relation !== 0;

/** The same problem as a program. A rule's `distinct` becomes equalities. */
function programState(engine, graph, clauses) {
  const domain = range(ENTITIES).map(String);
  const predicates = range(RELATIONS).map((p) => {
    const listed = new Map();
    graph.facts(p).forEach((head, _relation, tail) => listed.set(head * ENTITIES + tail, 1));
    return {
      name: `R${p}`,
      domains: [domain, domain],
      exactlyOne: [],
      offset: p * ENTITIES ** 2,
      size: ENTITIES ** 2,
      open: isOpen(0, p),
      listed,
    };
  });
  const general = clauses.map(({ body, head, variableCount, constants, distinct }, feature) => {
    const slots = range(variableCount + constants.length);
    const same = distinct ? slots.flatMap((a) => range(a).map((b) => ({ relation: EQUALS, head: a, tail: b }))) : [];
    const term = (slot) => (slot < variableCount ? slot : ~constants[slot - variableCount]);
    const literals = [...body, ...head, ...same].map((atom, i) => ({
      predicate: atom.relation,
      terms: [term(atom.head), term(atom.tail)],
      positive: i >= body.length,
    }));
    // The last literal is always false. It makes the clause range over every variable, used or not.
    for (const own of range(variableCount)) literals.push({ predicate: EQUALS, terms: [own, own], positive: false });
    return { literals, domains: range(variableCount).map(() => domain), universals: variableCount, feature, share: 1 };
  });
  const state = stateOf(compile({ predicates, clauses: general, features: clauses }, { engine }, Infinity));
  return { state, idOf: ([head, relation, tail]) => state.ids.indexOf((relation * ENTITIES + head) * ENTITIES + tail) };
}

const IMPLEMENTATIONS = {
  ground: (graph, clauses) => programState('ground', graph, clauses),
  'junction-tree': (graph, clauses) => programState('junction-tree', graph, clauses),
  sparse(graph, clauses) {
    const world = new World(graph);
    const state = new SparseState({ world, clauses, isOpen, maxFactsPerRelation: Infinity, maxBytes: Infinity });
    return { state, idOf: (atom) => world.overlay.atom(...atom) };
  },
};

describe.each(Object.entries(IMPLEMENTATIONS))('the %s state', (name, create) => {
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
      // An atom that is in no clause may have no id.
      const predicted = idOf(atom) < 0 ? 0 : state.flipCost(idOf(atom));
      if (idOf(atom) >= 0) state.flip(idOf(atom));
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
        // A ground network merges equal groundings, and a junction tree only samples them.
        if (name === 'sparse') expect(offered.sort()).toEqual(expected.filter(Boolean).sort());
        else if (name === 'ground') expect(new Set(offered)).toEqual(new Set(expected.filter(Boolean)));
        else
          expect([offered.length, offered.filter((own) => !own || !expected.includes(own))]).toEqual([
            expected.filter(Boolean).length,
            [],
          ]);
      }),
    );
  });
});

it('foretells the soft cost of flipping a block of atoms at once, between worlds that keep the hard clauses', () => {
  let compared = 0;
  forSeeds(100, (random) => {
    const { graph } = randomGraph(random, ENTITIES, RELATIONS, 0.25);
    const clauses = range(4).map(() => randomClause(random, ENTITIES, RELATIONS));
    const { state } = programState('ground', graph, clauses);
    const blocks = new TiedBlocks(state, Infinity);
    for (let i = 0; i < 5; i++) {
      const flips = range(state.ids.length).filter(() => random.next() < 0.3);
      const [foretold, broken] = [state.cost + blocks.costOf(flips), state.hardViolations];
      for (const atom of flips) state.flip(atom);
      if (broken + state.hardViolations > 0) continue;
      expect(foretold).toBeCloseTo(state.cost, 6);
      compared++;
    }
  });
  expect(compared).toBeGreaterThan(200);
});

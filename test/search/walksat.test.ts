import loadHighs from 'highs';
import { expect, it } from 'vitest';
import { World } from '../../src/graph/world.js';
import { EQUALS } from '../../src/rules/clause.js';
import { SparseState } from '../../src/search/sparse/sparse-state.js';
import { walkSat } from '../../src/search/walksat.js';
import { forSeeds, groundings, holds, randomClause, randomGraph, range, recount } from '../helpers/random-programs.js';

const highs = await loadHighs();
const [ENTITIES, RELATIONS] = [4, 3];
const HARD = 10_000;

/** Weighted MaxSAT as an integer program, with one slack variable for each grounding. */
function exactCost(graph, clauses) {
  const [terms, constraints, variables] = [['0 zero'], ['zero = 0'], new Set()];
  const isEvidence = (...atom) => graph.has(...atom);
  for (const clause of clauses) {
    for (const slots of groundings(clause, ENTITIES)) {
      const isFixed = (atom) => atom.relation === EQUALS || holds(atom, slots, isEvidence);
      if (clause.head.some((atom) => holds(atom, slots, isEvidence))) continue;
      if (clause.body.some((atom) => isFixed(atom) && !holds(atom, slots, isEvidence))) continue;
      const names = (atoms) => [
        ...new Set(atoms.filter((a) => !isFixed(a)).map((a) => `x${a.relation}_${slots[a.head]}_${slots[a.tail]}`)),
      ];
      const [body, head] = [names(clause.body), names(clause.head)];
      if (body.some((name) => head.includes(name))) continue;
      const slack = `s${terms.length}`;
      terms.push(`${Math.min(HARD, clause.weight)} ${slack}`);
      constraints.push(
        `${[slack, ...head].join(' + ')}${body.map((name) => ` - ${name}`).join('')} >= ${1 - body.length}`,
      );
      for (const name of [slack, ...body, ...head]) variables.add(name);
    }
  }
  const program = ['Minimize', terms.join(' + '), 'Subject To', ...constraints, 'Binary', ...variables, 'End'];
  return highs.solve(program.join('\n'), { mip_rel_gap: 0 }).ObjectiveValue;
}

it('reaches the cost of an exact solver on small problems', () => {
  let improved = 0;
  forSeeds(60, (random) => {
    const { graph } = randomGraph(random, ENTITIES, RELATIONS, 0.2);
    const clauses = range(6).map(() => randomClause(random, ENTITIES, RELATIONS));
    const world = new World(graph);
    const state = new SparseState({
      world,
      clauses,
      isOpen: () => true,
      maxFactsPerRelation: Infinity,
      maxBytes: Infinity,
    });
    const start = state.cost;
    walkSat(state, { flips: 5000, work: Infinity, noise: 0.1, restarts: 1 }, random);
    const { cost, hardViolations } = recount(clauses, ENTITIES, (...atom) => world.isTrue(...atom));
    expect(cost + HARD * hardViolations).toBeCloseTo(exactCost(graph, clauses), 4);
    if (cost < start) improved++;
  });
  expect(improved).toBeGreaterThan(20);
});

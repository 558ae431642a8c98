// Small random graphs and clauses, and the naive twin of everything that counts groundings.
import fc from 'fast-check';
import { FactList } from '../../src/graph/fact-list.js';
import { Graph } from '../../src/graph/graph.js';
import { EQUALS } from '../../src/rules/clause.js';
import { Random } from '../../src/support/random.js';

/** Runs a check on many random streams, the same ones every time. */
export function forSeeds(numRuns, check) {
  fc.assert(
    fc.property(fc.noShrink(fc.nat()), (seed) => void check(new Random(seed))),
    { seed: 1, numRuns },
  );
}

export const range = (length) => Array.from({ length }, (_, i) => i);

/** Every list of `length` numbers below `bound`. */
export function tuples(bound, length) {
  return length === 0 ? [[]] : tuples(bound, length - 1).flatMap((rest) => range(bound).map((i) => [...rest, i]));
}

export function allAtoms(entities, relations) {
  return range(relations).flatMap((relation) => tuples(entities, 2).map(([head, tail]) => [head, relation, tail]));
}

export function graphOf(facts, entities, relations) {
  return Graph.of(new FactList(Int32Array.from(facts.flat())), entities, relations);
}

export function randomGraph(random, entities, relations, density) {
  const facts = allAtoms(entities, relations).filter(() => random.next() < density);
  return { facts, graph: graphOf(facts, entities, relations) };
}

/** Repeated variables, a relation used twice, self-loops, constants, equalities, and any number of head atoms. */
export function randomClause(random, entities, relations, hardShare = 0.15) {
  const variableCount = 1 + random.below(3);
  const constants = random.next() < 0.3 ? [random.below(entities)] : [];
  const slot = () => random.below(variableCount + constants.length);
  const atom = () => ({ relation: random.next() < 0.1 ? EQUALS : random.below(relations), head: slot(), tail: slot() });
  return {
    body: range(1 + random.below(3)).map(atom),
    head: range(random.below(3)).map(atom),
    variableCount,
    constants,
    distinct: random.next() < 0.2,
    weight: random.next() < hardShare ? Infinity : (1 + random.below(8)) / 4,
  };
}

export function groundings(clause, entities) {
  return tuples(entities, clause.variableCount)
    .map((variables) => [...variables, ...clause.constants])
    .filter((slots) => !clause.distinct || new Set(slots).size === slots.length);
}

export function holds({ relation, head, tail }, slots, isTrue) {
  return relation === EQUALS ? slots[head] === slots[tail] : isTrue(slots[head], relation, slots[tail]);
}

export function violated(clause, entities, isTrue) {
  return groundings(clause, entities).filter(
    (slots) =>
      clause.body.every((atom) => holds(atom, slots, isTrue)) &&
      !clause.head.some((atom) => holds(atom, slots, isTrue)),
  );
}

export function recount(clauses, entities, isTrue) {
  const total = { cost: 0, hardViolations: 0 };
  for (const clause of clauses) {
    const count = violated(clause, entities, isTrue).length;
    if (clause.weight === Infinity) total.hardViolations += count;
    else total.cost += clause.weight * count;
  }
  return total;
}

export const slotAtom = (relation, head, tail) => ({ relation, head, tail });

/** 1(x,a) ^ 2(a,y) => 0(x,y) */
export const CHAIN = {
  head: [slotAtom(0, 0, 1)],
  body: [slotAtom(1, 0, 2), slotAtom(2, 2, 1)],
  variableCount: 3,
  constants: [],
  distinct: false,
};

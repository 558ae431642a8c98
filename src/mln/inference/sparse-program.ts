// A typed program as the sparse engine sees it: constants become entities, and predicates relations.
import { Dictionary } from '../../graph/dictionary.js';
import { FactList } from '../../graph/fact-list.js';
import { Graph } from '../../graph/graph.js';
import { World } from '../../graph/world.js';
import { EQUALS, type SlotAtom } from '../../rules/clause.js';
import type { SparseProblem } from '../../search/sparse/sparse-state.js';
import { argumentsOf, clauseWeights, type Literal, type Mln, Truth, truthOf } from '../language/mln.js';

/** The planner must have found the program suitable. `trueIds` lists the atoms that the search has made true. */
export function sparseProblemOf(mln: Mln, maxBytes: number): { problem: SparseProblem; trueIds: () => number[] } {
  const { predicates } = mln;
  const names = new Dictionary();
  const domains = new Set([...predicates, ...mln.clauses].flatMap((own) => own.domains));
  const positions = new Map(
    Array.from(domains, (domain) => [domain, new Map(domain.map((name, i) => [names.intern(name), i]))]),
  );
  const facts = new FactList();
  predicates.forEach((predicate, relation) => {
    for (const [index, truth] of predicate.domains.length <= 2 ? predicate.listed : []) {
      const args = argumentsOf(predicate, index).map((value, i) => names.find(predicate.domains[i][value]));
      if (truth === Truth.True && args.length > 0) facts.add(args[0], relation, args[args.length - 1]);
    }
  });
  const indexOfFact = (head: number, relation: number, tail: number): number =>
    predicates[relation].domains.reduce(
      (index, domain, i) => index * domain.length + (positions.get(domain)?.get(i === 0 ? head : tail) ?? 0),
      0,
    );

  const weights = clauseWeights(mln);
  const clauses = mln.clauses.map((clause, i) => {
    const constants: number[] = [];
    const atomOf = ({ predicate, terms }: Literal): SlotAtom => {
      const slots = terms.map((term, at) => {
        if (term >= 0) return term;
        const domain = predicate === EQUALS ? clause.domains[terms[1 - at]] : predicates[predicate].domains[at];
        return clause.universals + constants.push(names.find(domain[~term])) - 1;
      });
      return { relation: predicate, head: slots[0], tail: slots[slots.length - 1] };
    };
    const [body, head] = [false, true].map((sign) =>
      clause.literals.filter(({ positive }) => positive === sign).map(atomOf),
    );
    return { body, head, variableCount: clause.universals, constants, distinct: false, weight: weights[i] };
  });
  const world = new World(Graph.of(facts, names.size, predicates.length));
  const isOpen = (head: number, relation: number, tail: number): boolean =>
    truthOf(predicates[relation], indexOfFact(head, relation, tail)) === Truth.Unknown;
  const trueIds = (): number[] => {
    const ids: number[] = [];
    world
      .inferred()
      .forEach((head, relation, tail) => ids.push(predicates[relation].offset + indexOfFact(head, relation, tail)));
    return ids;
  };
  return { problem: { world, clauses, isOpen, maxFactsPerRelation: Infinity, maxBytes }, trueIds };
}

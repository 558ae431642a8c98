import { backward, type Directed, forward } from '../graph/direction.js';
import { type FactIds, FactList } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import { World } from '../graph/world.js';
import { EQUALS } from '../rules/clause.js';
import { Violations } from '../search/sparse/violations.js';
import type { CalibratedRanker } from './calibrated-ranker.js';
import type { ProbableFacts } from './probable-facts.js';
import type { Derivation } from './constraints/closure.js';
import type { Constraints } from './constraints/constraints.js';

/** The absent facts that may be offered, with the model's probability of each. */
export interface CandidatePool {
  candidates: FactList;
  probabilities: Float64Array;
  /** For those that a soft rule concludes from the evidence. */
  grounds: FactMap<Derivation>;
  /** For those that the search found: their best rule, as `Candidates` numbers it. */
  rules: FactMap<number[]>;
  passedOver: number;
}

/** Joins what the search found with what the soft rules conclude. `evidence` holds all that is recorded or entailed. */
export async function poolOf(
  applied: CalibratedRanker,
  found: ProbableFacts,
  constraints: Constraints,
  evidence: Graph,
  isOffered: (...fact: FactIds) => boolean,
): Promise<CandidatePool> {
  const [grounds, rules, candidates] = [new FactMap<Derivation>(), new FactMap<number[]>(), new FactList()];
  const violations = new Violations(new World(evidence), constraints.soft);
  constraints.soft.forEach((clause, index) => {
    const heads = clause.head.filter(({ relation }) => relation !== EQUALS);
    if (heads.length === 0) return;
    violations.all(index, (slots) => {
      for (const { head, relation, tail } of heads) {
        const fact: FactIds = [slots[head], relation, slots[tail]];
        if (grounds.get(...fact) || !isOffered(...fact)) continue;
        grounds.set(...fact, { clause: index, slots: slots.slice() });
        candidates.add(...fact);
      }
    });
  });
  const probabilities = candidates.size > 0 ? [...(await applied.probabilities(candidates))] : [];
  const hierarchies = constraints.hierarchies(evidence);
  const { typeRelation } = applied;
  // A class is no candidate for the relations of its members.
  const isStrayClass = (entity: number, directed: Directed): boolean =>
    typeRelation >= 0 &&
    evidence.group(entity, backward(typeRelation)) >= 0 &&
    evidence.group(entity, directed) < 0 &&
    !hasClasses(evidence, typeRelation, directed, withClasses);
  const withClasses = new Map<Directed, boolean>();
  found.found.forEach(({ head, relation, tail, probability, rule }) => {
    rules.set(head, relation, tail, rule);
    if (evidence.has(head, relation, tail) || grounds.get(head, relation, tail) || !isOffered(head, relation, tail))
      return;
    if (hierarchies.has(relation) && evidence.has(tail, relation, head)) return;
    if (isStrayClass(head, forward(relation)) || isStrayClass(tail, backward(relation))) return;
    candidates.add(head, relation, tail);
    probabilities.push(probability);
  });
  return { candidates, probabilities: Float64Array.from(probabilities), grounds, rules, passedOver: found.passedOver };
}

function hasClasses(graph: Graph, typeRelation: number, directed: Directed, known: Map<Directed, boolean>): boolean {
  const has =
    known.get(directed) ??
    graph.groupsOf(backward(typeRelation)).some((group) => graph.group(graph.sourceOf(group), directed) >= 0);
  known.set(directed, has);
  return has;
}

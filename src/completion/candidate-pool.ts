// The absent facts that may be offered: what the search found, what was set aside for its confidence, and what the user's soft rules conclude.
import { backward, type Directed, forward } from '../graph/direction.js';
import { type FactIds, FactList } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import { EQUALS } from '../rules/clause.js';
import type { CalibratedRanker, ScoredFact } from './calibrated-ranker.js';
import { lowerCrowded } from './calibration/released.js';
import type { Constraints } from './constraints/constraints.js';
import type { Grounding } from '../search/constraints/evaluator.js';
import { slotModelOf } from '../graph/slot-model.js';

export interface Candidate extends ScoredFact {
  /** For one that a soft rule concludes from the evidence. */
  ground?: Grounding;
}

/** `evidence` holds all that is recorded or entailed. */
export async function poolOf(
  ranker: CalibratedRanker,
  found: ScoredFact[],
  constraints: Constraints,
  evidence: Graph,
  isOffered: (fact: FactIds) => boolean,
): Promise<Candidate[]> {
  const [concluded, pool, facts] = [new FactMap<Candidate>(), [] as Candidate[], new FactList()];
  constraints.evaluator(evidence, constraints.soft).forEachBreach((constraint, slots) => {
    for (const { head, relation, tail } of constraint.head) {
      const fact: FactIds = [slots[head], relation, slots[tail]];
      if (relation === EQUALS || concluded.get(...fact) || !isOffered(fact)) continue;
      pool.push({ fact, prior: 0, ranker, ground: { constraint, slots: slots.slice() } });
      concluded.set(...fact, pool[pool.length - 1]);
      facts.add(...fact);
    }
  });
  if (facts.size > 0) (await ranker.probabilities(facts)).forEach((prior, i) => (pool[i].prior = prior));

  const [hierarchies, { typeRelation }] = [constraints.hierarchies(evidence), ranker];
  const classes =
    typeRelation < 0 ? [] : Array.from(evidence.groupsOf(backward(typeRelation)), (group) => evidence.sourceOf(group));
  const takesClasses = new Map<Directed, boolean>();
  // A class is no candidate for the relations of its members.
  const isStrayClass = (entity: number, directed: Directed): boolean => {
    if (typeRelation < 0 || evidence.group(entity, backward(typeRelation)) < 0) return false;
    takesClasses.set(directed, takesClasses.get(directed) ?? classes.some((own) => evidence.group(own, directed) >= 0));
    return !takesClasses.get(directed);
  };
  const { setAside } = ranker.dataset.content;
  const listed = await ranker.scoreAll(new FactList(Int32Array.from(ranker.setAside().flat())));
  const others = found.filter(
    ({ fact }) => setAside.size === 0 || setAside.of(ranker.names.fact(...fact)) === undefined,
  );
  for (const own of [...others, ...listed]) {
    const [head, relation, tail] = own.fact;
    const twin = concluded.get(head, relation, tail);
    if (twin) Object.assign(twin, own);
    if (twin || evidence.has(head, relation, tail) || !isOffered(own.fact)) continue;
    if (hierarchies.has(relation) && evidence.has(tail, relation, head)) continue;
    if (!isStrayClass(head, forward(relation)) && !isStrayClass(tail, backward(relation))) pool.push(own);
  }
  if (ranker.calibration.version === 2)
    lowerCrowded(pool, (relation) => ranker.partOf(relation), slotModelOf(ranker.evidence, typeRelation, false));
  return pool;
}

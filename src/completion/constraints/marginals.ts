// The probabilities of candidates under soft checks and limits. Candidates are independent but for the slots that they share.
import { type Directed, isBackward, relationOf } from '../../graph/direction.js';
import type { FactList } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import { groupBy } from '../../support/lists.js';

/** The probability that a fact keeps, when it breaks a constraint of this weight. */
export function penalised(probability: number, weight: number): number {
  const kept = probability * Math.exp(-weight);
  return kept / (kept + 1 - probability);
}

/**
 * `breaches` holds the weight of the constraint that each candidate breaks, or 0. Where a slot has room for fewer answers
 * than its candidates add up to, they share it. Where it has room for one, what a ruled-out rival loses goes to the others.
 */
export function marginalsUnder(
  candidates: FactList,
  priors: Float64Array,
  breaches: Float64Array,
  limits: { directed: Directed; most: number }[],
  evidence: Graph,
): Float64Array {
  const marginals = priors.map((prior, i) => (breaches[i] > 0 ? penalised(prior, breaches[i]) : prior));
  const byRelation = groupBy(priors.keys(), (i) => candidates.relation(i));
  const [highest, lowest] = [marginals.slice(), priors.map(() => 1)];
  for (const { directed, most } of limits) {
    const slots = groupBy(byRelation.get(relationOf(directed)) ?? [], (i) =>
      isBackward(directed) ? candidates.tail(i) : candidates.head(i),
    );
    for (const [source, rivals] of slots) {
      const room = most - evidence.fanOut(source, directed);
      if (room <= 0 || rivals.length < 2) continue;
      const sum = (of: (i: number) => number): number => rivals.reduce((all, i) => all + of(i), 0);
      const total = sum((i) => priors[i]);
      // The slot is filled with at most this probability, so something is always left for "none of these".
      const filled = Math.min(total, room * (1 - rivals.reduce((none, i) => none * (1 - priors[i]), 1)));
      const weightOf = (i: number): number => (priors[i] / total) * filled * Math.exp(-breaches[i]);
      const scale = room === 1 ? 1 / (sum(weightOf) + 1 - filled) : 1;
      for (const i of rivals) {
        highest[i] = Math.max(highest[i], weightOf(i) * scale);
        lowest[i] = Math.min(lowest[i], weightOf(i) * scale);
      }
    }
  }
  return highest.map((value, i) => Math.min(value, lowest[i]));
}

// The probabilities of candidates under soft checks and limits. Candidates are independent but for the slots that they share.
import { type Directed, isBackward, relationOf } from '../../graph/direction.js';
import type { FactList } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import { groupBy } from '../../support/lists.js';
import { SURELY_FILLED } from '../constants.js';

export interface Limit {
  directed: Directed;
  most: number;
  /** The highest probability that the relation gives. What lies above it is doubt that the slot lacks anything. */
  ceiling: number;
}

/** The probability that a fact keeps, when it breaks a constraint of this weight. */
function penalised(probability: number, weight: number): number {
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
  limits: Limit[],
  evidence: Graph,
): Float64Array {
  const marginals = priors.map((prior, i) => (breaches[i] > 0 ? penalised(prior, breaches[i]) : prior));
  const byRelation = groupBy(priors.keys(), (i) => candidates.relation(i));
  const [highest, lowest] = [marginals.slice(), priors.map(() => 1)];
  for (const { directed, most, ceiling } of limits) {
    const slots = groupBy(byRelation.get(relationOf(directed)) ?? [], (i) =>
      isBackward(directed) ? candidates.tail(i) : candidates.head(i),
    );
    for (const [source, rivals] of slots) {
      const room = most - evidence.fanOut(source, directed);
      if (room <= 0 || rivals.length < 2) continue;
      const sum = (of: (i: number) => number): number => rivals.reduce((all, i) => all + of(i), 0);
      const total = sum((i) => priors[i]);
      const top = rivals.reduce((best, i) => Math.max(best, priors[i]), ceiling);
      // Rivals that claim more than there is share it by their odds, so that many weak ones cannot drown a strong one.
      const claimOf = (i: number): number => (total > room * top ? priors[i] / (1.001 - priors[i]) : priors[i]);
      const [filled, claims] = [Math.min(total / top, room * SURELY_FILLED), sum(claimOf)];
      const weightOf = (i: number): number => (claimOf(i) / claims) * filled * Math.exp(-breaches[i]);
      const scale = top / (room === 1 ? sum(weightOf) + 1 - filled : 1);
      const gains = room === 1 && rivals.some((i) => breaches[i] > 0);
      for (const i of rivals) {
        if (gains && breaches[i] === 0) highest[i] = Math.max(highest[i], weightOf(i) * scale);
        if (room === 1 || total > room * top) lowest[i] = Math.min(lowest[i], weightOf(i) * scale);
      }
    }
  }
  return highest.map((value, i) => Math.min(value, lowest[i]));
}

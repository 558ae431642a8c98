// The probabilities of candidates under soft checks and limits. Candidates are independent but for the slots that they share.
import type { FactIds } from '../../graph/fact-list.js';
import { groupBy } from '../../support/lists.js';
import { SURELY_FILLED } from '../constants.js';

/** An entity at this end of a fact, 0 or 2, has room for only so many more. */
export interface Limit {
  end: number;
  roomOf: (entity: number) => number;
}

/** The probability that a fact keeps, when it breaks a constraint of this weight. */
function penalised(probability: number, weight: number): number {
  const kept = probability * Math.exp(-weight);
  return kept / (kept + 1 - probability);
}

/**
 * `breaches` holds the weight of the constraint that each candidate breaks, or 0. Where a slot has room for fewer answers
 * than its candidates add up to, they share it. Where it has room for one, what a ruled-out rival loses goes to the others.
 * `ceiling` is the highest probability that the relation gives. What lies above it is doubt that the slot lacks anything.
 */
export function marginalsUnder(
  candidates: FactIds[],
  priors: number[],
  breaches: number[],
  limits: Limit[],
  ceiling: number,
): number[] {
  const highest = priors.map((prior, i) => (breaches[i] > 0 ? penalised(prior, breaches[i]) : prior));
  const lowest = priors.map(() => 1);
  for (const { end, roomOf } of limits) {
    for (const [source, rivals] of groupBy(priors.keys(), (i) => candidates[i][end])) {
      const room = rivals.length < 2 ? 0 : roomOf(source);
      if (room <= 0) continue;
      const sum = (of: (i: number) => number): number => rivals.reduce((all, i) => all + of(i), 0);
      const total = sum((i) => priors[i]);
      if (total === 0) continue;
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

// Rehearsal counts absent candidates from a sample, which in a large graph can miss a whole kind of them. The search has met
// them all, so it can tell when a relation has far more probable facts than it lacks.
import type { FactList } from '../../graph/fact-list.js';
import { countBelow, groupBy } from '../../support/lists.js';
import { CROWDING } from '../constants.js';
import { SlotState } from './evidence.js';
import type { Judge } from './judge.js';

/**
 * Of n candidates with about as good evidence or better, no more can be true than the relation lacks. Probabilities that
 * say otherwise are lowered in place. Candidates of empty slots are left out, since those slots show their own gaps.
 */
export function lowerCrowded(
  candidates: FactList,
  probabilities: Float64Array,
  judgeOf: (relation: number) => Pick<Judge, 'slots'>,
): void {
  for (const [relation, all] of groupBy(probabilities.keys(), (i) => candidates.relation(i))) {
    const { slots } = judgeOf(relation);
    const most = CROWDING.slack * (slots?.mostMissing ?? Infinity) + CROWDING.spare;
    if (!slots || all.length <= most) continue;
    const own = all.filter(
      (i) =>
        slots.stateOf(0, candidates.head(i)) !== SlotState.Empty &&
        slots.stateOf(1, candidates.tail(i)) !== SlotState.Empty,
    );
    const rising = Float64Array.from(own, (i) => probabilities[i]).sort();
    for (const i of own) {
      const asGood = own.length - countBelow(rising, CROWDING.alike * probabilities[i], false);
      probabilities[i] = Math.min(probabilities[i], most / asGood);
    }
  }
}

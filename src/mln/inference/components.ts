import { groupBy } from '../../support/lists.js';
import type { GroundState } from './ground-state.js';

/** The sets of atoms that the chosen ground clauses connect. */
export function componentsOf(
  { network, values, clauseCount }: GroundState,
  connects: (clause: number) => boolean,
): number[][] {
  const { starts, literals } = network;
  const parents = Int32Array.from(values.keys());
  const root = (atom: number): number => {
    while (parents[atom] !== atom) atom = parents[atom] = parents[parents[atom]];
    return atom;
  };
  for (let clause = 0; clause < clauseCount; clause++) {
    if (!connects(clause)) continue;
    for (let at = starts[clause] + 1; at < starts[clause + 1]; at++)
      parents[root(literals[at] >> 1)] = root(literals[at - 1] >> 1);
  }
  return [...groupBy(values.keys(), root).values()];
}

/** Parts that share no weighted clause are independent, and can be solved one by one. */
export function independentParts(state: GroundState): number[][] {
  return componentsOf(state, (clause) => state.weights[clause] !== 0 || state.hardness[clause] > 0);
}

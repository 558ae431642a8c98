import type { IntList } from '../support/lists.js';
import type { Random } from '../support/random.js';
import { HARD_WEIGHT } from './constants.js';

/**
 * A world under weighted clauses, as local search sees it. Atoms are dense ids of the implementation's choosing.
 * Every implementation passes the contract suite in `test/mln/inference/search-state.test.ts`.
 */
export interface SearchState {
  /** The summed weight of the violated soft groundings. */
  readonly cost: number;
  readonly hardViolations: number;
  /** Violated groundings that some flip could repair. */
  readonly repairable: number;
  /** Counted steps so far, for budgets. */
  readonly work: number;
  /**
   * Draws a repairable violated grounding and lists the atoms that may be flipped in it. The list may be empty. With `turn`,
   * a number below `repairable`, an implementation that stores its groundings gives that one, so a sweep meets each once.
   */
  sampleViolated(random: Random, atoms: IntList, turn?: number): void;
  /** From now on, draws prefer the groundings that later flips break, while there are any. */
  focus?(): void;
  /** The change in cost that a flip would make, a hard grounding counting as `HARD_WEIGHT`. */
  flipCost(atom: number): number;
  flip(atom: number): void;
}

export function finiteWeights(clauses: readonly { weight: number }[]): Float64Array {
  return Float64Array.from(clauses, ({ weight }) => (weight === Infinity ? HARD_WEIGHT : weight));
}

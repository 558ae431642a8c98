import type { Mln } from '../logic/mln.js';
import type { IntList } from '../support/lists.js';
import type { Random } from '../support/random.js';
import type { SparseVector } from '../support/sparse-vector.js';

/**
 * A world under weighted clauses, as local search sees it. Atoms are dense ids of the implementation's choosing.
 * Every implementation passes the contract suite in `test/inference`.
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

/** Outweighs any sum of soft weights met in one flip, yet leaves their differences visible in a double. */
export const HARD_WEIGHT = 1e9;

export function finiteWeights(clauses: readonly { weight: number }[]): Float64Array {
  return Float64Array.from(clauses, ({ weight }) => (weight === Infinity ? HARD_WEIGHT : weight));
}

/** While both kinds are violated, hard groundings are drawn this often: not always, since they may be beyond repair. */
export const HARD_SHARE = 0.9;

/** A state whose atoms are all listed from the start, so that they can be sampled and their weights learned. */
export interface ProgramState extends SearchState {
  readonly mln: Mln;
  /** Each atom's id in the program. Unknown atoms that are in no clause may be left out. */
  readonly ids: Float64Array;
  /** Each atom's value, 0 or 1. */
  readonly values: Uint8Array;
  /** Takes a weight for each clause of the program. */
  reweigh(weights: Float64Array): void;
  /** For each clause of the program. */
  falseCounts(): Float64Array;
  /** Adds, by clause, `scale` times the change in false groundings that a flip would make. */
  flipCounts(atom: number, scale: number, into: SparseVector): void;
}

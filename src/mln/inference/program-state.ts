import type { SearchState } from '../../search/search-state.js';
import type { SparseVector } from '../../support/sparse-vector.js';
import type { Mln } from '../language/mln.js';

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

import type { SearchSummary } from '../../search/budget.js';
import type { NamedAtom } from '../language/formula.js';

export interface InferredAtom extends NamedAtom {
  probability: number;
}

/** For marginals, `cost`, `hardViolations` and `flips` are 0 and the trace is empty. */
export interface Inference extends SearchSummary {
  /** For MAP, the query atoms that were made true. For marginals, every unknown query atom. */
  atoms: InferredAtom[];
  engine: 'sparse' | 'junction-tree' | 'ground' | 'lifted';
  method: string;
  /** Why that engine and method. */
  reason: string;
  /** Whether some counts came from join-graph propagation. */
  approximate: boolean;
  /** For samplers: sweeps in each chain, and the largest potential scale reduction, which is near 1 where chains agree. */
  samples?: number;
  convergence?: number;
}

export interface Solution extends Omit<Inference, 'atoms' | 'seconds'> {
  valueOf: (predicate: number, index: number) => number;
  /** The ids of the true atoms, where those are quicker to list than the unknown ones. */
  trueIds?: number[];
}

/** A predicate, and for an atom its constants, with nothing where it has a variable. */
export interface AtomQuery {
  predicate: string;
  pattern?: (string | undefined)[];
}

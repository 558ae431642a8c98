import { SparseVector } from '../../support/sparse-vector.js';
import type { CountVisitor, Violations } from './violations.js';

/** For one atom and each clause: how many fewer groundings are violated with the atom true than with it false. */
export class FlipGain {
  private readonly gains: SparseVector;
  private readonly repaired: CountVisitor = (clause, count) => this.gains.add(clause, count);
  private readonly broken: CountVisitor = (clause, count) => this.gains.add(clause, -count);

  constructor(private readonly violations: Violations) {
    this.gains = new SparseVector(violations.clauses.length);
  }

  /** The result is keyed by clause, and holds until the next call. */
  of(head: number, relation: number, tail: number): SparseVector {
    this.gains.clear();
    this.violations.around(head, relation, tail, false, this.repaired);
    this.violations.around(head, relation, tail, true, this.broken);
    return this.gains;
  }

  /** The cost saved by having the atom true. `weights` must be finite. */
  weighed(head: number, relation: number, tail: number, weights: Float64Array): number {
    const { keys, values, size } = this.of(head, relation, tail);
    let saved = 0;
    for (let i = 0; i < size; i++) saved += weights[keys[i]] * values[i];
    return saved;
  }
}

import type { Objective } from '../optimize/descent.js';
import { SparseRows } from '../optimize/sparse-rows.js';
import { sigmoid, softplus } from '../support/numeric.js';
import type { SparseVector } from '../support/sparse-vector.js';
import { type AtomExamples, Label } from './atom-examples.js';

/**
 * Minus the log-probability of each atom given all the others. An atom is true with probability σ(s), where s is the cost
 * saved by having it true. If only a share c of the true atoms is recorded (Elkan and Noto 2008), an atom is recorded with
 * probability cσ(s), so that an absent atom is unlabelled rather than false. With c = 1 this is the plain pseudo-likelihood.
 */
export class PseudoLikelihood implements Objective {
  readonly exampleCount: number;
  private readonly rows = new SparseRows();
  private readonly labels: Uint8Array;
  private readonly standsFor: Float32Array;

  constructor(
    parts: AtomExamples[],
    private readonly completeness: number,
  ) {
    this.labels = new Uint8Array(parts.reduce((sum, part) => sum + part.labels.length, 0));
    this.standsFor = new Float32Array(this.labels.length).fill(1);
    for (const { rows, labels, weights: own = [] } of parts) {
      this.standsFor.set(own, this.rows.rowCount);
      this.labels.set(labels, this.rows.rowCount);
      this.rows.append(rows);
    }
    this.exampleCount = this.labels.length;
  }

  evaluate(example: number, weights: Float64Array, gradient: SparseVector): number {
    const saved = this.rows.dot(example, weights);
    const label: Label = this.labels[example];
    if (label === Label.Recorded) {
      this.rows.addScaled(example, -sigmoid(-saved), gradient);
      return softplus(-saved) - Math.log(this.completeness);
    }
    // 1 - cσ(s) = (1 + (1 - c) e^s) / (1 + e^s)
    const unrecorded = label === Label.False ? -Infinity : saved + Math.log(1 - this.completeness);
    this.rows.addScaled(example, this.standsFor[example] * (sigmoid(saved) - sigmoid(unrecorded)), gradient);
    return this.standsFor[example] * (softplus(saved) - softplus(unrecorded));
  }
}

import type { SparseVector } from '../support/sparse-vector.js';

export type OptimizerName = 'adagrad' | 'adam';

/** Descends a sparse gradient. Only the weights that it lists move, so a step costs what the gradient does. */
export interface Optimizer {
  step(weights: Float64Array, gradient: SparseVector): void;
}

export function createOptimizer(name: OptimizerName, size: number, rate: number): Optimizer {
  return name === 'adam' ? new Adam(size, rate) : new Adagrad(size, rate);
}

const EPSILON = 1e-8;

/** Duchi, Hazan and Singer (2011). */
class Adagrad implements Optimizer {
  private readonly squares: Float64Array;

  constructor(
    size: number,
    private readonly rate: number,
  ) {
    this.squares = new Float64Array(size);
  }

  step(weights: Float64Array, { keys, values, size }: SparseVector): void {
    const { squares, rate } = this;
    for (let i = 0; i < size; i++) {
      const key = keys[i];
      squares[key] += values[i] * values[i];
      weights[key] -= (rate * values[i]) / (Math.sqrt(squares[key]) + EPSILON);
    }
  }
}

const FIRST_DECAY = 0.9;
const SECOND_DECAY = 0.999;

/** Kingma and Ba (2014). Each weight keeps its own clock, which runs only when the weight has a gradient. */
class Adam implements Optimizer {
  /** For each weight: the two moments, and the two decays to the power of its step count. */
  private readonly state: Float64Array;

  constructor(
    size: number,
    private readonly rate: number,
  ) {
    this.state = new Float64Array(4 * size).map((_, i) => (i % 4 < 2 ? 0 : 1));
  }

  step(weights: Float64Array, { keys, values, size }: SparseVector): void {
    const { state, rate } = this;
    for (let i = 0; i < size; i++) {
      const at = 4 * keys[i];
      const mean = (state[at] = FIRST_DECAY * state[at] + (1 - FIRST_DECAY) * values[i]);
      const square = (state[at + 1] = SECOND_DECAY * state[at + 1] + (1 - SECOND_DECAY) * values[i] * values[i]);
      const meanBias = 1 - (state[at + 2] *= FIRST_DECAY);
      const squareBias = 1 - (state[at + 3] *= SECOND_DECAY);
      weights[keys[i]] -= (rate * mean) / meanBias / (Math.sqrt(square / squareBias) + EPSILON);
    }
  }
}

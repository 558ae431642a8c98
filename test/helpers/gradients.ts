import { expect } from 'vitest';
import { SparseVector } from '../../src/support/sparse-vector.js';

/** Holds every example's gradient to central differences of its loss. */
export function expectTrueGradient(objective, weights) {
  const loss = (example, at) => objective.evaluate(example, at, new SparseVector(weights.length));
  for (let example = 0; example < objective.exampleCount; example++) {
    const gradient = new SparseVector(weights.length);
    objective.evaluate(example, weights, gradient);
    weights.forEach((weight, key) => {
      const slope =
        (loss(example, weights.with(key, weight + 1e-5)) - loss(example, weights.with(key, weight - 1e-5))) / 2e-5;
      expect(gradient.get(key)).toBeCloseTo(slope, 4);
    });
  }
}

import { expect, it } from 'vitest';
import { fitSoftmax } from '../../src/optimize/softmax.js';
import { Random } from '../../src/support/random.js';
import { range } from '../helpers/random-programs.js';

it('reaches weights that no small step within the bounds improves', () => {
  for (const seed of range(10)) {
    const random = new Random(seed);
    const [width, examples, rows] = [5, 80, 3];
    const features = Float32Array.from(range(width * examples * rows), () =>
      random.next() < 0.5 ? 0 : 2 * random.next(),
    );
    const score = (weights, row) => weights.reduce((sum, weight, i) => sum + weight * features[row * width + i], 0);
    const sharesOf = (weights, example) => range(rows).map((row) => Math.exp(score(weights, example * rows + row)));
    const chosen = Int32Array.from(
      range(examples),
      (i) => i * rows + random.weighted(Float64Array.from(sharesOf([-1, 2, 0, -1, 1], i))),
    );
    const lossOf = (weights) =>
      range(examples).reduce(
        (sum, i) => sum + Math.log(sharesOf(weights, i).reduce((a, b) => a + b)) - score(weights, chosen[i]),
        0,
      ) + weights.reduce((sum, weight, i) => sum + 0.15 * weight ** 2 + (i > 0 ? 0.2 * weight : 0), 0);
    const starts = Int32Array.from(range(examples + 1), (i) => i * rows);
    const found = fitSoftmax(
      { width, features, starts, chosen, weights: new Float32Array(examples).fill(1) },
      { centre: [], free: 1, lasso: 0.2, ridge: 0.3 },
    );
    expect(Math.min(...found.slice(1))).toBeGreaterThanOrEqual(0);
    for (const i of range(width))
      for (const moved of [found[i] + 0.05, found[i] - 0.05].filter((weight) => i === 0 || weight >= 0))
        expect(lossOf(found.with(i, moved))).toBeGreaterThan(lossOf(found) - 1e-3);
  }
});

import { addScaled, dot } from '../../optimize/lbfgs.js';
import type { Slope } from '../../optimize/sampled-descent.js';
import type { CountSource } from './expected-counts.js';

/** A Gaussian prior on each weight. A weight with a precision of `Infinity` is pinned. */
export interface Prior {
  means: Float64Array;
  precisions: Float64Array;
}

/**
 * Minus the log-likelihood of the query atoms, plus the prior. Its gradient is the data's false groundings less the expected
 * ones, and its Hessian their covariance. Both are estimated from the same few worlds.
 */
export function conditionalLikelihood(
  observed: Float64Array,
  source: CountSource,
  samples: number,
  { means, precisions }: Prior,
): (weights: Float64Array) => Slope {
  const finite = precisions.map((precision) => (precision === Infinity ? 0 : precision));
  return (weights) => {
    const worlds = source(weights, samples);
    const mean = new Float64Array(observed.length);
    for (const counts of worlds) addScaled(mean, 1 / worlds.length, counts);
    for (const counts of worlds) addScaled(counts, -1, mean);
    const variance = (of: (deviations: Float64Array) => number): number =>
      worlds.reduce((sum, own) => sum + of(own) ** 2, 0) / Math.max(1, worlds.length - 1);
    return {
      gradient: mean.map((expected, f) =>
        precisions[f] === Infinity ? 0 : observed[f] - expected + finite[f] * (weights[f] - means[f]),
      ),
      diagonal: finite.map((precision, f) => precision + variance((deviations) => deviations[f])),
      curvature: (direction) =>
        variance((deviations) => dot(deviations, direction)) +
        direction.reduce((sum, entry, f) => sum + finite[f] * entry * entry, 0),
    };
  };
}

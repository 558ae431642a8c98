// Exact maximum-likelihood weights for two-variable programs, by Newton's method on lifted moments.
//
// Where the data lies on the boundary of the marginal polytope, the likelihood has no maximum: it rises for ever as some
// weights grow. Weights of a modest size already match the counts to any ε (Kuželka et al. 2020), so the search stops there.
import { addScaled, dot } from '../../optimize/lbfgs.js';
import { BOUNDARY_STEP, COUNT_TOLERANCE, MOST_NEWTON_STEPS } from '../constants.js';
import { covarianceOf, type LiftedForm, liftedMoments } from '../counting/lifted-form.js';

export interface LiftedExample {
  form: LiftedForm;
  /** False groundings by feature. */
  observed: Float64Array;
}

export interface LiftedFit {
  /** The largest relative gap between an expected count and the data's. With a prior, the gap that it does not account for. */
  gap: number;
  onBoundary: boolean;
  curve: number[];
}

/** Fits the weights at the `free` positions, in place. */
export function fitLifted(
  examples: LiftedExample[],
  weights: Float64Array,
  free: number[],
  precision: number,
  means: Float64Array,
): LiftedFit {
  const scales = free.map((f) =>
    Math.max(
      1,
      examples.reduce((sum, { observed }) => sum + Math.abs(observed[f]), 0),
    ),
  );
  const evaluate = (
    point: Float64Array,
  ): { loss: number; gradient: Float64Array; hessian: number[][]; gap: number } => {
    const gradient = Float64Array.from(free, (f) => precision * (point[f] - means[f]));
    const hessian = free.map((f) => free.map((g) => (f === g ? precision : 0)));
    let loss = free.reduce((sum, f) => sum + (precision * (point[f] - means[f]) ** 2) / 2, 0);
    for (const { form, observed } of examples) {
      const own = liftedMoments(form, point);
      const [{ logTotal, mean }, covariance] = [own, covarianceOf(form, point, own)];
      loss += dot(point, observed) + logTotal;
      free.forEach((f, i) => {
        gradient[i] += observed[f] - mean[f];
        free.forEach((g, j) => (hessian[i][j] += covariance[f * point.length + g]));
      });
    }
    return {
      loss,
      gradient,
      hessian,
      gap: gradient.reduce((most, slope, i) => Math.max(most, Math.abs(slope) / scales[i]), 0),
    };
  };

  let here = evaluate(weights);
  const curve = [here.loss];
  let [damping, lastStep] = [1e-6, 0];
  for (let step = 0; step < MOST_NEWTON_STEPS && here.gap > COUNT_TOLERANCE && damping < 1e12; step++) {
    const direction = solve(here.hessian, damping, here.gradient);
    const length = direction.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    const next = weights.slice();
    free.forEach((f, i) => (next[f] -= direction[i] / Math.max(1, length / 2)));
    const there = evaluate(next);
    // Near the end the loss changes by less than its rounding, and only the gap can tell.
    const isBetter =
      there.loss < here.loss ||
      (there.loss <= here.loss + 1e-12 * (1 + Math.abs(here.loss)) + 1e-9 && there.gap < here.gap);
    damping = isBetter ? Math.max(1e-13, damping / 10) : Math.max(1e-9, damping * 10);
    if (!isBetter) continue;
    weights.set(next);
    [here, lastStep] = [there, length];
    curve.push(here.loss);
  }
  const remaining = solve(here.hessian, damping, here.gradient).reduce(
    (most, entry) => Math.max(most, Math.abs(entry)),
    0,
  );
  return {
    gap: here.gap,
    onBoundary: here.gap <= 100 * COUNT_TOLERANCE && Math.min(lastStep, remaining) > BOUNDARY_STEP,
    curve,
  };
}

/** Gaussian elimination on a positive definite matrix, with its diagonal raised by the share `damping`. */
function solve(matrix: number[][], damping: number, right: Float64Array): Float64Array {
  const rows = matrix.map((row, i) => Float64Array.from([...row.with(i, row[i] * (1 + damping) + 1e-14), right[i]]));
  rows.forEach((pivot, i) => rows.forEach((row, j) => i !== j && addScaled(row, -row[i] / pivot[i], pivot)));
  return Float64Array.from(rows, (row, i) => row[rows.length] / row[i]);
}

// Softmax regression with weights that stay at or above zero, by projected Newton steps (Bertsekas 1982).
import { solveRidges } from './cholesky.js';

/** Examples, each a choice among some rows of `width` features. */
export interface Choices {
  width: number;
  features: Float32Array;
  /** Where each example's rows begin, and last where they end. */
  starts: Int32Array;
  /** By example, the row that was chosen and how much it counts. */
  chosen: Int32Array;
  weights: Float32Array;
}

/** A weight costs `lasso * w + ridge * (w - centre)^2 / 2`. The first `free` ones may be negative, and pay no lasso. */
export interface SoftmaxPrior {
  centre: number[];
  free: number;
  lasso: number;
  ridge: number;
}

const MOST_STEPS = 30;
/** Nats for each example. */
const TOLERANCE = 1e-4;
/** A row that is less probable adds nothing to the curvature. */
const NEGLIGIBLE = 2e-3;

export function fitSoftmax(choices: Choices, prior: SoftmaxPrior): number[] {
  const { width, starts, weights } = choices;
  const shares = new Float64Array(starts[starts.length - 1]);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let point = Float64Array.from({ length: width }, (_, i) => prior.centre[i] ?? 0);
  let loss = lossAt(choices, prior, point, shares);
  for (let step = 0; step < MOST_STEPS; step++) {
    const gradient = gradientAt(choices, prior, point, shares);
    let active = [...point.keys()].filter((i) => i < prior.free || point[i] > 0 || gradient[i] < 0);
    const [all, curvature] = [active, curvatureOf(choices, active, shares)];
    let direction: Float64Array;
    // A weight at zero that the step would push below it is held there, and the step is taken anew.
    for (;;) {
      const places = active.map((i) => all.indexOf(i));
      const matrix = Float64Array.from(places.flatMap((a) => places.map((b) => curvature[a * all.length + b])));
      const right = Float64Array.from(active, (i) => -gradient[i]);
      direction = solveRidges(matrix, right, [prior.ridge]).filter((_, at) => at % 2 === 0);
      const moving = active.filter((i, at) => i < prior.free || point[i] > 0 || direction[at] > 0);
      if (moving.length === active.length) break;
      active = moving;
    }
    const before = loss;
    for (let length = 1; ; length /= 3) {
      if (length < 1e-4) return [...point];
      const next = point.slice();
      active.forEach(
        (i, at) => (next[i] = Math.max(i < prior.free ? -Infinity : 0, point[i] + length * direction[at])),
      );
      loss = lossAt(choices, prior, next, shares);
      if (!(loss < before)) continue;
      point = next;
      break;
    }
    if (before - loss < TOLERANCE * total) break;
  }
  return [...point];
}

/** Also writes each row's probability. */
function lossAt(
  { width, features, starts, chosen, weights }: Choices,
  { centre, free, lasso, ridge }: SoftmaxPrior,
  point: Float64Array,
  shares: Float64Array,
): number {
  let loss = 0;
  point.forEach(
    (weight, i) => (loss += (ridge * (weight - (centre[i] ?? 0)) ** 2) / 2 + (i < free ? 0 : lasso * weight)),
  );
  const used = Int32Array.from(point.keys()).filter((i) => point[i] !== 0);
  for (let example = 0; example < chosen.length; example++) {
    const from = starts[example];
    const to = starts[example + 1];
    let highest = -Infinity;
    for (let row = from; row < to; row++) {
      let score = 0;
      for (let i = 0; i < used.length; i++) score += point[used[i]] * features[row * width + used[i]];
      highest = Math.max(highest, (shares[row] = score));
    }
    const own = shares[chosen[example]] - highest;
    let sum = 0;
    for (let row = from; row < to; row++) sum += shares[row] = Math.exp(shares[row] - highest);
    for (let row = from; row < to; row++) shares[row] /= sum;
    loss += weights[example] * (Math.log(sum) - own);
  }
  return loss;
}

function gradientAt(
  { width, features, starts, chosen, weights }: Choices,
  { centre, free, lasso, ridge }: SoftmaxPrior,
  point: Float64Array,
  shares: Float64Array,
): Float64Array {
  const gradient = point.map((weight, i) => ridge * (weight - (centre[i] ?? 0)) + (i < free ? 0 : lasso));
  for (let example = 0; example < chosen.length; example++) {
    for (let row = starts[example]; row < starts[example + 1]; row++) {
      const slope = weights[example] * (shares[row] - Number(row === chosen[example]));
      if (Math.abs(slope) > 1e-7) for (let i = 0; i < width; i++) gradient[i] += slope * features[row * width + i];
    }
  }
  return gradient;
}

/** The lower triangle of the Hessian in some of the weights: the covariance of their features, summed over the examples. */
function curvatureOf(
  { width, features, starts, weights }: Choices,
  active: number[],
  shares: Float64Array,
): Float64Array {
  const size = active.length;
  const [matrix, mean] = [new Float64Array(size * size), new Float64Array(size)];
  // Most features of a row are zero, so the second moments are summed over the others, and the means taken off afterwards.
  const [places, values] = [new Int32Array(size), new Float64Array(size)];
  const addSquare = (count: number, scale: number): void => {
    for (let i = 0; i < count; i++) {
      const [at, scaled] = [places[i] * size, scale * values[i]];
      for (let j = 0; j <= i; j++) matrix[at + places[j]] += scaled * values[j];
    }
  };
  for (let example = 0; example < weights.length; example++) {
    const [from, to] = [starts[example], starts[example + 1]];
    let [total, highest] = [0, 0];
    for (let row = from; row < to; row++) highest = Math.max(highest, shares[row]);
    if (highest > 1 - NEGLIGIBLE) continue;
    mean.fill(0);
    for (let row = from; row < to; row++) {
      if (shares[row] < NEGLIGIBLE) continue;
      let count = 0;
      for (let i = 0; i < size; i++) {
        const value = features[row * width + active[i]];
        if (value === 0) continue;
        places[count] = i;
        values[count++] = value;
        mean[i] += shares[row] * value;
      }
      total += shares[row];
      addSquare(count, weights[example] * shares[row]);
    }
    let count = 0;
    for (let i = 0; i < size; i++) {
      if (mean[i] === 0) continue;
      places[count] = i;
      values[count++] = mean[i];
    }
    addSquare(count, -weights[example] / total);
  }
  return matrix;
}

import { rounded } from '../support/numeric.js';
import { minimise, type SmoothLoss } from './lbfgs.js';

/** Labelled rows of one group, such as one relation. */
export interface LabelledGroup {
  rows: ArrayLike<number>;
  labels: ArrayLike<number>;
  weights: ArrayLike<number>;
}

export interface LogisticPrior {
  /** Where the common weights are drawn to. Its length is that of a row. */
  centre: number[];
  /** For each of them. */
  precisions: number[];
  /** The first `own` features also have a weight for each group, which is drawn to 0 and added to the common one. */
  own: number;
  ownPrecision: number;
}

/** Adds the loss's gradient to `slopes`. */
function groupLoss({ rows, labels, weights }: LabelledGroup, point: Float64Array, slopes: Float64Array): number {
  const width = point.length;
  let loss = 0;
  for (let row = 0, at = 0; row < labels.length; row++, at += width) {
    let sum = 0;
    for (let i = 0; i < width; i++) sum += point[i] * rows[at + i];
    // One exponential serves the loss and its slope.
    const small = Math.exp(-Math.abs(sum));
    loss += weights[row] * (Math.max(0, labels[row] ? -sum : sum) + Math.log(1 + small));
    const slope = weights[row] * ((sum > 0 ? 1 : small) / (1 + small) - labels[row]);
    for (let i = 0; i < width; i++) slopes[i] += slope * rows[at + i];
  }
  return loss;
}

/** The point holds the common weights, and then each group's own. */
function logisticLoss(groups: LabelledGroup[], { centre, precisions, own, ownPrecision }: LogisticPrior): SmoothLoss {
  const width = centre.length;
  return (point, gradient) => {
    let loss = 0;
    point.forEach((weight, i) => {
      const away = i < width ? weight - centre[i] : weight;
      gradient[i] = (i < width ? precisions[i] : ownPrecision) * away;
      loss += (gradient[i] * away) / 2;
    });
    groups.forEach((examples, group) => {
      const first = width + group * own;
      const mine = point.slice(0, width).map((weight, i) => weight + (i < own ? point[first + i] : 0));
      const slopes = new Float64Array(width);
      loss += groupLoss(examples, mine, slopes);
      for (let i = 0; i < width; i++) gradient[i] += slopes[i];
      for (let i = 0; i < own; i++) gradient[first + i] += slopes[i];
    });
    return loss;
  };
}

/** Logistic regression in which groups borrow from each other. Returns each group's whole weights, and last the common ones. */
export function fitLogistic(groups: LabelledGroup[], prior: LogisticPrior): number[][] {
  const { centre, own } = prior;
  const point = new Float64Array(centre.length + groups.length * own);
  point.set(centre);
  const sizes = groups.map(({ labels }) => labels.length / 20);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const spread = point.map(
    (_, i) =>
      1 / (1 + (i < centre.length ? total + prior.precisions[i] : sizes[Math.floor((i - centre.length) / own)])),
  );
  minimise(logisticLoss(groups, prior), point, { iterations: 150, tolerance: 1e-6 }, spread);
  return Array.from({ length: groups.length + 1 }, (_, group) =>
    centre.map((_centre, i) =>
      rounded(point[i] + (i < own && group < groups.length ? point[centre.length + group * own + i] : 0)),
    ),
  );
}

import type { Step } from '../support/progress.js';
import type { Random } from '../support/random.js';
import { SparseVector } from '../support/sparse-vector.js';
import { createOptimizer, type OptimizerName } from './optimizers.js';

/** A loss that is a sum over examples. */
export interface Objective {
  readonly exampleCount: number;
  /** Returns one example's loss, and adds its gradient to `gradient`. */
  evaluate(example: number, weights: Float64Array, gradient: SparseVector): number;
}

export interface DescentSettings {
  optimizer: OptimizerName;
  learningRate: number;
  epochs: number;
  batchSize: number;
  /** The Gaussian prior's 1 / variance, and its mean if that is not 0. */
  precision: number;
  centre?: Float64Array;
  nonNegative?: boolean;
  /** 1 for each weight that must not move. */
  pinned?: Uint8Array;
  /** Ends with the mean of the weights after each of the last so many epochs. */
  averagedEpochs?: number;
}

/** Minimises the summed loss plus the prior by stochastic gradient steps, in place. Returns each epoch's mean loss. */
export function descend(
  objective: Objective,
  weights: Float64Array,
  settings: DescentSettings,
  random: Random,
  progress?: Step,
): number[] {
  const { epochs, batchSize, precision, pinned, nonNegative, centre } = settings;
  const optimizer = createOptimizer(settings.optimizer, weights.length, settings.learningRate);
  const gradient = new SparseVector(weights.length);
  const averaged = Math.min(epochs, settings.averagedEpochs ?? 1);
  const mean = new Float64Array(weights.length);
  // The prior pulls on a weight only in the batches that touch it, so it is spread over the touches of one epoch. The
  // first epoch does not know their number yet, and takes each weight to be in every batch.
  let touches = new Int32Array(weights.length).fill(Math.ceil(objective.exampleCount / batchSize));
  const curve: number[] = [];
  for (let epoch = 0; epoch < epochs; epoch++) {
    const order = random.permutation(objective.exampleCount);
    const touched = new Int32Array(weights.length);
    let loss = 0;
    for (let start = 0; start < order.length; start += batchSize) {
      gradient.clear();
      const end = Math.min(order.length, start + batchSize);
      for (let i = start; i < end; i++) loss += objective.evaluate(order[i], weights, gradient);
      const { keys, values, size } = gradient;
      for (let i = 0; i < size; i++) {
        const key = keys[i];
        touched[key]++;
        const pull = precision * (centre ? weights[key] - centre[key] : weights[key]);
        values[i] = pinned?.[key] ? 0 : values[i] + pull / Math.max(1, touches[key]);
      }
      optimizer.step(weights, gradient);
      if (nonNegative) for (let i = 0; i < size; i++) weights[keys[i]] = Math.max(0, weights[keys[i]]);
    }
    touches = touched;
    if (epoch >= epochs - averaged) for (let i = 0; i < mean.length; i++) mean[i] += weights[i] / averaged;
    curve.push(loss / Math.max(1, order.length));
    progress?.advance();
  }
  for (let i = 0; i < mean.length && epochs > 0; i++) if (!pinned?.[i]) weights[i] = mean[i];
  return curve;
}

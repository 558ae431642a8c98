// The optimisers of Lowd and Domingos (2007), for a loss whose slope can be sampled but whose value cannot be had.
import { addScaled, dot } from './lbfgs.js';

/** Moves the weights one step in place, and returns the gradient that it went by. */
export type Stepper = (weights: Float64Array) => Float64Array;

type SlopeAt = (weights: Float64Array) => Slope;

/** No weight moves further in one step, whatever a noisy estimate says. */
const LONGEST_STEP = 1;

function capped(step: Float64Array): Float64Array {
  const longest = step.reduce((most, entry) => Math.max(most, Math.abs(entry)), LONGEST_STEP);
  return step.map((entry) => (entry * LONGEST_STEP) / longest);
}

/** Voted perceptron and contrastive divergence. */
export function gradientSteps(slopeAt: SlopeAt, rates: Float64Array): Stepper {
  return (weights) => {
    const { gradient } = slopeAt(weights);
    addScaled(weights, -1, capped(gradient.map((slope, f) => slope * rates[f])));
    return gradient;
  };
}

/** Each weight's gradient is divided by its recent size, so that a formula with few groundings moves as fast as one with many. */
export function scaledSteps(slopeAt: SlopeAt, rate: number): Stepper {
  let [squares, steps]: [Float64Array | undefined, number] = [undefined, 0];
  return (weights) => {
    const { gradient } = slopeAt(weights);
    const share = Math.max(0.1, 1 / ++steps);
    const sizes = (squares = gradient.map((slope, f) => (1 - share) * (squares?.[f] ?? 0) + share * slope * slope));
    // A gradient of less than a grounding is the prior's pull, or noise, and is not blown up.
    addScaled(
      weights,
      -rate / Math.sqrt(steps),
      gradient.map((slope, f) => slope / Math.max(1, Math.sqrt(sizes[f]))),
    );
    return gradient;
  };
}

/** λ stays below this many times the curvature, so that noise alone cannot bring the steps to a halt. */
const MOST_DAMPING = 20;

/**
 * Diagonal Newton (`preconditioned` alone), scaled conjugate gradient (`conjugate` alone) and its preconditioned form. The
 * step goes to the least point of the quadratic model, damped by λ. The gradient after the step bounds the real change of
 * the convex loss; λ follows the ratio of that to the forecast, and a step that may have done harm is taken back.
 */
export function secondOrderSteps(
  slopeAt: SlopeAt,
  { preconditioned, conjugate }: { preconditioned: boolean; conjugate: boolean },
): Stepper {
  let damping = 1;
  let here: Slope | undefined;
  let last: { gradient: Float64Array; scaled: Float64Array; direction: Float64Array } | undefined;
  return (weights) => {
    here ??= slopeAt(weights);
    const { gradient, diagonal } = here;
    // A count that did not vary in a few samples still has about this variance, if its mean is off by so much.
    const scaled = preconditioned
      ? gradient.map((slope, f) => slope && slope / Math.max(diagonal[f], Math.abs(slope) / 4))
      : gradient;
    let direction = scaled.map((entry) => -entry);
    if (conjugate && last) {
      const turned = direction.slice();
      addScaled(
        turned,
        Math.max(0, (dot(scaled, gradient) - dot(scaled, last.gradient)) / dot(last.scaled, last.gradient)),
        last.direction,
      );
      if (dot(turned, gradient) < 0) direction = turned;
    }
    const [curvature, length] = [here.curvature(direction), dot(direction, direction)];
    if (length === 0) {
      here = undefined;
      return gradient;
    }
    damping = Math.min(damping, 1 + (MOST_DAMPING * curvature) / length);
    const size = -dot(direction, gradient) / (curvature + damping * length);
    const step = capped(direction.map((entry) => entry * size));
    const forecast = dot(step, gradient) + here.curvature(step) / 2;
    const there = slopeAt(weights.map((weight, f) => weight + step[f]));
    const change = dot(step, there.gradient);
    if (change / forecast > 0.75) damping /= 2;
    else if (change / forecast < 0.25) damping *= 4;
    if (change > 0) here = last = undefined;
    else {
      addScaled(weights, 1, step);
      [here, last] = [there, { gradient, scaled, direction }];
    }
    return gradient;
  };
}

/** Leaves the weights at their mean over the second half of the steps. Returns the gradient's length at each step. */
export function iterate(step: Stepper, weights: Float64Array, iterations: number, onStep?: () => void): number[] {
  const [sum, curve] = [new Float64Array(weights.length), [] as number[]];
  const averaged = Math.ceil(iterations / 2);
  for (let i = 0; i < iterations; i++) {
    const gradient = step(weights);
    curve.push(Math.sqrt(dot(gradient, gradient)));
    if (i >= iterations - averaged) addScaled(sum, 1 / averaged, weights);
    onStep?.();
  }
  weights.set(sum);
  return curve;
}

/** What is known of the loss at one point, without its value. */
export interface Slope {
  gradient: Float64Array;
  /** The diagonal of the Hessian, and the Hessian's quadratic form. */
  diagonal: Float64Array;
  curvature(direction: Float64Array): number;
}

// Limited-memory BFGS (Liu and Nocedal 1989), for smooth losses whose exact gradient is affordable.

/** Returns the loss at `point`, and writes its gradient. */
export type SmoothLoss = (point: Float64Array, gradient: Float64Array) => number;

export interface Stopping {
  iterations: number;
  /** Stops when a step lowers the loss by no more than this share of it. */
  tolerance: number;
}

const MEMORY = 12;
const SUFFICIENT_DECREASE = 1e-4;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function addScaled(into: Float64Array, scale: number, other: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] += scale * other[i];
}

/** Minimises in place, and returns the loss after each step. `spread` guesses the inverse curvature along each axis. */
export function minimise(
  loss: SmoothLoss,
  point: Float64Array,
  stopping: Stopping,
  spread = point.map(() => 1),
): number[] {
  let gradient = new Float64Array(point.length);
  let value = loss(point, gradient);
  const curve = [value];
  const history: { step: Float64Array; change: Float64Array; product: number }[] = [];
  const spreadOut = (vector: Float64Array): Float64Array => vector.map((entry, i) => entry * spread[i]);
  for (let iteration = 0; iteration < stopping.iterations; iteration++) {
    let direction: Float64Array = gradient.map((entry) => -entry);
    const shares = history.toReversed().map(({ step, change, product }) => {
      const share = dot(step, direction) / product;
      addScaled(direction, -share, change);
      return share;
    });
    direction = spreadOut(direction);
    const last = history.at(-1);
    const scale = last
      ? last.product / dot(last.change, spreadOut(last.change))
      : 1 / Math.max(1, Math.sqrt(dot(direction, direction)));
    direction = direction.map((entry) => entry * scale);
    for (const { step, change, product } of history)
      addScaled(direction, (shares.pop() ?? 0) - dot(change, direction) / product, step);

    const slope = dot(gradient, direction);
    if (!(slope < 0)) break;
    const nextGradient = new Float64Array(point.length);
    let length = 2;
    let next: Float64Array, nextValue: number;
    do {
      if ((length /= 2) < 1e-12) return curve;
      next = point.map((entry, i) => entry + length * direction[i]);
      nextValue = loss(next, nextGradient);
    } while (!(nextValue <= value + SUFFICIENT_DECREASE * length * slope));

    const step = next.map((entry, i) => entry - point[i]);
    const change = nextGradient.map((entry, i) => entry - gradient[i]);
    if (dot(step, change) > 0 && history.push({ step, change, product: dot(step, change) }) > MEMORY) history.shift();
    const gain = value - nextValue;
    point.set(next);
    [value, gradient] = [nextValue, nextGradient];
    curve.push(value);
    if (gain <= stopping.tolerance * Math.abs(value)) break;
  }
  return curve;
}

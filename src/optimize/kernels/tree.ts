// The loops that grow a tree. A histogram has a vector for each chosen feature and bin: the summed gradient and curvature.
import { doubleAt, intAt, pairOf, setDouble, setInt, setVector, vectorAt } from './arrays';

/** As in ../binning.ts. */
const BINS = 64;
/** A split must gain this much more than the best so far, so that rounding does not choose. */
const LEAST_GAIN = 1e-9;

export function fillHistogram(
  histogram: usize,
  bins: usize,
  width: i32,
  rows: usize,
  rowCount: i32,
  derivatives: usize,
  chosen: usize,
  columns: i32,
): void {
  memory.fill(histogram, 0, 16 * BINS * columns);
  for (let i = 0; i < rowCount; i++) {
    const row = intAt(rows, i);
    const slopes = f64x2.promote_low_f32x4(v128.load64_zero(derivatives + 8 * row));
    const own = bins + row * width;
    for (let column = 0; column < columns; column++) {
      const at = column * BINS + load<u8>(own + intAt(chosen, column));
      setVector(histogram, at, f64x2.add(vectorAt(histogram, at), slopes));
    }
  }
}

export function subtract(histogram: usize, part: usize, columns: i32): void {
  for (let at = 0; at < BINS * columns; at++)
    setVector(histogram, at, f64x2.sub(vectorAt(histogram, at), vectorAt(part, at)));
}

/** Among the first `columns`. `found` gets the leaf's gradient and curvature, and the gain. Returns the vector's place, or -1. */
export function bestSplit(histogram: usize, columns: i32, l2: f64, found: usize): i32 {
  let all = f64x2.splat(0);
  for (let bin = 0; bin < BINS; bin++) all = f64x2.add(all, vectorAt(histogram, bin));
  setVector(found, 0, all);
  const whole = (doubleAt(found, 0) * doubleAt(found, 0)) / (doubleAt(found, 1) + l2);
  const penalty = pairOf(l2, l2);
  let highest = LEAST_GAIN;
  let best = -1;
  for (let first = 0; first < BINS * columns; first += BINS) {
    let left = f64x2.splat(0);
    for (let at = first; at < first + BINS - 1; at++) {
      left = f64x2.add(left, vectorAt(histogram, at));
      const right = f64x2.sub(all, left);
      const gradients = f64x2.shuffle(left, right, 0, 2);
      const worths = f64x2.div(f64x2.mul(gradients, gradients), f64x2.add(f64x2.shuffle(left, right, 1, 3), penalty));
      const gain = f64x2.extract_lane(worths, 0) + f64x2.extract_lane(worths, 1) - whole;
      if (gain <= highest + LEAST_GAIN) continue;
      highest = gain;
      best = at;
    }
  }
  setDouble(found, 2, highest);
  return best;
}

/** Moves the rows whose bin is at most `bin` to the front, and counts them. `column` is the address of row 0's bin. */
export function partition(rows: usize, rowCount: i32, column: usize, width: i32, bin: i32): i32 {
  let middle = 0;
  for (let i = 0; i < rowCount; i++) {
    const row = intAt(rows, i);
    // Swapping every row spares a branch that the processor would often guess wrong.
    setInt(rows, i, intAt(rows, middle));
    setInt(rows, middle, row);
    middle += i32(i32(load<u8>(column + row * width)) <= bin);
  }
  return middle;
}

/** `nodes` holds each one's feature, bin and first child. A leaf leads back to itself, so every row takes `depth` steps. */
export function addTree(
  scores: usize,
  rowCount: i32,
  bins: usize,
  width: i32,
  nodes: usize,
  values: usize,
  depth: i32,
): void {
  for (let row = 0; row < rowCount; row++, bins += width, scores += 4) {
    let node = 0;
    for (let step = 0; step < depth; step++) {
      const at = nodes + 12 * node;
      node = load<i32>(at, 8) + i32(i32(load<u8>(bins + load<i32>(at))) > load<i32>(at, 4));
    }
    store<f32>(scores, f32(f64(load<f32>(scores)) + doubleAt(values, node)));
  }
}

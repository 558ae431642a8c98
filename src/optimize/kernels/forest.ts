// Sixteen rows go down a tree together. Its splits are taken in order, and each moves the rows that stand at it, so no
// branch and no address depends on a row.
import { doubleAt, intAt, pairOf, setInt, setVector, vectorAt } from './arrays';

const ROWS = 16;

/** `split` holds its node, its feature, the key of its threshold, and the jump to its first child. */
function moved(nodes: v128, split: v128, keys: v128): v128 {
  const isHere = i32x4.eq(nodes, i32x4.shuffle(split, split, 0, 0, 0, 0));
  const minusIsAbove = i32x4.gt_s(keys, i32x4.shuffle(split, split, 2, 2, 2, 2));
  return i32x4.add(nodes, v128.and(isHere, i32x4.sub(i32x4.shuffle(split, split, 3, 3, 3, 3), minusIsAbove)));
}

function addLeaves(sums: usize, at: i32, leaves: v128, values: usize): void {
  const low = pairOf(doubleAt(values, i32x4.extract_lane(leaves, 0)), doubleAt(values, i32x4.extract_lane(leaves, 1)));
  const high = pairOf(doubleAt(values, i32x4.extract_lane(leaves, 2)), doubleAt(values, i32x4.extract_lane(leaves, 3)));
  setVector(sums, at, f64x2.add(vectorAt(sums, at), low));
  setVector(sums, at + 1, f64x2.add(vectorAt(sums, at + 1), high));
}

/** Adds the trees to the `sums` of sixteen `rows`. `trees` holds each one's root, and the end of its `splits`. */
export function scoreRows(
  trees: usize,
  treeCount: i32,
  splits: usize,
  values: usize,
  rows: usize,
  width: i32,
  keys: usize,
  sums: usize,
): void {
  for (let row = 0; row < ROWS; row++) {
    for (let feature = 0; feature < width; feature++) {
      const bits = intAt(rows, row * width + feature);
      // As `keysOf` in ../trees.ts.
      setInt(keys, ROWS * feature + row, (bits ^ ((bits >> 31) & 0x7fffffff)) >> 1);
    }
  }
  for (let tree = 0, next = 0; tree < treeCount; tree++) {
    let a = i32x4.splat(intAt(trees, 2 * tree));
    let b = a;
    let c = a;
    let d = a;
    for (const end = intAt(trees, 2 * tree + 1); next < end; next++) {
      const split = vectorAt(splits, next);
      const column = keys + 4 * ROWS * intAt(splits, 4 * next + 1);
      a = moved(a, split, v128.load(column));
      b = moved(b, split, v128.load(column, 16));
      c = moved(c, split, v128.load(column, 32));
      d = moved(d, split, v128.load(column, 48));
    }
    addLeaves(sums, 0, a, values);
    addLeaves(sums, 2, b, values);
    addLeaves(sums, 4, c, values);
    addLeaves(sums, 6, d, values);
  }
}

// Regression trees as flat lists of numbers, which is how they are stored and sent to threads.
import { rounded } from '../support/numeric.js';
import { type Workspace, workspaceOf } from './workspace.js';

/**
 * Node `i` is a leaf if `features[i]` is -1. Otherwise a row goes on to node `i + jumps[i]` if its feature is at most
 * `thresholds[i]`, and else to the node after that one. Every node has the value that it would have as a leaf.
 */
export interface Forest {
  roots: number[];
  features: number[];
  thresholds: number[];
  jumps: number[];
  values: number[];
}

export function emptyForest(): Forest {
  return { roots: [], features: [], thresholds: [], jumps: [], values: [] };
}

/** The first `count` trees of each forest, with their values averaged over the forests. */
export function averaged(forests: Forest[], count: number): Forest {
  const all = emptyForest();
  for (const { roots, features, thresholds, jumps, values } of forests) {
    for (const root of roots.slice(0, count)) all.roots.push(all.features.length + root);
    for (let node = 0; node < (roots[count] ?? features.length); node++) {
      all.features.push(features[node]);
      all.thresholds.push(thresholds[node]);
      all.jumps.push(jumps[node]);
      all.values.push(rounded(values[node] / forests.length, 5));
    }
  }
  return all;
}

/** Whether every path through every tree ends at a leaf, and uses only the first `width` features. */
export function isSound({ roots, features, thresholds, jumps, values }: Forest, width: number): boolean {
  const size = features.length;
  return (
    [thresholds, jumps, values].every(({ length }) => length === size) &&
    roots.every((root) => root >= 0 && root < size) &&
    features.every(
      (feature, i) => feature === -1 || (feature >= 0 && feature < width && jumps[i] > 0 && i + jumps[i] + 1 < size),
    )
  );
}

/** Integers in the order of these numbers, without their last bit. The scores of stored models depend on that rounding. */
function keysOf(numbers: ArrayLike<number>): Int32Array {
  return new Int32Array(Float32Array.from(numbers).buffer).map((bits) => (bits ^ ((bits >> 31) & 0x7fffffff)) >> 1);
}

/** The rows that the kernel scores at a time. */
const ROWS = 16;

/** Applies a forest to rows of `width` features. */
export class ForestScorer {
  private readonly thresholds: Int32Array;
  private readonly space: Workspace<
    Record<'trees' | 'splits' | 'keys', Int32Array> & Record<'values' | 'sums', Float64Array> & { rows: Float32Array }
  >;

  constructor(
    private readonly forest: Forest,
    private readonly width: number,
  ) {
    const { roots, features, jumps, values } = forest;
    this.thresholds = keysOf(forest.thresholds);
    const [trees, splits]: number[][] = [[], []];
    for (const root of roots) {
      const waiting = new Set([root]);
      for (let node = root; waiting.size > 0; node++) {
        if (!waiting.delete(node) || features[node] < 0) continue;
        splits.push(node, features[node], this.thresholds[node], jumps[node]);
        waiting.add(node + jumps[node]).add(node + jumps[node] + 1);
      }
      trees.push(root, splits.length / 4);
    }
    this.space = workspaceOf({
      trees: [Int32Array, trees.length],
      splits: [Int32Array, splits.length],
      values: [Float64Array, values.length],
      rows: [Float32Array, ROWS * width],
      keys: [Int32Array, ROWS * width],
      sums: [Float64Array, ROWS],
    });
    this.space.trees.set(trees);
    this.space.splits.set(splits);
    this.space.values.set(values);
  }

  /** The summed value of the trees for each row. */
  score(all: Float32Array): Float64Array {
    const { width } = this;
    const { kernels, trees, splits, values, rows, keys, sums } = this.space;
    const count = all.length / width;
    const scores = new Float64Array(count + ROWS);
    for (let row = 0; row < count; row += ROWS) {
      rows.set(all.subarray(row * width, (row + ROWS) * width));
      sums.fill(0);
      kernels.scoreRows(
        trees.byteOffset,
        trees.length / 2,
        splits.byteOffset,
        values.byteOffset,
        rows.byteOffset,
        width,
        keys.byteOffset,
        sums.byteOffset,
      );
      scores.set(sums, row);
    }
    return scores.subarray(0, count);
  }

  /** Credits each step down a tree to the feature that decided it. Returns the rest of the row's score: that of the roots. */
  attribute(row: Float32Array, byFeature: Float64Array): number {
    const { roots, features, jumps, values } = this.forest;
    const keys = keysOf(row);
    let base = 0;
    for (let node of roots) {
      base += values[node];
      while (features[node] >= 0) {
        const next = node + jumps[node] + Number(keys[features[node]] > this.thresholds[node]);
        byFeature[features[node]] += values[next] - values[node];
        node = next;
      }
    }
    return base;
  }
}

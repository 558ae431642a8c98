// Regression trees as flat lists of numbers, which is how they are stored and sent to threads.
import { grown } from '../support/lists.js';
import { rounded } from '../support/numeric.js';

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

/** Orders 32-bit floats by their bits, halved so that the difference of two keys cannot overflow. */
function keyOf(bits: number): number {
  return (bits ^ ((bits >> 31) & 0x7fffffff)) >> 1;
}

export class ForestScorer {
  private readonly roots: Int32Array;
  private readonly depths: Int32Array;
  /** For each node: its feature, the key of its threshold, and its first child. A leaf leads back to itself. */
  private readonly nodes: Int32Array;
  private readonly values: Float64Array;
  private keys: Int32Array = new Int32Array(0);

  constructor({ roots, features, thresholds, jumps, values }: Forest) {
    const bits = new Int32Array(Float32Array.from(thresholds).buffer);
    const depths = new Int32Array(features.length);
    this.nodes = new Int32Array(3 * features.length);
    for (let node = features.length - 1; node >= 0; node--) {
      const child = node + jumps[node];
      this.nodes.set(
        features[node] < 0 ? [0, 2 ** 30 - 1, node] : [features[node], keyOf(bits[node]), child],
        3 * node,
      );
      if (features[node] >= 0) depths[node] = 1 + Math.max(depths[child], depths[child + 1]);
    }
    this.roots = Int32Array.from(roots);
    this.depths = this.roots.map((root) => depths[root]);
    this.values = Float64Array.from(values);
  }

  /** The summed value of the trees for each row. Four rows go down a tree together and without a branch, to keep the processor busy. */
  score(rows: Float32Array, width: number): Float64Array {
    const { roots, depths, nodes, values } = this;
    const keys = this.keysOf(rows, 3 * width);
    const count = rows.length / width;
    const sums = new Float64Array(count + 3);
    for (let row = 0; row < count; row += 4) {
      const at = row * width;
      for (let tree = 0; tree < roots.length; tree++) {
        let a = roots[tree];
        let b = a;
        let c = a;
        let d = a;
        for (let depth = depths[tree]; depth > 0; depth--) {
          a = nodes[3 * a + 2] + ((nodes[3 * a + 1] - keys[at + nodes[3 * a]]) >>> 31);
          b = nodes[3 * b + 2] + ((nodes[3 * b + 1] - keys[at + width + nodes[3 * b]]) >>> 31);
          c = nodes[3 * c + 2] + ((nodes[3 * c + 1] - keys[at + 2 * width + nodes[3 * c]]) >>> 31);
          d = nodes[3 * d + 2] + ((nodes[3 * d + 1] - keys[at + 3 * width + nodes[3 * d]]) >>> 31);
        }
        sums[row] += values[a];
        sums[row + 1] += values[b];
        sums[row + 2] += values[c];
        sums[row + 3] += values[d];
      }
    }
    return sums.subarray(0, count);
  }

  /** Credits each step down a tree to the feature that decided it. Returns the rest of the row's score: that of the roots. */
  attribute(row: Float32Array, byFeature: Float64Array): number {
    const { nodes, values } = this;
    const keys = this.keysOf(row, 0);
    let base = 0;
    for (let node of this.roots) {
      base += values[node];
      while (nodes[3 * node + 2] !== node) {
        const next = nodes[3 * node + 2] + Number(keys[nodes[3 * node]] > nodes[3 * node + 1]);
        byFeature[nodes[3 * node]] += values[next] - values[node];
        node = next;
      }
    }
    return base;
  }

  private keysOf(rows: Float32Array, padding: number): Int32Array {
    const bits = new Int32Array(rows.buffer, rows.byteOffset, rows.length);
    const keys = (this.keys = grown(this.keys, rows.length + padding));
    for (let i = 0; i < bits.length; i++) keys[i] = keyOf(bits[i]);
    return keys;
  }
}

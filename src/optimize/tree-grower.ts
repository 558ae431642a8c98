// Grows regression trees on gradients and curvatures, best leaf first, from histograms of binned features.
import { type BinnedRows, BINS } from './binning.js';
import type { Forest } from './trees.js';
import { type Workspace, workspaceOf } from './workspace.js';

export interface TreeShape {
  leaves: number;
  depth: number;
  /** Added to a leaf's curvature, so that a leaf with little data stays near 0. */
  l2: number;
  /** Multiplies every value. */
  rate: number;
}

/** A tree as in `Forest`, whose thresholds are the numbers of bins. */
export type BinnedTree = Omit<Forest, 'roots'>;

/** Some of the rows, from `start` on, and the address of their histogram. */
interface Part {
  start: number;
  size: number;
  histogram: number;
}

interface Leaf extends Part {
  node: number;
  depth: number;
  gain: number;
  /** The place of its best split in the histogram, or -1. */
  place: number;
}

export class TreeGrower {
  /** The caller fills the first two before each tree: the rows to learn from, and two derivatives of the loss for every row. */
  readonly rows: Int32Array;
  readonly derivatives: Float32Array;
  /** Each tree is added to these. */
  readonly scores: Float32Array;
  private readonly space: Workspace<
    { bins: Uint8Array } & Record<'chosen' | 'nodes', Int32Array> &
      Record<'histograms' | 'found' | 'values', Float64Array>
  >;
  private readonly width: number;
  private columns = 0;
  private tree: BinnedTree = { features: [], thresholds: [], jumps: [], values: [] };

  constructor(
    { bins, width }: BinnedRows,
    private readonly shape: TreeShape,
  ) {
    const count = bins.length / width;
    const space = workspaceOf({
      rows: [Int32Array, count],
      derivatives: [Float32Array, 2 * count],
      scores: [Float32Array, count],
      bins: [Uint8Array, bins.length],
      chosen: [Int32Array, width],
      histograms: [Float64Array, shape.leaves * 2 * BINS * width],
      found: [Float64Array, 3],
      nodes: [Int32Array, 3 * 2 * shape.leaves],
      values: [Float64Array, 2 * shape.leaves],
    });
    space.bins.set(bins);
    ({ rows: this.rows, derivatives: this.derivatives, scores: this.scores } = this.space = space);
    this.width = width;
  }

  /** From the first `size` of the `rows`, which it reorders, and with splits on the `chosen` features alone. */
  grow(size: number, chosen: Int32Array): BinnedTree {
    this.tree = { features: [], thresholds: [], jumps: [], values: [] };
    this.space.chosen.set(chosen);
    this.columns = chosen.length;
    const open = [this.leafOf(this.counted(0, size, 0), 0)];
    while (open.length < this.shape.leaves) {
      const best = open.reduce((a, b) => (b.gain > a.gain ? b : a));
      if (best.place < 0) break;
      open.splice(open.indexOf(best), 1, ...this.split(best, open.length));
    }
    this.addTree(Math.max(...open.map(({ depth }) => depth)));
    return this.tree;
  }

  /** `free` numbers a histogram that no leaf has. */
  private counted(start: number, size: number, free: number): Part {
    const { kernels, histograms, bins, chosen } = this.space;
    const histogram = histograms.byteOffset + (free * histograms.byteLength) / this.shape.leaves;
    kernels.fillHistogram(
      histogram,
      bins.byteOffset,
      this.width,
      this.rows.subarray(start).byteOffset,
      size,
      this.derivatives.byteOffset,
      chosen.byteOffset,
      this.columns,
    );
    return { start, size, histogram };
  }

  private leafOf({ start, size, histogram }: Part, depth: number): Leaf {
    const { tree, shape } = this;
    const { kernels, found } = this.space;
    const place = kernels.bestSplit(histogram, depth < shape.depth ? this.columns : 0, shape.l2, found.byteOffset);
    const [gradient, curvature, gain] = found;
    tree.thresholds.push(0);
    tree.jumps.push(0);
    tree.values.push((-shape.rate * gradient) / (curvature + shape.l2));
    return { start, size, histogram, node: tree.features.push(-1) - 1, depth, gain, place };
  }

  private split({ node, depth, start, size, histogram, place }: Leaf, free: number): Leaf[] {
    const { tree, width } = this;
    const { kernels, bins, chosen } = this.space;
    const feature = (tree.features[node] = chosen[Math.floor(place / BINS)]);
    const bin = (tree.thresholds[node] = place % BINS);
    tree.jumps[node] = tree.features.length - node;
    const left = kernels.partition(this.rows.subarray(start).byteOffset, size, bins.byteOffset + feature, width, bin);
    const sides = [
      { start, size: left, histogram },
      { start: start + left, size: size - left, histogram },
    ];
    // Only the smaller side is counted. The other has the rest of the parent's histogram.
    const smaller = sides[0].size <= sides[1].size ? 0 : 1;
    sides[smaller] = this.counted(sides[smaller].start, sides[smaller].size, free);
    kernels.subtract(histogram, sides[smaller].histogram, this.columns);
    return sides.map((side) => this.leafOf(side, depth + 1));
  }

  private addTree(depth: number): void {
    const { tree, scores, width } = this;
    const { kernels, bins, nodes, values } = this.space;
    tree.features.forEach((feature, node) =>
      nodes.set(feature < 0 ? [0, BINS, node] : [feature, tree.thresholds[node], node + tree.jumps[node]], 3 * node),
    );
    values.set(tree.values);
    kernels.addTree(
      scores.byteOffset,
      scores.length,
      bins.byteOffset,
      width,
      nodes.byteOffset,
      values.byteOffset,
      depth,
    );
  }
}

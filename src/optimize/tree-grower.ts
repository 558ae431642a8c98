// Grows one regression tree on gradients and curvatures, best leaf first, from histograms of binned features.
import { type BinnedRows, BINS } from './binning.js';
import type { Forest } from './trees.js';

export interface TreeShape {
  leaves: number;
  depth: number;
  /** Added to a leaf's curvature, so that a leaf with little data stays near 0. */
  l2: number;
  /** Multiplies every value. */
  rate: number;
}

/** Some rows, with the loss's first and second derivative in the score of each. Growing reorders them. */
export interface Slopes {
  rows: Int32Array;
  /** Two numbers for each row of the whole table. */
  derivatives: Float32Array;
}

/** A tree as in `Forest`, whose thresholds are the numbers of bins. */
export type BinnedTree = Omit<Forest, 'roots'>;

interface Leaf {
  node: number;
  depth: number;
  rows: Int32Array;
  /** By chosen feature and bin: the summed gradient and curvature. */
  histogram: Float64Array;
  gain: number;
  column: number;
  bin: number;
}

export function growTree(
  { bins, width }: BinnedRows,
  { rows: all, derivatives }: Slopes,
  chosen: Int32Array,
  { leaves, depth: mostDepth, l2, rate }: TreeShape,
): BinnedTree {
  const tree: BinnedTree = { features: [], thresholds: [], jumps: [], values: [] };

  function histogramOf(rows: Int32Array): Float64Array {
    const histogram = new Float64Array(2 * BINS * chosen.length);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const gradient = derivatives[2 * row];
      const curvature = derivatives[2 * row + 1];
      for (let column = 0, first = row * width; column < chosen.length; column++) {
        const at = 2 * (column * BINS + bins[first + chosen[column]]);
        histogram[at] += gradient;
        histogram[at + 1] += curvature;
      }
    }
    return histogram;
  }

  function leafOf(rows: Int32Array, histogram: Float64Array, depth: number): Leaf {
    let gradient = 0;
    let curvature = 0;
    for (let at = 0; at < 2 * BINS; at += 2) {
      gradient += histogram[at];
      curvature += histogram[at + 1];
    }
    const leaf = { node: tree.features.push(-1) - 1, depth, rows, histogram, gain: 1e-9, column: -1, bin: 0 };
    tree.thresholds.push(0);
    tree.jumps.push(0);
    tree.values.push((-rate * gradient) / (curvature + l2));
    const whole = gradient ** 2 / (curvature + l2);
    for (let column = 0; depth < mostDepth && column < chosen.length; column++) {
      for (let bin = 0, left = 0, weight = 0; bin < BINS - 1; bin++) {
        left += histogram[2 * (column * BINS + bin)];
        weight += histogram[2 * (column * BINS + bin) + 1];
        const gain = (left * left) / (weight + l2) + (gradient - left) ** 2 / (curvature - weight + l2) - whole;
        if (gain <= leaf.gain + 1e-9) continue;
        leaf.gain = gain;
        leaf.column = column;
        leaf.bin = bin;
      }
    }
    return leaf;
  }

  function split({ node, depth, rows, histogram, column, bin }: Leaf): Leaf[] {
    const feature = (tree.features[node] = chosen[column]);
    tree.thresholds[node] = bin;
    tree.jumps[node] = tree.features.length - node;
    let middle = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      // Swapping every row spares a branch that the processor would often guess wrong.
      rows[i] = rows[middle];
      rows[middle] = row;
      middle += (bins[row * width + feature] - bin - 1) >>> 31;
    }
    const sides = [rows.subarray(0, middle), rows.subarray(middle)];
    // Only the smaller side is counted. The other has the rest of the parent's histogram.
    const smaller = sides[0].length <= sides[1].length ? 0 : 1;
    const counted = histogramOf(sides[smaller]);
    for (let at = 0; at < counted.length; at++) histogram[at] -= counted[at];
    return sides.map((side, i) => leafOf(side, i === smaller ? counted : histogram, depth + 1));
  }

  const open = [leafOf(all, histogramOf(all), 0)];
  while (open.length < leaves) {
    const best = open.reduce((a, b) => (b.gain > a.gain ? b : a));
    if (best.column < 0) break;
    open.splice(open.indexOf(best), 1, ...split(best));
  }
  return tree;
}

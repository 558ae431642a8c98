// Gradient-boosted trees that correct given scores, under a softmax over each list of rows.
import { sigmoid, softplus } from '../support/numeric.js';
import type { Random } from '../support/random.js';
import type { BinnedRows } from './binning.js';
import { TreeGrower, type TreeShape } from './tree-grower.js';
import { emptyForest, type Forest } from './trees.js';

/** Lists of rows, each with right and wrong ones. A list also has a remainder: all that it leaves out, as one fixed score. */
export interface Lists extends BinnedRows {
  /** The score of each row before any tree. */
  offsets: Float32Array;
  /** Unlikely wrong rows are a sample, and each stands for this many. */
  weights: Float32Array;
  /** For each list: one past its last row, how many of its first rows are right, and how many right ones it leaves out. */
  ends: Int32Array;
  rights: Int32Array;
  missed: Int32Array;
  remainders: Float32Array;
}

export interface BoostingSettings extends TreeShape {
  trees: number;
  featureShare: number;
  /** The loss of an answer of probability p is (1 - p^t) / t, which gives up on those that nothing could find. */
  temper: number;
  /** A row whose gradient is below this takes part in a tree only at times, and then counts for more. */
  smallGradient: number;
  /** Boosting ends after this many trees in a row that do not help the lists that were set aside. */
  patience: number;
}

export interface Boosted {
  forest: Forest;
  /** Of the lists that were set aside, for no tree, one tree, and so on: the summed reciprocal rank, and the summed loss. */
  reciprocalRanks: number[];
  losses: number[];
  /** The summed squares of each such list's gain in loss. */
  squares: number[];
}

/** An answer that a list leaves out is taken to have this log share of the remainder, about a hundredth. */
const MISSED_LOG_SHARE = 5;

/** Writes each row's derivatives, and returns the list's loss. Each right row competes with the wrong ones alone. */
export function listLoss(
  lists: Lists,
  list: number,
  scores: Float32Array,
  temper: number,
  derivatives: Float32Array,
): number {
  const start = list === 0 ? 0 : lists.ends[list - 1];
  const [firstWrong, end] = [start + lists.rights[list], lists.ends[list]];
  let highest = lists.remainders[list];
  for (let row = firstWrong; row < end; row++) if (scores[row] > highest) highest = scores[row];
  let sum = Math.exp(lists.remainders[list] - highest);
  for (let row = firstWrong; row < end; row++)
    sum += derivatives[2 * row] = lists.weights[row] * Math.exp(scores[row] - highest);
  const logWrong = highest + Math.log(sum);
  const weightOfMissed = lists.missed[list] * Math.exp(temper * (lists.remainders[list] - logWrong - MISSED_LOG_SHARE));
  let loss = (lists.missed[list] - weightOfMissed) / temper;
  let pressure = weightOfMissed;
  let answers = weightOfMissed + 1e-30;
  for (let row = start; row < firstWrong; row++) {
    const doubt = sigmoid(logWrong - scores[row]);
    const weight = Math.exp(-temper * softplus(logWrong - scores[row]));
    loss += (1 - weight) / temper;
    derivatives[2 * row] = -weight * doubt;
    derivatives[2 * row + 1] = weight * doubt * (1 - doubt);
    pressure += weight * doubt;
    answers += weight;
  }
  for (let row = firstWrong; row < end; row++) {
    const gradient = (derivatives[2 * row] *= pressure / sum);
    derivatives[2 * row + 1] = gradient * (1 - gradient / answers / lists.weights[row]);
  }
  return loss;
}

function reciprocalRank({ ends, rights, weights }: Lists, list: number, scores: Float32Array): number {
  const start = list === 0 ? 0 : ends[list - 1];
  let sum = 0;
  for (let right = start; right < start + rights[list]; right++) {
    let rank = 1;
    for (let row = start + rights[list]; row < ends[list]; row++)
      rank += (weights[row] * (1 + Math.sign(scores[row] - scores[right]))) / 2;
    sum += 1 / rank;
  }
  return sum;
}

export function boost(
  lists: Lists,
  isSetAside: (list: number) => boolean,
  settings: BoostingSettings,
  random: Random,
): Boosted {
  const { ends, width, edges } = lists;
  const { smallGradient } = settings;
  const grower = new TreeGrower(lists, settings);
  const { scores, derivatives, rows } = grower;
  scores.set(lists.offsets);
  const firstLosses = new Float64Array(ends.length);
  const result: Boosted = { forest: emptyForest(), reciprocalRanks: [], losses: [], squares: [] };
  const { forest, losses } = result;
  for (let count = 0, best = 0; ; count++) {
    let [size, loss, squares, ranks, lot] = [0, 0, 0, 0, random.next()];
    for (let list = 0; list < ends.length; list++) {
      const own = listLoss(lists, list, scores, settings.temper, derivatives);
      if (isSetAside(list)) {
        if (count === 0) firstLosses[list] = own;
        loss += own;
        squares += (own - firstLosses[list]) ** 2;
        ranks += reciprocalRank(lists, list, scores);
        continue;
      }
      // Systematic sampling: a row is taken whenever the running sum of the chances passes a whole number.
      for (let row = list === 0 ? 0 : ends[list - 1]; row < ends[list]; row++) {
        const chance = Math.abs(derivatives[2 * row]) / smallGradient;
        if (chance < 1) {
          if ((lot += chance) < 1) continue;
          lot -= 1;
          derivatives[2 * row] /= chance;
          derivatives[2 * row + 1] /= chance;
        }
        rows[size++] = row;
      }
    }
    losses.push(loss);
    result.squares.push(squares);
    result.reciprocalRanks.push(ranks);
    if (loss < losses[best]) best = count;
    if (count === settings.trees || count - best >= settings.patience) return result;

    const chosen = random
      .permutation(width)
      .slice(0, Math.ceil(settings.featureShare * width))
      .sort();
    const tree = grower.grow(size, chosen);
    forest.roots.push(forest.features.length);
    forest.features.push(...tree.features);
    forest.thresholds.push(
      ...tree.features.map((feature, node) => (feature < 0 ? 0 : edges[feature][tree.thresholds[node]])),
    );
    forest.jumps.push(...tree.jumps);
    forest.values.push(...tree.values);
  }
}

/**
 * The number of trees with the least loss on the lists that were set aside. It is 0 unless the gain is `errors` standard
 * errors, and the ranks are no worse: on little data the trees then do no harm.
 */
export function bestTreeCount(runs: Boosted[], errors: number): number {
  const total = (key: 'losses' | 'squares' | 'reciprocalRanks', count: number): number =>
    runs.reduce((sum, run) => sum + run[key][Math.min(count, run[key].length - 1)], 0);
  let best = 0;
  for (let count = 1; runs.some(({ losses }) => count < losses.length); count++)
    if (total('losses', count) < total('losses', best)) best = count;
  const isSure = total('losses', 0) - total('losses', best) > errors * Math.sqrt(total('squares', best));
  return isSure && total('reciprocalRanks', best) > total('reciprocalRanks', 0) ? best : 0;
}

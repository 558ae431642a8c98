import type { Directed } from '../graph/direction.js';
import type { SparseVector } from '../support/sparse-vector.js';

/** The scores that entities have when no rule reaches them. It is the same for every query of a directed relation. */
export class Background {
  private ascending: Float64Array | undefined = undefined;
  private best: Int32Array | undefined = undefined;
  private normalised: ReturnType<Background['softmax']> | undefined = undefined;

  constructor(readonly scores: Float64Array) {}

  /** How many entities score more than this, or (with `orEqual`) at least this. */
  countAbove(score: number, orEqual = false): number {
    const sorted = (this.ascending ??= this.scores.slice().sort());
    let low = 0;
    let high = sorted.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] > score || (orEqual && sorted[middle] === score)) high = middle;
      else low = middle + 1;
    }
    return sorted.length - low;
  }

  /** Each entity's share of the summed exponentials, and the log of that sum. */
  softmax(): { shares: Float64Array; logTotal: number } {
    if (this.normalised) return this.normalised;
    const { scores } = this;
    const shares = new Float64Array(scores.length);
    let [highest, total] = [-Infinity, 0];
    for (let i = 0; i < scores.length; i++) highest = Math.max(highest, scores[i]);
    for (let i = 0; i < scores.length; i++) total += shares[i] = Math.exp(scores[i] - highest);
    for (let i = 0; i < scores.length; i++) shares[i] /= total;
    return (this.normalised = { shares, logTotal: highest + Math.log(total) });
  }

  /** All entities by falling score. */
  order(): Int32Array {
    if (this.best) return this.best;
    const { scores } = this;
    // Sorting numbers and then looking each place up is several times quicker than sorting with a comparison.
    const [best, ties] = [new Int32Array(scores.length), new Int32Array(scores.length)];
    for (let entity = 0; entity < scores.length; entity++) {
      const place = this.countAbove(scores[entity]);
      best[place + ties[place]++] = entity;
    }
    return (this.best = best);
  }
}

/** Every entity's score as the answer to one query. */
export interface Scores {
  /** The entities that some rule reaches, with their whole scores. */
  reached: SparseVector;
  background: Background;
}

export interface Scorer {
  /** Scores the targets of `source` by `directed`. The result holds until the next call. */
  score(source: number, directed: Directed): Scores;
}

export function scoreOf({ reached, background }: Scores, entity: number): number {
  const slot = reached.find(entity);
  return slot >= 0 ? reached.values[slot] : background.scores[entity];
}

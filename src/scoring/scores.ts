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
    const highest = this.scores.reduce((most, score) => Math.max(most, score), -Infinity);
    const terms = this.scores.map((score) => Math.exp(score - highest));
    const total = terms.reduce((sum, term) => sum + term, 0);
    return (this.normalised = { shares: terms.map((term) => term / total), logTotal: highest + Math.log(total) });
  }

  /** All entities by falling score. */
  order(): Int32Array {
    const { scores } = this;
    return (this.best ??= new Int32Array(scores.length)
      .map((_, i) => i)
      .sort((a, b) => scores[b] - scores[a] || a - b));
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

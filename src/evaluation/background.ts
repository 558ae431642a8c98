import { countBelow, risingOrder } from '../support/lists.js';

/**
 * The scores that entities have when no rule reaches them. It is the same for every query of a directed relation. Most
 * entities of a large graph share their score with many others, so sorting and summing go by those shared levels.
 */
export class Background {
  /** The levels' scores in rising order, how many entities lie below each, and the levels in that order. */
  private ladder: { scores: Float64Array; below: Int32Array; levels: Int32Array } | undefined = undefined;
  private best: Int32Array | undefined = undefined;
  private normalised: { shares: Float64Array; logTotal: number } | undefined = undefined;

  /** `sizes` counts the entities at each level. Those at the level `unshared` are ranked, but have no share of the sum. */
  constructor(
    private readonly levelOf: Int32Array,
    private readonly scores: Float64Array,
    private readonly sizes: Int32Array,
    private readonly unshared = -1,
  ) {}

  static flat(entityCount: number): Background {
    return new Background(new Int32Array(entityCount), Float64Array.of(0), Int32Array.of(entityCount));
  }

  scoreOf(entity: number): number {
    return this.scores[this.levelOf[entity]];
  }

  /** The entity's share of the summed exponentials. */
  shareOf(entity: number): number {
    return (this.normalised ?? this.normalise()).shares[this.levelOf[entity]];
  }

  /** The log of that sum. */
  get logTotal(): number {
    return (this.normalised ?? this.normalise()).logTotal;
  }

  /** How many entities score more than this, or (with `orEqual`) at least this. */
  countAbove(score: number, orEqual = false): number {
    const { scores, below } = this.ladder ?? this.sort();
    return this.levelOf.length - below[countBelow(scores, score, !orEqual)];
  }

  /** All entities by falling score, and then by rising id. */
  order(): Int32Array {
    if (this.best) return this.best;
    const { levelOf } = this;
    const { scores, below, levels } = this.ladder ?? this.sort();
    // Levels that tie share a rung.
    const [rungs, next] = [new Int32Array(levels.length), new Int32Array(levels.length)];
    for (let i = levels.length - 1, rung = i; i >= 0; i--) {
      if (scores[i] !== scores[rung]) rung = i;
      rungs[levels[i]] = rung;
      next[i] = levelOf.length - below[i + 1];
    }
    const best = new Int32Array(levelOf.length);
    for (let entity = 0; entity < levelOf.length; entity++) best[next[rungs[levelOf[entity]]]++] = entity;
    return (this.best = best);
  }

  private sort(): NonNullable<Background['ladder']> {
    const levels = risingOrder(this.scores);
    const [scores, below] = [new Float64Array(levels.length), new Int32Array(levels.length + 1)];
    for (let i = 0; i < levels.length; i++) {
      scores[i] = this.scores[levels[i]];
      below[i + 1] = below[i] + this.sizes[levels[i]];
    }
    return (this.ladder = { scores, below, levels });
  }

  private normalise(): NonNullable<Background['normalised']> {
    const { scores, sizes, unshared } = this;
    const shares = new Float64Array(scores.length);
    let highest = -Infinity;
    let total = 0;
    for (let level = 0; level < scores.length; level++)
      if (sizes[level] > 0 && level !== unshared && scores[level] > highest) highest = scores[level];
    for (let level = 0; level < scores.length; level++)
      if (sizes[level] > 0 && level !== unshared)
        total += sizes[level] * (shares[level] = Math.exp(scores[level] - highest));
    for (let level = 0; level < scores.length; level++) shares[level] /= total;
    return (this.normalised = { shares, logTotal: highest + Math.log(total) });
  }
}

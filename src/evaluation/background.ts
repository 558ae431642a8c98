import { accumulate, countBelow } from '../support/lists.js';

/**
 * The scores that entities have when no rule reaches them. It is the same for every query of a directed relation. Most
 * entities of a large graph share their score with many others, so sorting and summing go by those shared levels.
 */
export class Background {
  /** The levels' scores in rising order, and how many entities lie below each. */
  private ladder: { scores: Float64Array; below: Int32Array } | undefined = undefined;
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
    const { scores, below } = this.ladder ?? this.sort();
    const rungs = new Int32Array(scores.length).map((_, level) => countBelow(scores, this.scores[level], true));
    const next = below.map((count) => levelOf.length - count);
    const best = new Int32Array(levelOf.length);
    for (let entity = 0; entity < levelOf.length; entity++) best[next[rungs[levelOf[entity]]]++] = entity;
    return (this.best = best);
  }

  private sort(): NonNullable<Background['ladder']> {
    const scores = this.scores.slice().sort();
    const below = new Int32Array(scores.length + 1);
    for (let level = 0; level < scores.length; level++)
      below[countBelow(scores, this.scores[level], true)] += this.sizes[level];
    accumulate(below);
    return (this.ladder = { scores, below });
  }

  private normalise(): NonNullable<Background['normalised']> {
    const { scores } = this;
    const sizes = this.sizes.map((size, level) => (level === this.unshared ? 0 : size));
    const highest = scores.reduce((most, score, level) => (sizes[level] > 0 ? Math.max(most, score) : most), -Infinity);
    const powers = scores.map((score, level) => (sizes[level] > 0 ? Math.exp(score - highest) : 0));
    const total = powers.reduce((sum, power, level) => sum + power * sizes[level], 0);
    return (this.normalised = { shares: powers.map((power) => power / total), logTotal: highest + Math.log(total) });
  }
}

// Samples what a calibration is fitted on: held-out true facts, and absent pairs. Nearly all absent pairs are hopeless, so
// likely ones are drawn far more often, and each is weighted by one over its chance of being drawn in any way.
import { type Asked, PAIR_WIDTH, type Pairs, type PairScorer, View } from '../scoring/pair-scorer.js';
import { HOPELESS, QueryFilter } from '../scoring/query-filter.js';
import type { Random } from '../support/random.js';

/** Facts of one relation with their views. The first `positives` are true, and the rest are absent or false. */
export interface PairSample {
  relation: number;
  positives: number;
  views: Float64Array;
  /** How many facts each stands for. */
  weights: Float64Array;
}

/** A query's candidates are drawn by their expected share, down to this. Rarer ones come from the uniform draws. */
const FLOOR = 2e-4;
/** For each hopeful query: hopeless ones, and pairs drawn uniformly. */
const OTHER_QUERIES = 0.15;
const UNIFORM_PAIRS = 0.1;

export class CalibrationSampler {
  private readonly filters: QueryFilter[];

  constructor(private readonly scorer: PairScorer) {
    this.filters = scorer.sides.map((side) => new QueryFilter(side));
  }

  /** For the relation that the scorer is using. `rate` is the share of its queries to ask. */
  sample(heldOut: Pairs, rate: number, random: Random): Omit<PairSample, 'relation'> {
    const { scorer, filters } = this;
    const { graph } = scorer;
    const sides = scorer.sides.map(({ model }) => model.directed);
    const ends = heldOut.map((list) => Array.from(list)) as [number[], number[]];
    const positives = ends[0].length;
    const drawn = new Set<number>();
    const draw = (head: number, tail: number): void => {
      const key = head * graph.entityCount + tail;
      if (drawn.has(key) || graph.hasEdge(head, sides[0], tail)) return;
      drawn.add(key);
      ends[0].push(head);
      ends[1].push(tail);
    };
    const otherRates = sides.map(
      (directed) => (rate * OTHER_QUERIES * graph.sourceCount(directed)) / graph.entityCount,
    );
    const askingRate = (side: number, entity: number): number =>
      graph.group(entity, sides[side]) >= 0 || filters[side].kindOf(entity) !== HOPELESS ? rate : otherRates[side];
    /** Keeps a query with many known answers from filling the sample. */
    const thinning = (known: number): number => 1 / Math.sqrt(1 + known);

    for (const side of [0, 1]) {
      filters[side].refresh();
      for (let source = 0; source < graph.entityCount; source++) {
        const lot = random.next();
        if (lot >= rate || lot >= askingRate(side, source)) continue;
        const asked = scorer.ask(side, source);
        forEachLikely(asked, (target, expected) => {
          if (random.next() >= expected * thinning(asked.known)) return;
          if (side === 0) draw(source, target);
          else draw(target, source);
        });
      }
    }
    const uniform = Math.ceil(UNIFORM_PAIRS * rate * (graph.sourceCount(sides[0]) + graph.sourceCount(sides[1])));
    for (let i = 0; i < uniform; i++) draw(random.below(graph.entityCount), random.below(graph.entityCount));

    const views = scorer.views(ends);
    const weights = Float64Array.from(ends[0], (_, pair) => {
      if (pair < positives) return 1;
      let logMissed = uniform * Math.log1p(-1 / graph.entityCount ** 2);
      for (const side of [0, 1]) {
        const at = pair * PAIR_WIDTH + side * View.Count;
        const known = views[at + View.Known];
        const expected = Math.exp(views[at + View.Share]) * (1 + known);
        if (expected >= FLOOR * (1 - 1e-9))
          logMissed += Math.log1p(-askingRate(side, ends[side][pair]) * Math.min(1, expected * thinning(known)));
      }
      return -1 / Math.expm1(logMissed);
    });
    return { positives, views, weights };
  }
}

/** Visits the absent candidates whose share, times one more than the known answers, is at least `FLOOR`. */
function forEachLikely(asked: Asked, visit: (entity: number, expected: number) => void): void {
  const { reached, background } = asked.scores;
  const [zero, least] = [asked.scoreFor(1), asked.scoreFor(FLOOR)];
  for (let i = 0; i < reached.size; i++) {
    if (reached.values[i] >= least && !asked.isAnswer(reached.keys[i]))
      visit(reached.keys[i], Math.exp(reached.values[i] - zero));
  }
  const order = background.order();
  for (let i = 0, end = background.countAbove(least, true); i < end; i++) {
    if (reached.find(order[i]) < 0 && !asked.isAnswer(order[i]))
      visit(order[i], Math.exp(background.scoreOf(order[i]) - zero));
  }
}

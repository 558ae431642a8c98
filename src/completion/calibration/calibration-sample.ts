// Samples what a calibration is fitted on: held-out true facts, and absent pairs. Nearly all absent pairs are hopeless, so
// likely ones are drawn far more often, and each is weighted by one over its chance of being drawn in any way.
import type { Graph } from '../../graph/graph.js';
import { PAIR_WIDTH, type Pairs, type PairScorer, type ScoredQuery, View } from '../../ranker/pair-scorer.js';
import { grown } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import { HOPELESS, QueryFilter } from '../query-filter.js';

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
/** Every query has a best candidate, however poor. One with no rule of this confidence is drawn this much less often. */
const WEAK = { confidence: 0.1, rate: 0.25 };

export class CalibrationSampler {
  private readonly filters: QueryFilter[];

  constructor(private readonly scorer: PairScorer) {
    this.filters = scorer.sides.map((side) => new QueryFilter(side));
  }

  /** For the relation that the scorer is using. `rate` is the chance that a query with one answer is asked. */
  sample(heldOut: Pairs, rate: number, random: Random): Omit<PairSample, 'relation'> {
    const { scorer, filters } = this;
    const { graph } = scorer;
    const sides = scorer.sides.map(({ model }) => model.directed);
    const ends = heldOut.map((list) => Array.from(list)) as [number[], number[]];
    const positives = ends[0].length;
    const drawn = new Set<number>();
    const draw = (head: number, tail: number): boolean => {
      const key = head * graph.entityCount + tail;
      if (drawn.has(key) || graph.hasEdge(head, sides[0], tail)) return false;
      drawn.add(key);
      ends[0].push(head);
      ends[1].push(tail);
      return true;
    };
    /** A pair keeps the view of the query that drew it, so only its other query is left to ask. */
    let views: Float64Array = new Float64Array(0);
    const viewedFrom = new Map<number, number>();
    const otherRates = sides.map(
      (directed) => (rate * OTHER_QUERIES * graph.sourceCount(directed)) / graph.entityCount,
    );
    const askingRate = (side: number, entity: number): number => {
      const answers = graph.fanOut(entity, sides[side]);
      if (answers > 0) return Math.min(1, rate * importance(answers));
      return filters[side].kindOf(entity) === HOPELESS ? otherRates[side] : rate;
    };
    const view = new Float64Array(View.Count);

    for (const side of [0, 1]) {
      filters[side].refresh();
      for (let source = 0; source < graph.entityCount; source++) {
        const lot = random.next();
        // Only a query with answers passes `rate`, and the test for that is cheap.
        if ((lot >= rate && graph.group(source, sides[side]) < 0) || lot >= askingRate(side, source)) continue;
        const asked = scorer.ask(side, source);
        forEachLikely(asked, (target, expected) => {
          const lot = random.next();
          if (lot >= expected) return;
          asked.view(target, view, 0);
          if (lot >= drawingChance(view, 0) || !(side === 0 ? draw(source, target) : draw(target, source))) return;
          const pair = ends[0].length - 1;
          (views = grown(views, (pair + 1) * PAIR_WIDTH)).set(view, pair * PAIR_WIDTH + side * View.Count);
          viewedFrom.set(pair, side);
        });
      }
    }
    const uniform = Math.ceil(UNIFORM_PAIRS * rate * (graph.sourceCount(sides[0]) + graph.sourceCount(sides[1])));
    for (let i = 0; i < uniform; i++) draw(random.below(graph.entityCount), random.below(graph.entityCount));

    views = grown(views, ends[0].length * PAIR_WIDTH).slice(0, ends[0].length * PAIR_WIDTH);
    for (const side of [0, 1]) {
      scorer.fill(
        side,
        ends,
        [...ends[0].keys()].filter((pair) => viewedFrom.get(pair) !== side),
        views,
      );
    }
    const weights = Float64Array.from(ends[0], (_, pair) => {
      if (pair < positives) return 1;
      let logMissed = uniform * Math.log1p(-1 / graph.entityCount ** 2);
      for (const side of [0, 1]) {
        const chance = drawingChance(views, pair * PAIR_WIDTH + side * View.Count);
        if (chance > 0) logMissed += Math.log1p(-askingRate(side, ends[side][pair]) * chance);
      }
      return -1 / Math.expm1(logMissed);
    });
    return { positives, views, weights };
  }
}

/**
 * A query with many answers has as many more likely candidates. It is asked this much more often and draws this much less,
 * so that a few hubs neither fill the sample nor go missing from it.
 */
const importance = Math.sqrt;

/** The `rate` at which about so many of the graph's answered queries are asked. */
export function rateFor(graph: Graph, queries: number): number {
  let total = 0;
  for (let group = 0; group < graph.groupCount; group++) total += importance(graph.groupSize(group));
  return Math.min(1, queries / total);
}

/** The chance that an asked query draws a candidate. */
function drawingChance(views: Float64Array, at: number): number {
  const answers = 1 + views[at + View.Known];
  const expected = Math.exp(views[at + View.Share]) * answers;
  if (expected < FLOOR * (1 - 1e-9)) return 0;
  return Math.min(
    1,
    (expected / importance(answers)) * (views[at + View.Confidence] < WEAK.confidence ? WEAK.rate : 1),
  );
}

/** Visits the absent candidates whose share, times one more than the known answers, is at least `FLOOR`. */
function forEachLikely(asked: ScoredQuery, visit: (entity: number, expected: number) => void): void {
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

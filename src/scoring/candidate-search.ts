// Finds the absent facts of a relation that may be probable, without scoring every pair of entities.
import { groupBy, grown, IntList } from '../support/lists.js';
import { TupleSet } from '../support/tuple-set.js';
import { probabilityOf, type Scale } from './calibration.js';
import { ListedRules } from './listed-rules.js';
import { type Asked, PAIR_WIDTH, type PairScorer, View } from './pair-scorer.js';

/** An entity with no answer yet is asked about only if one of the few most confident rules gives it a candidate. */
const OPENING_RULES = { most: 8, leastConfidence: 0.15 };

/** Decides which entities are worth a query on one side of a relation. */
export class QueryFilter {
  private readonly rules: ListedRules;
  private directed = -1;

  constructor(
    private readonly scorer: PairScorer,
    private readonly side: number,
  ) {
    this.rules = new ListedRules(scorer.sides[side].matcher.world);
  }

  /** Takes up the relation that the scorer is using. */
  refresh(): void {
    const { directed, bodies, confidences } = this.scorer.sides[this.side].model;
    const best = bodies
      .map((_, i) => i)
      .filter((i) => confidences[i] >= OPENING_RULES.leastConfidence)
      .sort((a, b) => confidences[b] - confidences[a]);
    const written = bodies.filter((_, i) => confidences[i] === 0 && this.isWritten(i));
    this.rules.use(directed, [...best.slice(0, OPENING_RULES.most).map((i) => bodies[i]), ...written]);
    this.directed = directed;
  }

  accepts(entity: number): boolean {
    if (this.scorer.graph.group(entity, this.directed) >= 0) return true;
    let fires = false;
    this.scorer.sides[this.side].matcher.world.restore();
    this.rules.apply(entity, () => (fires = true));
    return fires;
  }

  /** A rule that a person added has no confidence, only a weight. */
  private isWritten(rule: number): boolean {
    const { weights, matcher } = this.scorer.sides[this.side];
    return weights[matcher.layout.rule(rule)] >= 1;
  }
}

/** Visits the absent candidates whose share, times one more than the known answers, is at least `floor`. */
export function forEachLikely(
  asked: Asked,
  floor: number,
  isAnswer: (entity: number) => boolean,
  visit: (entity: number, expected: number) => void,
): void {
  const { reached, background } = asked.scores;
  const zero = asked.logAbsent - Math.log1p(asked.known);
  const least = zero + Math.log(floor);
  for (let i = 0; i < reached.size; i++) {
    if (reached.values[i] >= least && !isAnswer(reached.keys[i]))
      visit(reached.keys[i], Math.exp(reached.values[i] - zero));
  }
  const order = background.order();
  for (let i = 0; i < order.length && background.scores[order[i]] >= least; i++) {
    if (reached.find(order[i]) < 0 && !isAnswer(order[i]))
      visit(order[i], Math.exp(background.scores[order[i]] - zero));
  }
}

export interface Candidates {
  heads: Int32Array;
  tails: Int32Array;
  probabilities: Float64Array;
}

export class CandidateSearch {
  private readonly filters: QueryFilter[];

  constructor(private readonly scorer: PairScorer) {
    this.filters = [0, 1].map((side) => new QueryFilter(scorer, side));
  }

  /** For the relation that the scorer is using. A pair is looked at if either of its queries finds it likely. */
  find(scale: Scale, minProbability: number): Candidates {
    const { scorer } = this;
    const { graph } = scorer;
    const floor = Math.min(0.15, Math.max(0.005, minProbability / (3 * scale.factor)));
    const pairs = new TupleSet(2);
    const ends = [new IntList(), new IntList()];
    let views = new Float64Array(64 * PAIR_WIDTH);
    /** Bit `side` is set once a pair has that view. */
    let seen = new Uint8Array(64);
    const see = (side: number, pair: number, asked: Asked): void => {
      views = grown(views, (pair + 1) * PAIR_WIDTH);
      seen = grown(seen, pair + 1);
      asked.view(ends[1 - side].items[pair], views, pair * PAIR_WIDTH + side * View.Count);
      seen[pair] |= 1 << side;
    };
    for (const side of [0, 1]) {
      const { directed } = scorer.sides[side].model;
      const waiting = groupBy(ends[side].view().keys(), (pair) => ends[side].items[pair]);
      this.filters[side].refresh();
      for (let source = 0; source < graph.entityCount; source++) {
        const isAccepted = this.filters[side].accepts(source);
        if (!isAccepted && !waiting.has(source)) continue;
        const asked = scorer.ask(side, source);
        for (const pair of waiting.get(source) ?? []) see(side, pair, asked);
        if (!isAccepted) continue;
        forEachLikely(
          asked,
          floor,
          (target) => graph.hasEdge(source, directed, target),
          (target) => {
            pairs.key[side] = source;
            pairs.key[1 - side] = target;
            if (pairs.add() < ends[0].size) return;
            ends[side].push(source);
            ends[1 - side].push(target);
            see(side, pairs.size - 1, asked);
          },
        );
      }
    }
    const [heads, tails] = ends.map((list) => list.view());
    scorer.fill(
      0,
      [heads, tails],
      [...heads.keys()].filter((pair) => (seen[pair] & 1) === 0),
      views,
    );
    const probabilities = Float64Array.from(heads, (_, pair) => probabilityOf(views, pair, scale));
    const isKept = (_: number, pair: number): boolean => probabilities[pair] >= minProbability;
    return { heads: heads.filter(isKept), tails: tails.filter(isKept), probabilities: probabilities.filter(isKept) };
  }
}

// Finds the absent facts of a relation that are probable, without scoring every pair of entities, or even every query.
//
// In a large graph nearly every query has nothing new to give. So entities are sorted into kinds by a cheap look, each kind
// is asked about in random order, and one that gives nothing for long enough is left.
import { bestCandidates } from '../evaluation/best-candidates.js';
import type { Graph } from '../graph/graph.js';
import { PAIR_WIDTH, type PairScorer, Feature } from '../ranker/pair-scorer.js';
import { grown, IntList } from '../support/lists.js';
import type { Random } from '../support/random.js';
import { SlotState } from './calibration/evidence.js';
import type { Judge } from './calibration/judge.js';
import { EMPTY_PATIENCE, MOST_CANDIDATES, ROUND_PAIRS } from './constants.js';
import { HOPELESS, OFFERED, QueryFilter } from './query-filter.js';

export interface SearchLimits {
  minProbability: number;
  /** Weaker candidates are kept too, down to this, from the queries that are asked anyway. */
  leastKept: number;
  /** The queries that a kind may take at first, and again for each fact that it gives. */
  patience: number;
}

/** One side of a relation, for the entities from `from` up to `to`. */
export interface SearchRange {
  side: number;
  from: number;
  to: number;
}

export interface Candidates {
  heads: Int32Array;
  tails: Int32Array;
  probabilities: Float64Array;
  /** Three numbers for each fact: the side, family and number of its most convincing rule. */
  rules: Int32Array;
  /** Entities that were never asked about, since their kind was left. */
  passedOver: number;
}

interface Kind {
  sources: Int32Array;
  asked: number;
  /** Queries left to spend. */
  credit: number;
}

export class CandidateSearch {
  private readonly filters: QueryFilter[];
  /** The pairs of the round in hand: their heads and tails, their kinds, and their views. */
  private readonly ends = [new IntList(), new IntList()];
  private readonly kinds = new IntList();
  private views = new Float64Array(64 * PAIR_WIDTH);

  /** `settled` holds the facts that an earlier search found. */
  constructor(
    private readonly scorer: PairScorer,
    private readonly settled: Graph,
    private readonly limits: SearchLimits,
  ) {
    this.filters = scorer.sides.map((side) => new QueryFilter(side, settled));
  }

  /** For the relation that the scorer is using. */
  find(range: SearchRange, judge: Judge, random: Random): Candidates {
    const { minProbability, patience } = this.limits;
    const kinds = this.kindsOf(range, judge, random);
    const [heads, tails, rules, probabilities] = [new IntList(), new IntList(), new IntList(), [] as number[]];
    while (this.round(range, judge, kinds)) {
      const ends = [this.ends[0].view(), this.ends[1].view()] as const;
      this.scorer.fill(1 - range.side, [...ends], [...ends[0].keys()], this.views, true);
      this.kinds.view().forEach((kind, pair) => {
        const probability = judge.probability(this.views, pair, ends[0][pair], ends[1][pair]);
        if (probability < this.limits.leastKept) return;
        if (probability >= minProbability) kinds[kind].credit += patience;
        heads.push(ends[0][pair]);
        tails.push(ends[1][pair]);
        probabilities.push(probability);
        for (const value of bestRuleOf(this.views, pair)) rules.push(value);
      });
    }
    return {
      heads: heads.view().slice(),
      tails: tails.view().slice(),
      probabilities: Float64Array.from(probabilities),
      rules: rules.view().slice(),
      passedOver: kinds.reduce((sum, { sources, asked }) => sum + sources.length - asked, 0),
    };
  }

  private kindsOf({ side, from, to }: SearchRange, { slots }: Judge, random: Random): Kind[] {
    const { minProbability, patience } = this.limits;
    const filter = this.filters[side];
    const lists = new Map<number, IntList>();
    const stateOf = (entity: number): SlotState => slots?.stateOf(side, entity) ?? SlotState.Full;
    const canGive = (state: SlotState): boolean => !slots || slots.highest[state] >= minProbability;
    if (![SlotState.Empty, SlotState.Open, SlotState.Full].some(canGive)) return [];
    filter.refresh();
    for (const entity of filter.hopeful(
      from,
      to,
      slots && (canGive(SlotState.Empty) || canGive(SlotState.Open))
        ? (own) => stateOf(own) !== SlotState.Full
        : undefined,
    )) {
      const state = stateOf(entity);
      if (!canGive(state)) continue;
      const kind = filter.kindOf(entity);
      if (kind === HOPELESS && state === SlotState.Full) continue;
      const key = kind * SlotState.Count + state;
      if (!lists.has(key)) lists.set(key, new IntList());
      lists.get(key)?.push(entity);
    }
    return Array.from(lists, ([key, list]) => {
      const state: SlotState = key % SlotState.Count;
      const isPromising = state === SlotState.Empty && key >= OFFERED * SlotState.Count;
      return { sources: random.shuffle(list.view()), asked: 0, credit: patience * (isPromising ? EMPTY_PATIENCE : 1) };
    });
  }

  /** Asks what the kinds can pay for, and takes one side's view of each likely pair. Returns whether it asked anything. */
  private round({ side }: SearchRange, judge: Judge, kinds: Kind[]): boolean {
    const { scorer, settled, ends } = this;
    const { directed } = scorer.sides[side].model;
    const { leastKept } = this.limits;
    const floor = judge.leastShare(leastKept);
    /** Each will take a query of the other side. */
    const targets = new Set<number>();
    let hasAsked = false;
    for (const list of [...ends, this.kinds]) list.clear();
    kinds.forEach((kind, position) => {
      for (; kind.asked < kind.sources.length && kind.credit > 0 && this.kinds.size < ROUND_PAIRS; hasAsked = true) {
        const source = kind.sources[kind.asked++];
        const asked = scorer.ask(side, source);
        const isKnown = (target: number): boolean =>
          asked.isAnswer(target) || settled.hasEdge(source, directed, target);
        const before = targets.size;
        for (const { entity } of bestCandidates(asked.scores, MOST_CANDIDATES, isKnown, asked.scoreFor(floor))) {
          this.views = grown(this.views, (this.kinds.size + 1) * PAIR_WIDTH);
          const at = this.kinds.size * PAIR_WIDTH + side * Feature.Count;
          asked.describe(entity, this.views, at);
          // If the other end speaks for it, that end's search finds it.
          if ((judge.fromOneEnd?.(this.views, at, side, source, entity) ?? 1) < leastKept) continue;
          asked.noteRule(entity, this.views, at);
          this.kinds.push(position);
          ends[side].push(source);
          ends[1 - side].push(entity);
          targets.add(entity);
        }
        kind.credit -= 1 + targets.size - before;
      }
    });
    return hasAsked;
  }
}

/** The side, family and number of a pair's most convincing rule. */
export function bestRuleOf(views: Float64Array, pair: number): number[] {
  const [first, second] = [pair * PAIR_WIDTH, pair * PAIR_WIDTH + Feature.Count];
  const at = views[second + Feature.Appeal] > views[first + Feature.Appeal] ? second : first;
  return [at === first ? 0 : 1, views[at + Feature.Family], views[at + Feature.Rule]];
}

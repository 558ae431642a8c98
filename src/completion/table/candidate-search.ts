// Goes on from the table's sample to all the probable facts of a relation, without asking every query.
//
// In a large graph nearly every query has nothing new to give. So entities are sorted into kinds by a cheap look, each kind
// is asked about in random order, and one that gives nothing for long enough is left.
import { Feature, PAIR_WIDTH, type PairScorer } from '../../ranker/pair-scorer.js';
import { groupBy, IntList } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import type { Calibration } from '../calibration/calibration.js';
import { EMPTY_PATIENCE, FULL_PATIENCE, ROUND_PAIRS } from '../constants.js';
import { relationOf } from '../../graph/direction.js';
import { SlotState } from '../../graph/slot-model.js';
import { PairCollector, type ScoredPairs } from './absent-candidates.js';
import { HOPELESS, OFFERED, QueryFilter } from './query-filter.js';
import type { AskedSlots } from './relation-table.js';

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
  asked?: AskedSlots;
}

/** The side, family and number of a fact's most convincing rule. The family is -1 if none reaches it. */
export type BestRule = [number, number, number];

export interface Found {
  head: number;
  tail: number;
  probability: number;
  rule: BestRule;
}

interface Kind {
  sources: Int32Array;
  asked: number;
  /** Queries left to spend. */
  credit: number;
}

/** For the relation that the scorer is using. `passedOver` counts the entities whose kind was left before their turn. */
export function searchRange(
  scorer: PairScorer,
  range: SearchRange,
  calibration: Calibration,
  limits: SearchLimits,
  random: Random,
): { found: Found[]; passedOver: number } {
  const { side, asked } = range;
  const kinds = kindsOf(scorer, range, calibration, limits, random);
  const inTable = groupBy(asked?.ends[side].keys() ?? [], (pair) => asked?.ends[side][pair]);
  for (const source of asked?.sources ?? []) inTable.set(source, inTable.get(source) ?? []);
  const found: Found[] = [];
  const isOpen = (kind: Kind): boolean => kind.asked < kind.sources.length && kind.credit > 0;
  while (kinds.some(isOpen)) {
    const [collector, reused, kindOf] = [
      new PairCollector(scorer, side, calibration),
      [] as number[],
      new Map<number, Kind>(),
    ];
    const size = (): number => collector.size + reused.length;
    for (const kind of kinds) {
      while (isOpen(kind) && size() < ROUND_PAIRS) {
        const [source, before] = [kind.sources[kind.asked++], size()];
        const query = inTable.has(source) ? undefined : scorer.ask(side, source);
        if (query)
          for (const { entity } of calibration.candidates(query, limits.leastKept))
            collector.add(query, source, entity);
        else reused.push(...(inTable.get(source) ?? []));
        kindOf.set(source, kind);
        // Each candidate takes a query of the other side.
        kind.credit -= 1 + size() - before;
      }
    }
    const keep = ({ ends, features }: ScoredPairs, pair: number): void => {
      const [head, tail, kind] = [ends[0][pair], ends[1][pair], kindOf.get(ends[side][pair])];
      const probability = calibration.probability(features, pair, head, tail);
      if (kind && probability >= limits.minProbability) kind.credit += limits.patience;
      if (probability >= limits.leastKept)
        found.push({ head, tail, probability, rule: bestRuleOf(features, pair, [head, tail], calibration) });
    };
    const scored = collector.finish();
    for (const pair of scored.ends[0].keys()) keep(scored, pair);
    if (asked) for (const pair of reused) keep(asked, pair);
  }
  return {
    found: found.sort((a, b) => a.head - b.head || a.tail - b.tail),
    passedOver: kinds.reduce((sum, kind) => sum + kind.sources.length - kind.asked, 0),
  };
}

function kindsOf(
  scorer: PairScorer,
  { side, from, to }: SearchRange,
  { slots, highest }: Calibration,
  { minProbability, patience }: SearchLimits,
  random: Random,
): Kind[] {
  const canGive = highest.map((probability) => probability >= minProbability);
  if (!canGive.includes(true)) return [];
  const filter = new QueryFilter(scorer.sides[side]);
  const stateOf = (entity: number): SlotState => slots?.stateOf(entity, filter.directed) ?? SlotState.Full;
  const size = scorer.graph.relationSize(relationOf(filter.directed));
  const lists = new Map<number, IntList>();
  for (const entity of filter.hopeful(from, to, slots && ((own) => stateOf(own) !== SlotState.Full))) {
    const state = stateOf(entity);
    if (!canGive[state]) continue;
    const kind = filter.kindOf(entity);
    if (kind === HOPELESS && state === SlotState.Full) continue;
    const key = kind * SlotState.Count + state;
    if (!lists.has(key)) lists.set(key, new IntList());
    lists.get(key)?.push(entity);
  }
  return Array.from(lists, ([key, list]) => {
    const isEmpty = key % SlotState.Count === Number(SlotState.Empty);
    const times = key < OFFERED * SlotState.Count ? Math.min(1, size / FULL_PATIENCE) : isEmpty ? EMPTY_PATIENCE : 1;
    return { sources: random.shuffle(list.view()), asked: 0, credit: patience * times };
  });
}

/** The same whether or not an end that has no say was asked. */
export function bestRuleOf(
  features: Float64Array,
  pair: number,
  ends: [number, number],
  calibration: Calibration,
): BestRule {
  const at = [0, 1].map((side) => pair * PAIR_WIDTH + side * Feature.Count);
  const side =
    [0, 1].find(
      (own) => features[at[own] + Feature.Family] >= 0 && calibration.decidesAlone?.(own, ends[own], ends[1 - own]),
    ) ?? Number(features[at[1] + Feature.Appeal] > features[at[0] + Feature.Appeal]);
  return [side, features[at[side] + Feature.Family], features[at[side] + Feature.Rule]];
}

// One relation's part of the candidate table (docs/probabilities.md).
import { relationOf } from '../../graph/direction.js';
import { askedSide, countCases } from '../../ranker/explain/rule-counts.js';
import type { Pairs, PairScorer } from '../../ranker/pair-scorer.js';
import type { RuleCounts } from '../../rules/reason.js';
import type { Random } from '../../support/random.js';
import { TUNING } from '../constants.js';
import type { SlotModel } from '../../graph/slot-model.js';
import { likelyAnswers, PairCollector, type ScoredPairs } from './absent-candidates.js';
import { QueryFilter } from './query-filter.js';
import { type RecordedRows, rehearse } from './rehearsal.js';
import { ROW_WIDTH, RowWriter } from './rows.js';
import { sampleSlots } from './slot-sample.js';

/** Slots that have been asked, with all their likely answers. The search does not ask them again. */
export interface AskedSlots extends ScoredPairs {
  sources: Int32Array;
}

export interface RelationTable {
  recorded: RecordedRows;
  /** A row's weight is the number of slots that its own stands for. */
  absent: { rows: Float64Array; weights: Float64Array };
  asked: AskedSlots;
  /** Those of the relation's most confident rules. */
  ruleCounts: (RuleCounts & { weight: number })[];
}

/** For the relation that the scorer is using: a row for each of the `facts`, and for the candidates of about `budget` slots. */
export function relationTable(
  scorer: PairScorer,
  slots: SlotModel,
  facts: Pairs,
  budget: number,
  random: Random,
): RelationTable {
  const writer = new RowWriter(slots, scorer.sides[0].model.directed);
  const side = askedSide(scorer.graph, relationOf(writer.directed));
  const recorded = rehearse(scorer, writer, facts, side, random);

  const filter = new QueryFilter(scorer.sides[side]);
  const sample = sampleSlots(filter, slots, budget, random);
  const collector = new PairCollector(scorer, side, writer);
  for (const source of sample.keys()) {
    const query = scorer.ask(side, source);
    for (const { entity } of likelyAnswers(query, TUNING.leastShare)) collector.add(query, source, entity);
  }
  const { ends, features } = collector.finish();
  const rows = new Float64Array(ends[0].length * ROW_WIDTH);
  ends[0].forEach((head, pair) => writer.fact(features, pair, head, ends[1][pair], rows, pair * ROW_WIDTH));
  return {
    recorded,
    absent: { rows, weights: Float64Array.from(ends[side], (source) => sample.get(source) ?? 0) },
    asked: { sources: Int32Array.from(sample.keys()), ends, features },
    ruleCounts: filter.opening.map((body) => countCases(scorer.graph, filter.directed, body, budget)),
  };
}

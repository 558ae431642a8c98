// The one formula: p = min(1, ρ · R / A), at the fact's level of evidence (Elkan and Noto 2008).
import type { Candidate } from '../../evaluation/best-candidates.js';
import { forward } from '../../graph/direction.js';
import { askedSide } from '../../ranker/explain/rule-counts.js';
import { Feature, PAIR_WIDTH, type ScoredQuery } from '../../ranker/pair-scorer.js';
import { TUNING } from '../constants.js';
import type { SlotModel } from '../../graph/slot-model.js';
import { likelyAnswers } from '../table/absent-candidates.js';
import { ROW_WIDTH, RowWriter } from '../table/rows.js';
import { type Calibration, HIGHEST } from './calibration.js';
import { ratioAt } from './counts.js';
import type { RelationEstimate } from './estimate.js';
import { type Evidence, evidenceOf } from './evidence.js';

export class Formula implements Calibration {
  readonly highest: number[];
  private readonly side: number;
  private readonly writer: RowWriter;
  private readonly row = new Float64Array(ROW_WIDTH);

  constructor(
    private readonly estimate: Pick<RelationEstimate, 'chance' | 'usualRoom' | 'strata'>,
    relation: number,
    readonly slots: SlotModel,
  ) {
    this.writer = new RowWriter(slots, forward(relation));
    this.side = askedSide(slots.graph, relation);
    const [first, further] = estimate.strata.map((_, stratum) => this.at({ stratum, level: Infinity }));
    // A slot that is not empty may still give the other end its first answer.
    this.highest = [first, Math.max(first, further), Math.max(first, further)];
  }

  probability(features: Float64Array, pair: number, head: number, tail: number): number {
    const { row, side } = this;
    this.writer.fact(features, pair, head, tail, row);
    const share = Math.exp(features[pair * PAIR_WIDTH + side * Feature.Count + Feature.SparedShare]);
    const probability = this.at(evidenceOf(this.estimate.chance, this.estimate.usualRoom, row, 0, side));
    // The table has no rows for such candidates, so its counts cannot speak for them.
    return share < TUNING.leastShare ? probability * share : probability;
  }

  decidesAlone(side: number, source: number, target: number): boolean {
    return side === this.side && this.writer.decidesAlone(side, source, target);
  }

  candidates(query: ScoredQuery, probability: number): Candidate[] {
    return likelyAnswers(query, Math.min(TUNING.leastShare, probability));
  }

  private at({ stratum, level }: Evidence): number {
    const { missingPerRecorded, recordedPerAbsent } = this.estimate.strata[stratum];
    return Math.min(HIGHEST, missingPerRecorded * ratioAt(recordedPerAbsent, level));
  }
}

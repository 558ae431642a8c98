import type { Candidate } from '../../evaluation/best-candidates.js';
import type { ScoredQuery } from '../../ranker/pair-scorer.js';
import type { SlotModel } from '../../graph/slot-model.js';

/** Turns the features of one relation's facts into probabilities, and tells the search where to look. */
export interface Calibration {
  probability(features: Float64Array, pair: number, head: number, tail: number): number;
  /** The highest that a slot in each `SlotState` can give. Without `slots`, every slot counts as full. */
  readonly highest: number[];
  readonly slots?: SlotModel;
  /** Whether the query of this side settles an absent fact's probability, whatever the other says. */
  decidesAlone?(side: number, source: number, target: number): boolean;
  /** The candidates of a query that may reach a probability. */
  candidates(query: ScoredQuery, probability: number): Candidate[];
}

/** No run of data makes a rule certain, so 1 is kept for what follows by logic. */
export const HIGHEST = 0.999;

import type { SlotState } from './evidence.js';

/** Turns the views of one relation's facts into probabilities. */
export interface Judge {
  probability(views: Float64Array, pair: number, head: number, tail: number): number;
  /** A candidate whose share of its query, times one more than the known answers, is below this cannot reach a probability. */
  leastShare(probability: number): number;
  /** The most that a fact can get if this end is the one that speaks better for it. */
  fromOneEnd?(views: Float64Array, at: number, side: number, source: number, target: number): number;
  /**
   * The state of a slot, the highest probability that a slot in each state can give, and the most facts that the slots
   * which are not empty seem to lack between them.
   */
  slots?: { stateOf(side: number, source: number): SlotState; highest: number[]; mostMissing: number };
}

// A logistic function of a fact's features. `evaluate --valid-negatives` fits one to labelled facts, and models of format
// version 1 hold one.
import { Feature, PAIR_WIDTH } from '../../ranker/pair-scorer.js';
import { clamp, sigmoid } from '../../support/numeric.js';

export const PAIR_FEATURES = 17;
/** The first features also have a weight for each relation, which is added to the common one. */
export const OWN_FEATURES = 5;

/** Which end is the head is a matter of naming, so nearly all of these treat the two ends alike. */
export function pairFeatures(features: Float64Array, pair: number): number[] {
  const both = (feature: Feature): number[] =>
    [0, Feature.Count].map((end) => features[pair * PAIR_WIDTH + end + feature]);
  const rising = ([a, b]: number[]): number[] => [Math.min(a, b), Math.max(a, b)];
  const known = both(Feature.Known).map(Math.log1p);
  // A query with more known answers has more missing ones to share its probability.
  const [low, high] = rising(both(Feature.Share).map((share, end) => Math.max(-16, share + known[end]) / 4));
  const lifts = rising(both(Feature.Lift).map((lift) => clamp(lift, -20, 30) / 8));
  return [
    ...[1, low + high, lifts[0] + lifts[1], ...known.map((own) => (own > 0 ? 2 : 0)), low],
    ...[-1, -0.25].flatMap((knot) => [Math.max(knot, low), Math.max(knot, high)]),
    ...[Math.max(0, low) + Math.max(0, high), lifts[0], ...rising(both(Feature.Confidence))],
    ...[...rising(known).map((own) => own / 2), Number(known[0] + known[1] === 0)],
  ];
}

export function logistic(weights: number[], features: Float64Array, pair: number): number {
  return sigmoid(pairFeatures(features, pair).reduce((sum, feature, i) => sum + weights[i] * feature, 0));
}

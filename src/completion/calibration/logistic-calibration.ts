// A logistic function of the two views of a fact. Models of format version 1 keep theirs, with its ceilings, and
// `evaluate --valid-negatives` fits one to labelled facts. New models are calibrated by rehearsal.
import type { ReliabilityBin } from '../../evaluation/classification.js';
import { backward, type Directed, forward } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { PAIR_WIDTH, Feature } from '../../ranker/pair-scorer.js';
import { clamp, sigmoid } from '../../support/numeric.js';
import type { Judge } from './judge.js';

export const PAIR_FEATURES = 17;
/** The first features also have a weight for each relation, which is added to the common one. */
export const OWN_FEATURES = 5;

/** One relation's calibration, ready to apply. */
export interface RelationCalibration {
  weights: number[];
  /** Multiplies the probability, where another completeness is assumed than was fitted. */
  factor: number;
  /** The most that a fact can get if its tail query has an answer already, if its head query has, and if no rule reaches it. */
  ceilings: [number, number, number];
}

/**
 * Which end is the head is a matter of naming, so the features treat the two views alike. The exception lets a relation learn that one
 * of its ends never has a second answer.
 */
export function pairFeatures(views: Float64Array, pair: number, into: Float64Array, at = 0): void {
  const tail = pair * PAIR_WIDTH;
  const head = tail + Feature.Count;
  const [knownA, knownB] = [Math.log1p(views[tail + Feature.Known]), Math.log1p(views[head + Feature.Known])];
  // A query with more known answers has more missing ones to share its probability.
  const expectedA = Math.max(-16, views[tail + Feature.Share] + knownA) / 4;
  const expectedB = Math.max(-16, views[head + Feature.Share] + knownB) / 4;
  const [low, high] = [Math.min(expectedA, expectedB), Math.max(expectedA, expectedB)];
  const [liftA, liftB] = [
    clamp(views[tail + Feature.Lift], -20, 30) / 8,
    clamp(views[head + Feature.Lift], -20, 30) / 8,
  ];
  const [sureA, sureB] = [views[tail + Feature.Confidence], views[head + Feature.Confidence]];
  into[at] = 1;
  into[at + 1] = low + high;
  into[at + 2] = liftA + liftB;
  into[at + 3] = knownA > 0 ? 2 : 0;
  into[at + 4] = knownB > 0 ? 2 : 0;
  into[at + 5] = low;
  into[at + 6] = Math.max(-1, low);
  into[at + 7] = Math.max(-1, high);
  into[at + 8] = Math.max(-0.25, low);
  into[at + 9] = Math.max(-0.25, high);
  into[at + 10] = Math.max(0, low) + Math.max(0, high);
  into[at + 11] = Math.min(liftA, liftB);
  into[at + 12] = Math.min(sureA, sureB);
  into[at + 13] = Math.max(sureA, sureB);
  into[at + 14] = Math.min(knownA, knownB) / 2;
  into[at + 15] = Math.max(knownA, knownB) / 2;
  into[at + 16] = Math.max(knownA, knownB) === 0 ? 1 : 0;
}

const features = new Float64Array(PAIR_FEATURES);

/** No run of data makes a rule certain, so 1 is kept for what follows by logic. */
const HIGHEST = 0.999;

export function probabilityOf(
  views: Float64Array,
  pair: number,
  { weights, factor, ceilings }: RelationCalibration,
): number {
  pairFeatures(views, pair, features);
  let sum = 0;
  for (let i = 0; i < PAIR_FEATURES; i++) sum += weights[i] * features[i];
  const [tail, head] = [pair * PAIR_WIDTH, pair * PAIR_WIDTH + Feature.Count];
  return Math.min(
    HIGHEST,
    factor * sigmoid(sum),
    views[tail + Feature.Known] > 0 ? ceilings[0] : 1,
    views[head + Feature.Known] > 0 ? ceilings[1] : 1,
    views[tail + Feature.Confidence] + views[head + Feature.Confidence] === 0 ? ceilings[2] : 1,
  );
}

/** However strong the evidence, a second answer is taken to be at most this many times likelier than it is overall. */
const MOST_SURPRISE = 200;
/** Priors alone are no reason, and an odd entity can carry them far beyond what the fit has seen. */
const MOST_WITHOUT_A_RULE = 0.25;

/**
 * Shares are relative, so where no answer is missing the best wrong one looks good. A relation in which hardly any of many
 * entities has two answers shows that it takes only one, whatever the fit has made of its few examples.
 */
export function ceilingsOf(graph: Graph, relation: number): RelationCalibration['ceilings'] {
  const ceiling = (directed: Directed): number => {
    const sources = graph.sourceCount(directed);
    return Math.min(1, (MOST_SURPRISE * (graph.relationSize(relation) - sources + 1)) / (sources + 1));
  };
  return [ceiling(forward(relation)), ceiling(backward(relation)), MOST_WITHOUT_A_RULE];
}

export interface LogisticCalibration {
  /** The share of the true facts that the graph seems to record: overall, and for each of the model's relations. */
  completeness: number;
  shares: number[];
  /** Give the log-odds that an absent fact is true. */
  weights: number[];
  /** `OWN_FEATURES` numbers for each of the model's relations. */
  offsets: number[];
  reliability: ReliabilityBin[];
}

/**
 * A rule whose conclusions are recorded half the time may be sure in a half-empty relation, or just right half the time.
 * The data cannot tell. So no relation is assumed to be emptier than the graph's surest rules show the graph to be, within
 * these bounds, unless the user says so.
 */
export function assumedCompleteness({ completeness }: LogisticCalibration): number {
  return clamp(completeness, 0.7, 0.9);
}

/** `relation` is a position in the model's relations, or -1. */
export function calibrationOf(
  calibration: LogisticCalibration,
  relation: number,
  stated?: number,
): RelationCalibration {
  const fitted = calibration.shares[relation] ?? calibration.completeness;
  const missingPerRecorded = (share: number): number => Math.max(1e-6, 1 - share) / share;
  const own = (i: number): number =>
    relation >= 0 && i < OWN_FEATURES ? calibration.offsets[relation * OWN_FEATURES + i] : 0;
  return {
    weights: calibration.weights.map((weight, i) => weight + own(i)),
    ceilings: [1, 1, 1],
    factor:
      missingPerRecorded(stated ?? Math.max(assumedCompleteness(calibration), fitted)) / missingPerRecorded(fitted),
  };
}

export function logisticJudge(calibration: RelationCalibration): Judge {
  return {
    probability: (views, pair) => probabilityOf(views, pair, calibration),
    leastShare: (probability) => clamp(probability / (3 * calibration.factor), 0.005, 0.15),
  };
}

// Fits probabilities to positive and unlabelled facts (Elkan and Noto 2008). A fact is true with probability σ(f), and a true
// one is recorded with probability c. So an absent one is true with probability σ(f + log(1 - c)). Where f is high the
// recorded share levels off at c, which is how the fit finds it. Each relation has its own c, drawn towards a common one.
import type { ReliabilityBin } from '../../evaluation/classification.js';
import { minimise, type SmoothLoss } from '../../optimize/lbfgs.js';
import { rounded, sigmoid, softplus } from '../../support/numeric.js';
import type { PairSample } from './calibration-sample.js';
import {
  type Calibration,
  calibrationOf,
  OWN_FEATURES,
  PAIR_FEATURES,
  pairFeatures,
  probabilityOf,
} from './calibration.js';

/** Without a stated completeness. A graph with no sure rule says nothing about it, and one with no gap would offer nothing. */
const COMPLETENESS = { least: 0.5, most: 0.99 };
const PRECISION = { common: 0.1, own: 1, completeness: 0.2, ownCompleteness: 3 };
const BINS = 10;
const SUREST_QUANTILE = 0.6;

/** The weights, then each relation's offsets, then the parameters of the completeness: each relation's and the common one. */
export function calibrationLoss(samples: PairSample[], completeness?: number): SmoothLoss {
  const features = samples.map(({ views, weights }) => {
    const rows = new Float64Array(weights.length * PAIR_FEATURES);
    weights.forEach((_, pair) => pairFeatures(views, pair, rows, pair * PAIR_FEATURES));
    return rows;
  });
  const [own, slopes] = [new Float64Array(PAIR_FEATURES), new Float64Array(PAIR_FEATURES)];
  return (point, gradient) => {
    const last = point.length - 1;
    const firstShare = last - relationCountOf(point);
    let loss = 0;
    point.forEach((weight, i) => {
      const precision =
        i === 0
          ? 1e-3
          : i < PAIR_FEATURES
            ? PRECISION.common
            : i < firstShare
              ? PRECISION.own
              : i < last
                ? PRECISION.ownCompleteness
                : PRECISION.completeness;
      loss += (precision * weight * weight) / 2;
      gradient[i] = precision * weight;
    });
    samples.forEach(({ relation, positives, weights }, part) => {
      const c = completeness ?? completenessAt(point, relation);
      const [logRecorded, logMissed] = [Math.log(c), Math.log1p(-c)];
      let byCompleteness = 0;
      const rows = features[part];
      const offsets = PAIR_FEATURES + relation * OWN_FEATURES;
      for (let i = 0; i < PAIR_FEATURES; i++) own[i] = point[i] + (i < OWN_FEATURES ? point[offsets + i] : 0);
      slopes.fill(0);
      for (let pair = 0, at = 0; pair < weights.length; pair++, at += PAIR_FEATURES) {
        let f = 0;
        for (let i = 0; i < PAIR_FEATURES; i++) f += own[i] * rows[at + i];
        const weight = weights[pair];
        const odds = Math.exp(Math.min(f, 50));
        let slope;
        if (pair < positives) {
          loss += weight * (softplus(-f) - logRecorded);
          slope = -weight / (1 + odds);
          byCompleteness -= weight / c;
        } else {
          const absent = f > 50 && c === 1 ? f : -logMissed;
          loss += weight * (f > 50 ? absent : Math.log1p((c * odds) / (1 + (1 - c) * odds)));
          slope = (weight * c * odds) / ((1 + odds) * (1 + (1 - c) * odds));
          byCompleteness += (weight * odds) / (1 + (1 - c) * odds);
        }
        for (let i = 0; i < PAIR_FEATURES; i++) slopes[i] += slope * rows[at + i];
      }
      for (let i = 0; i < PAIR_FEATURES; i++) gradient[i] += slopes[i];
      for (let i = 0; i < OWN_FEATURES; i++) gradient[offsets + i] += slopes[i];
      if (completeness !== undefined) return;
      const slope =
        (byCompleteness * (c - COMPLETENESS.least) * (COMPLETENESS.most - c)) /
        (COMPLETENESS.most - COMPLETENESS.least);
      gradient[last] += slope;
      gradient[firstShare + relation] += slope;
    });
    return loss;
  };
}

function relationCountOf(point: Float64Array): number {
  return (point.length - PAIR_FEATURES - 1) / (OWN_FEATURES + 1);
}

function completenessAt(point: Float64Array, relation: number): number {
  const parameter = point[point.length - 1] + point[point.length - 1 - relationCountOf(point) + relation];
  return COMPLETENESS.least + (COMPLETENESS.most - COMPLETENESS.least) * sigmoid(parameter);
}

/** The log-odds of being true, for facts that are labelled true or false. */
export function fitLabelled(samples: PairSample[], relationCount: number): Calibration {
  const { weights, offsets, shares } = fit(samples, relationCount, 1);
  return { completeness: 1, shares, weights, offsets, reliability: [] };
}

/** `facts` is how many recorded facts the positives stand for. */
export function fitUnlabelled(
  samples: PairSample[],
  relationCount: number,
  facts: number,
  stated?: number,
): Calibration {
  const positives = samples.reduce((sum, sample) => sum + sample.positives, 0);
  // A positive counts once, so that the prior weighs the same against any size of graph.
  const scaled = samples.map((sample) => ({
    ...sample,
    weights: sample.weights.map((weight, pair) =>
      pair < sample.positives ? 1 : (weight * Math.max(1, positives)) / facts,
    ),
  }));
  const { weights, offsets, shares } = fit(
    scaled,
    relationCount,
    stated === undefined ? undefined : Math.min(stated, 0.9999),
  );
  const completeness = rounded(surestShare(samples, weights, offsets, shares));
  weights[0] += Math.log1p(-completeness);
  shares.forEach((share, relation) => (offsets[relation * OWN_FEATURES] += Math.log((1 - share) / (1 - completeness))));
  const [common, own, fitted] = [weights, offsets, shares].map((values) => values.map((value) => rounded(value)));
  const calibration = { completeness, shares: fitted, weights: common, offsets: own, reliability: [] };
  return {
    ...calibration,
    reliability: reliability(samples, calibration, (relation) => (facts / positives) * (1 / shares[relation] - 1)),
  };
}

/** A high quantile of the relations' shares, each counting by its held-out facts that the fit is sure of. */
function surestShare(samples: PairSample[], weights: number[], offsets: number[], shares: number[]): number {
  const truth = { completeness: 1, shares: [], weights, offsets, reliability: [] };
  const votes = samples.map(({ relation, positives, views }) => {
    const scale = calibrationOf(truth, relation);
    let sure = 0;
    for (let pair = 0; pair < positives; pair++) sure += probabilityOf(views, pair, scale) ** 20;
    return { share: shares[relation], sure };
  });
  let left = SUREST_QUANTILE * votes.reduce((sum, { sure }) => sum + sure, 0);
  return votes.sort((a, b) => a.share - b.share).find(({ sure }) => (left -= sure) <= 0)?.share ?? COMPLETENESS.least;
}

/** The calibration for the same graph with more of its facts put back: `growth` times as many. */
export function afterGrowth(calibration: Calibration, growth: number, stated?: number): Calibration {
  const grow = (share: number): number =>
    rounded(Math.min(0.9999, stated ?? Math.max(share, Math.min(COMPLETENESS.most, share * growth))));
  const shift = (share: number): number => Math.log((1 - grow(share)) / (1 - share));
  const { completeness, shares, weights, offsets } = calibration;
  return {
    ...calibration,
    completeness: grow(completeness),
    shares: shares.map(grow),
    weights: weights.with(0, rounded(weights[0] + shift(completeness))),
    offsets: offsets.map((offset, i) =>
      i % OWN_FEATURES === 0 ? rounded(offset + shift(shares[i / OWN_FEATURES]) - shift(completeness)) : offset,
    ),
  };
}

function fit(
  samples: PairSample[],
  relationCount: number,
  completeness?: number,
): Record<'weights' | 'offsets' | 'shares', number[]> {
  const firstShare = PAIR_FEATURES + relationCount * OWN_FEATURES;
  const point = new Float64Array(firstShare + relationCount + 1);
  point[1] = 2;
  const sizes = point.map(() => 1);
  for (const { relation, positives } of samples) {
    for (let i = 0; i < PAIR_FEATURES; i++) sizes[i] += positives / 20;
    for (let i = 0; i < OWN_FEATURES; i++) sizes[PAIR_FEATURES + relation * OWN_FEATURES + i] += positives / 20;
    sizes[point.length - 1] += positives / 20;
  }
  minimise(
    calibrationLoss(samples, completeness),
    point,
    { iterations: 300, tolerance: 1e-7 },
    sizes.map((size) => 1 / size),
  );
  return {
    weights: [...point.subarray(0, PAIR_FEATURES)],
    offsets: [...point.subarray(PAIR_FEATURES, firstShare)],
    shares: Array.from({ length: relationCount }, (_, relation) => completeness ?? completenessAt(point, relation)),
  };
}

/** Held-out facts in a bin tell how many true facts like them are missing; that over its absent pairs is what is observed. */
function reliability(
  samples: PairSample[],
  calibration: Calibration,
  missingPerPositive: (relation: number) => number,
): ReliabilityBin[] {
  const bins = Array.from({ length: BINS }, () => ({ sum: 0, missing: 0, facts: 0, draws: 0 }));
  for (const { relation, positives, views, weights } of samples) {
    const scale = { ...calibrationOf(calibration, relation), factor: 1 };
    weights.forEach((weight, pair) => {
      const probability = probabilityOf(views, pair, scale);
      const bin = bins[Math.floor(probability * BINS)];
      if (pair < positives) bin.missing += missingPerPositive(relation);
      else Object.assign(bin, { sum: bin.sum + weight * probability, facts: bin.facts + weight, draws: bin.draws + 1 });
    });
  }
  return bins
    .filter(({ draws }) => draws >= 5)
    .map(({ sum, missing, facts }) => ({
      predicted: rounded(sum / facts),
      observed: rounded(Math.min(1, missing / facts)),
      facts: Math.round(facts),
    }));
}

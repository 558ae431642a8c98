// The same things in two sources. Pairs that are each other's best by a margin teach the weights. What such a record's next
// best scores shows how a record without a partner looks, which gives the probabilities their level, as decoys do.
import { fitLogistic } from '../optimize/logistic.js';
import { evenSample } from '../support/lists.js';
import { clamp, logOdds, sigmoid } from '../support/numeric.js';
import { Whole } from './comparison.js';
import { GROUPING, LEARNING, LINKING } from './constants.js';
import type { Pairs } from './pairs.js';
import { type Example, firstWeights, fitWeights } from './weights.js';

/** By pair, the probability that its records are one thing. */
export function link(pairs: Pairs): Float64Array {
  const { corpus, ends, labels } = pairs;
  const around = Array.from({ length: corpus.size }, (): number[] => []);
  ends.forEach((record, at) => around[record].push(at >> 1));
  const cosines = new Float64Array(pairs.size).map((_, pair) => pairs.feature(pair, Whole.Cosine));
  const rivalsOf = (pair: number, side: number): number[] =>
    around[ends[2 * pair + side]].filter((own) => own !== pair);
  const leadOf = (pair: number, side: number): number =>
    cosines[pair] - rivalsOf(pair, side).reduce((most, own) => Math.max(most, cosines[own]), 0);
  const isLike = (pair: number): boolean => labels.get(pair) ?? cosines[pair] >= LINKING.seedCosine;
  let seeds = pairs.where(
    (pair) => isLike(pair) && (labels.has(pair) || Math.min(leadOf(pair, 0), leadOf(pair, 1)) >= LINKING.seedLead),
  );
  const centre = firstWeights(corpus);
  let probabilities: Float64Array = new Float64Array(pairs.size);
  let logits: Float64Array = new Float64Array(pairs.size).fill(-Infinity);
  for (const pair of seeds) probabilities[pair] = 1;
  for (let round = 0; round < LEARNING.rounds && seeds.length > 0; round++) {
    const examples = evenSample(seeds, LEARNING.examples).flatMap((pair) =>
      [0, 1].flatMap((side): Example[] => {
        const rivals = rivalsOf(pair, side)
          .sort((a, b) => cosines[b] - cosines[a])
          .slice(0, LINKING.rivals);
        return rivals.length > 0 ? [{ pair, rivals, weight: (labels.has(pair) ? LEARNING.verdictWeight : 1) / 2 }] : [];
      }),
    );
    const scores = pairs.scores(fitWeights(pairs, examples, centre, 0));
    // The level and the partners each rest on the other.
    for (let step = 0; step < 2; step++) {
      logits = levelled(pairs, around, scores, probabilities);
      probabilities = marginals(pairs, logits, labels);
    }
    seeds = pairs.where((pair) => probabilities[pair] >= 0.9);
  }
  return labels.size > 0 ? marginals(pairs, taught(pairs, logits), labels) : probabilities;
}

/** Scores as log odds. At the score that partners and decoys have equally often, a record has a partner as often as any. */
function levelled(
  { corpus, ends }: Pairs,
  around: number[][],
  scores: Float64Array,
  before: Float64Array,
): Float64Array {
  const [from, to] = 2 * corpus.split <= corpus.size ? [0, corpus.split] : [corpus.split, corpus.size];
  const [taken, far] = [new Float64Array(corpus.size), Number(from === 0)];
  ends.forEach((record, at) => (taken[record] += before[at >> 1]));
  const [rows, labels, weights] = [[] as number[], [] as number[], [] as number[]];
  const add = (pair: number, label: number, weight: number): unknown => [
    rows.push(1, scores[pair]),
    labels.push(label),
    weights.push(weight),
  ];
  for (let record = from; record < to; record += Math.ceil((to - from) / (10 * LEARNING.examples))) {
    const [best, next] = around[record]
      .filter((pair) => taken[ends[2 * pair + far]] - before[pair] < 0.5)
      .sort((a, b) => scores[b] - scores[a]);
    if (best === undefined) continue;
    add(best, 1, 1);
    add(best, 0, 1 - before[best]);
    if (next !== undefined) add(next, 0, before[best]);
  }
  // Few records say little, and then the level is that of the first weights.
  const [[intercept, slope]] = fitLogistic([{ rows, labels, weights }], {
    centre: [GROUPING.intercept / 2, 0.5],
    precisions: [0.3, 3],
    own: 0,
    ownPrecision: 1,
  });
  const even = slope > 0 ? clamp(-intercept / slope, -GROUPING.intercept / 6, -2 * GROUPING.intercept) : Infinity;
  const prior = Math.min(
    LINKING.highestPrior,
    logOdds((before.reduce((sum, own) => sum + own, 0) + 1) / (to - from + 2)),
  );
  return scores.map((score) => LINKING.temper * (score - even) + prior);
}

/** What verdicts say beyond the log odds that their pairs had among their rivals, as a correction of every weight. */
function taught(pairs: Pairs, logits: Float64Array): Float64Array {
  const { labels, width } = pairs;
  const before = marginals(pairs, logits, new Map());
  const rows = [...labels.keys()].flatMap((pair) => [
    clamp(logOdds(before[pair]), -6, 6),
    1,
    ...Array.from({ length: width }, (_, i) => pairs.feature(pair, i)),
  ]);
  const [[, offset, ...weights]] = fitLogistic(
    [{ rows, labels: Array.from(labels.values(), Number), weights: Array.from(labels, () => 1) }],
    {
      centre: [1, ...new Array<number>(width + 1).fill(0)],
      precisions: [1e6, ...new Array<number>(width + 1).fill(LEARNING.verdictPrecision)],
      own: 0,
      ownPrecision: 1,
    },
  );
  return pairs.scores(weights).map((correction, pair) => logits[pair] + offset + correction);
}

/** Each record has one partner at most. Belief propagation on the matching (Bayati, Shah and Sharma 2008). */
export function marginals(
  { ends, size, corpus }: Pick<Pairs, 'ends' | 'size' | 'corpus'>,
  logits: Float64Array,
  labels: Pairs['labels'],
): Float64Array {
  const odds = logits.map((own) => Math.exp(Math.min(own, 14)));
  for (const [pair, isSame] of labels) odds[pair] = isSame ? 1e12 : 0;
  const [messages, sums] = [new Float64Array(2 * size).fill(1), new Float64Array(corpus.size)];
  for (let step = 0; step < 2 * LINKING.steps; step++) {
    const side = step % 2;
    sums.fill(1);
    for (let pair = 0; pair < size; pair++) sums[ends[2 * pair + side]] += odds[pair] * messages[2 * pair + 1 - side];
    for (let pair = 0; pair < size; pair++)
      messages[2 * pair + side] =
        1 / Math.max(1, sums[ends[2 * pair + side]] - odds[pair] * messages[2 * pair + 1 - side]);
  }
  return odds.map((own, pair) => sigmoid(Math.log(own * messages[2 * pair] * messages[2 * pair + 1])));
}

/** Of the records with a like partner, the share that have a second nearly as like, in the source where that is higher. */
export function repeatingShare(pairs: Pairs): number {
  const { corpus, ends } = pairs;
  const [best, next] = [new Float32Array(corpus.size), new Float32Array(corpus.size)];
  ends.forEach((record, at) => {
    const cosine = pairs.feature(at >> 1, Whole.Cosine);
    [best[record], next[record]] = [
      Math.max(best[record], cosine),
      Math.max(next[record], Math.min(best[record], cosine)),
    ];
  });
  const shares = [
    [0, corpus.split],
    [corpus.split, corpus.size],
  ].map(([from, to]) => {
    let [like, twice] = [1, 0];
    for (let record = from; record < to; record++)
      if (best[record] >= LINKING.closeCosine)
        [like, twice] = [like + 1, twice + Number(next[record] >= LINKING.closeCosine)];
    return twice / like;
  });
  return Math.max(...shares);
}

// Weighted first-order model counting, in log space. Worlds with the same number of elements in each class of cells weigh
// alike, so the sum runs over those numbers, which is polynomial in the size of the domain.
import { LIFTING, MOST_LIFTED_TERMS } from '../constants.js';
import { type Cells, NotLiftable, type Outcome, pairCount } from './cells.js';
import { signedSum } from './signed-sum.js';

/** Under the distribution where a world weighs exp(-Σ weight × false groundings). */
export interface Moments {
  /** The log of the summed weight. It is -Infinity if the hard clauses allow no world. */
  logTotal: number;
  /** Of the summed weight. Only Skolemisation makes it -1, and then there is no covariance. */
  sign: number;
  /** Of the false groundings, by feature. The covariance is by rows. */
  mean: Float64Array;
  covariance: Float64Array;
  /** The expected number of elements in each class, and of unordered pairs in each two classes (the lower first). */
  elements: Float64Array;
  pairs: Float64Array[];
}

/** A term this far below the total, in logs, changes no digit. */
const NEGLIGIBLE = 50;

export function termCount({ groups }: Cells): number {
  return groups.reduce(
    (terms, { members, classes }) =>
      classes.slice(1).reduce((own, _, i) => (own * (members.length + i + 1)) / (i + 1), terms),
    1,
  );
}

/** Visits every way to deal the elements of each group among its classes. */
export function forEachDeal(cells: Cells, visit: (counts: Float64Array) => void): void {
  if (termCount(cells) > MOST_LIFTED_TERMS)
    throw new NotLiftable(
      `its ${cells.classes.length} kinds of element give more than ${MOST_LIFTED_TERMS} terms at this domain size`,
    );
  const counts = new Float64Array(cells.classes.length);
  const deal = (group: number, at: number, left: number): void => {
    if (group === cells.groups.length) return visit(counts);
    const { classes } = cells.groups[group];
    if (at === classes.length)
      return at === 0 ? undefined : deal(group + 1, 0, cells.groups[group + 1]?.members.length);
    for (let count = at === classes.length - 1 ? left : 0; count <= left; count++) {
      counts[classes[at]] = count;
      deal(group, at + 1, left - count);
    }
  };
  deal(0, 0, cells.groups[0]?.members.length);
}

/** The log of the outcomes' summed weight, and each one's share of it. A hard feature's weight must be given as 0. */
export function weigh(outcomes: Outcome[], weights: ArrayLike<number>): { log: number; shares: number[] } {
  const logs = outcomes.map(({ falses }) => -falses.reduce((sum, count, i) => sum + count * weights[i], 0));
  const highest = Math.max(...logs);
  const rest = logs.reduce((sum, log, i) => sum + (i === logs.indexOf(highest) ? 0 : Math.exp(log - highest)), 0);
  return { log: highest + Math.log1p(rest), shares: logs.map((log) => Math.exp(log - highest) / (1 + rest)) };
}

function summarise(
  outcomes: Outcome[],
  weights: ArrayLike<number>,
): { log: number; mean: Float64Array; covariance: Float64Array } {
  const { log, shares } = weigh(outcomes, weights);
  const size = weights.length;
  const expected = (of: (falses: number[]) => number): number =>
    outcomes.reduce((sum, { falses }, i) => sum + shares[i] * of(falses), 0);
  const mean = new Float64Array(size).map((_, f) => expected((falses) => falses[f]));
  const centred = (falses: number[], f: number): number => falses[f] - mean[f];
  const covariance = new Float64Array(size * size).map((_, at) =>
    expected((falses) => centred(falses, at % size) * centred(falses, Math.floor(at / size))),
  );
  return { log, mean, covariance };
}

export function moments(cells: Cells, weights: ArrayLike<number>): Moments {
  const size = weights.length;
  const own = cells.classes.map((outcomes) => summarise(outcomes, weights));
  const between = cells.pairs.map((row) => row.map((outcomes) => summarise(outcomes, weights)));
  if (cells.signs.includes(-1)) {
    if (termCount(cells) * LIFTING.signedCost > MOST_LIFTED_TERMS)
      throw new NotLiftable('its existentials give too many terms at this domain size');
    const sum = signedSum(
      cells,
      own.map(({ log }) => log),
      between.map((row) => row.map(({ log }) => log)),
      (visit) => forEachDeal(cells, visit),
    );
    const mean = new Float64Array(size).map((_, f) =>
      own.reduce(
        (all, one, a) =>
          all +
          sum.elements[a] * one.mean[f] +
          between[a].reduce((rest, other, b) => rest + sum.pairs[a][b] * other.mean[f], 0),
        0,
      ),
    );
    return { ...sum, mean, covariance: new Float64Array(0) };
  }
  const logFactorials = new Float64Array(
    1 + cells.groups.reduce((most, { members }) => Math.max(most, members.length), 0),
  );
  for (let n = 2; n < logFactorials.length; n++) logFactorials[n] = logFactorials[n - 1] + Math.log(n);
  const logOf = (counts: Float64Array): number => {
    let log = 0;
    for (let a = 0; a < counts.length; a++) {
      if (counts[a] === 0) continue;
      log += counts[a] * own[a].log - logFactorials[counts[a]];
      for (let b = a; b < counts.length; b++)
        if (pairCount(counts, a, b) > 0) log += pairCount(counts, a, b) * between[a][b].log;
    }
    return log;
  };
  let highest = -Infinity;
  forEachDeal(cells, (counts) => (highest = Math.max(highest, logOf(counts))));

  // The covariance is that of the terms' means (gathered by Welford's update), plus the mean of their own covariances.
  const [mean, term, covariance] = [size, size, size * size].map((length) => new Float64Array(length));
  const elements = new Float64Array(own.length);
  const pairs = own.map(() => new Float64Array(own.length));
  let total = 0;
  forEachDeal(cells, (counts) => {
    const log = logOf(counts) - highest;
    if (!(log > -NEGLIGIBLE)) return;
    const weight = Math.exp(log);
    total += weight;
    term.fill(0);
    counts.forEach((count, a) => {
      elements[a] += weight * count;
      for (let f = 0; f < size; f++) term[f] += count * own[a].mean[f];
      for (let b = a; b < counts.length; b++) {
        pairs[a][b] += weight * pairCount(counts, a, b);
        for (let f = 0; f < size; f++) term[f] += pairCount(counts, a, b) * between[a][b].mean[f];
      }
    });
    const pull = weight * (1 - weight / total);
    for (let f = 0; f < size; f++)
      for (let g = 0; g < size; g++) covariance[f * size + g] += pull * (term[f] - mean[f]) * (term[g] - mean[g]);
    for (let f = 0; f < size; f++) mean[f] += (weight / total) * (term[f] - mean[f]);
  });
  for (const sums of [covariance, elements, ...pairs]) sums.forEach((sum, i) => (sums[i] = sum / total));
  own.forEach((summary, a) => {
    covariance.forEach(
      (_, at) =>
        (covariance[at] +=
          elements[a] * summary.covariance[at] +
          between[a].reduce((sum, other, b) => sum + pairs[a][b] * other.covariance[at], 0)),
    );
  });
  const arrangements = cells.groups.reduce((sum, { members }) => sum + logFactorials[members.length], 0);
  return { logTotal: highest + Math.log(total) + arrangements, sign: 1, mean, covariance, elements, pairs };
}

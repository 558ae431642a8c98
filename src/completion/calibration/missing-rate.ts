// How much a relation lacks, by positive-unlabelled learning (docs/probabilities.md). If it lacks ρ facts for each that it
// has, then among the candidates with some evidence there are ρ missing facts for each recorded one, and the rest are false.
// So the ratio of absent candidates to recorded facts, A / R, falls with the evidence and levels off at ρ (Garg et al. 2021).
import { TUNING } from '../constants.js';
import { type Bin, type Counts, devianceOf, LEVELS, withinCounts } from './counts.js';
import { Stratum } from './evidence.js';

/** One relation's counts. */
export interface Sample {
  first: Bin[];
  further: Bin[];
  /** First answers without the facts that were hidden with others of their slot, and the share of them that this leaves. */
  only: Bin[];
  onlyShare: number;
  /** The conclusions of its best rules. A / R of any set of candidates is at least ρ. */
  bounds: Counts[];
}

export interface StratumEstimate {
  /** ρ: missing facts for each recorded one. */
  missingPerRecorded: number;
  /** R / A at each of the `LEVELS`. */
  recordedPerAbsent: number[];
}

interface Estimated {
  posterior: number[];
  rate: number;
  /** At each of the `LEVELS`. */
  probabilities: number[];
  isSettled: boolean;
}

const steps = <Item>(count: number, at: (i: number) => Item): Item[] => Array.from({ length: count }, (_, i) => at(i));
const sum = (values: number[]): number => values.reduce((all, own) => all + own, 0);
const normalised = (weights: number[], total = sum(weights)): number[] => weights.map((weight) => weight / total);
const short = (value: number): number => Number(value.toPrecision(4));

// The posterior is summed over these grids: the floor at which A / R levels off, and the line along which its logarithm falls.
const FLOORS = steps(31, (i) => 0.0005 * 2 ** (i / 2.7));
const LINES = steps(19, (i) => i - 12).flatMap((shift) => steps(7, (i) => ({ shift, slope: 2 ** (i / 2 - 1) })));
const ROUNDS = 30;

/** For each line, its share of false candidates at these levels. */
function fallsAt(levels: number[], leastShift = -Infinity): Float64Array[] {
  const fading = levels.map((level) => 1 + Math.exp(2 * (level - TUNING.decisive)));
  return LINES.map(({ shift, slope }) =>
    new Float64Array(levels).map((level, i) => Math.exp(slope * (Math.max(shift, leastShift) - level)) / fading[i]),
  );
}

/** For further answers and for first ones. Whatever the counts say of the floor, a first answer is no likelier than its chance. */
const AT_LEVELS = [fallsAt(LEVELS), fallsAt(LEVELS, 0)];

/** Only an empty slot that lacks an answer has false candidates, so for first answers they grow with the floor. */
function ratioOf(floor: number, fall: number, isFirst: boolean): number {
  return floor + (isFirst ? floor : 1) * fall;
}

/** The log-likelihood of the bins for one floor and line. False candidates may crowd anywhere, but nothing can bring a bin below the floor. */
function logLikelihoodOf(bins: Bin[], floor: number, falls: Float64Array, isFirst: boolean): number {
  let inFull = 0;
  let damped = 1;
  for (let i = 0; i < bins.length; i++) {
    const deviance = devianceOf(bins[i], ratioOf(floor, falls[i], isFirst));
    if (!isFirst && bins[i].absent < floor * bins[i].recorded) inFull += deviance;
    else damped *= 1 + deviance / TUNING.tails;
  }
  return -inFull - TUNING.tails * Math.log(damped);
}

/** The mean of R / A at each level, over the lines. */
function curveOf(weights: number[], floor: number, isFirst: boolean): number[] {
  const [curve, total] = [new Float64Array(LEVELS.length), sum(weights)];
  for (let line = 0; line < weights.length; line++) {
    const falls = AT_LEVELS[Number(isFirst)][line];
    for (let level = 0; level < curve.length; level++)
      curve[level] += weights[line] / total / ratioOf(floor, falls[level], isFirst);
  }
  return [...curve];
}

/** For each floor: the likelihood of a stratum's bins, and the mean of R / A at each level. */
function fit(bins: Bin[], stratum: Stratum): { likelihood: number[]; curves: number[][] } {
  const isFirst = stratum === Stratum.FirstAnswer;
  // The lowest bin also holds all that lies below it, so no line goes through it.
  const fitted = bins.filter(({ level }) => level >= LEVELS[1]);
  const atBins = fallsAt(fitted.map(({ level }) => level));
  // Where absent candidates outnumber the facts, false ones may reach far higher than usual. Elsewhere there may be next to none.
  const isCrowded = sum(bins.map(({ absent, recorded }) => absent - recorded)) > 0;
  const logPriors = LINES.map(({ shift, slope }) => {
    const distance = isFirst ? shift / TUNING.firstSpread : (shift - TUNING.furtherShift) / TUNING.furtherSpread;
    const most = isCrowded ? (distance > 0 ? TUNING.tails : Infinity) : distance < 0 ? TUNING.plainRule : Infinity;
    return -Math.min(distance ** 2 / 2, most) - (Math.log(slope) / TUNING.slopeSpread) ** 2 / 2;
  });
  const logs = FLOORS.map((floor) =>
    logPriors.map((logPrior, line) => logPrior + logLikelihoodOf(fitted, floor, atBins[line], isFirst)),
  );
  const best = Math.max(...logs.map((own) => Math.max(...own)));
  const weights = logs.map((own) => own.map((log) => Math.exp(log - best) + 1e-200));
  return {
    likelihood: weights.map(sum),
    curves: FLOORS.map((floor, i) => withinCounts(curveOf(weights[i], floor, isFirst), bins)),
  };
}

/** Of the many bounds one will be low by luck, so each counts only beyond some slack. */
function likelihoodOfBounds(bounds: Counts[], rate: number): number {
  const worst = Math.max(0, ...bounds.map((own) => (rate * own.recorded > own.absent ? devianceOf(own, rate) : 0)));
  return Math.exp(-Math.max(0, worst - TUNING.slack));
}

/**
 * The relations share a prior, which is fitted to them (empirical Bayes), so that a hundred small relations with plain gaps
 * are not each doubted alone. A relation's prior comes from the others, or it would confirm itself. `base` counts as one
 * relation, and a `hint` as a third of the prior.
 */
function posteriorsOf(likelihoods: number[][], base: number[], hints?: number[][]): number[][] {
  let posteriors = likelihoods.map(() => base.map(() => 0));
  for (let round = 0; round < ROUNDS; round++) {
    const pooled = base.map((_, at) => posteriors.reduce((all, own) => all + own[at], 0));
    posteriors = posteriors.map((own, i) => {
      const prior = normalised(base.map((one, at) => one + Math.max(0, pooled[at] - own[at])));
      return normalised(prior.map((one, at) => (2 * one + (hints?.[i][at] ?? 0)) * likelihoods[i][at]));
    });
  }
  return posteriors;
}

/** For each relation, its strata. `isSettled` if its own counts show that it lacks less than it has. */
export function estimateRates(samples: Sample[]): { strata: StratumEstimate[]; isSettled: boolean }[] {
  const { exceptions, usualRate, rateSpread } = TUNING;
  // Each floor is a hypothesis twice: the relation is complete, and the floor is all true exceptions; or it has gaps.
  const rates = [...FLOORS.map(() => 0), ...FLOORS.map((floor) => floor ** 2 / (floor + exceptions))];
  const base = normalised([
    ...normalised(FLOORS.map((floor) => floor * Math.exp(-floor / exceptions))),
    ...normalised(FLOORS.map((floor) => Math.exp(-((Math.log(floor / usualRate) / rateSpread) ** 2) / 2))),
  ]);
  const fitted = new Map<Bin[], ReturnType<typeof fit>>();
  const estimate = (stratum: Stratum, binsOf: (sample: Sample) => Bin[], hints?: number[][]): Estimated[] => {
    const fits = samples.map(binsOf).map((bins) => fitted.get(bins) ?? fit(bins, stratum));
    fits.forEach((own, i) => fitted.set(binsOf(samples[i]), own));
    const likelihoods = fits.map(({ likelihood }, i) =>
      rates.map(
        (rate, at) =>
          likelihood[at % FLOORS.length] * likelihoodOfBounds(hints ? samples[i].bounds : [], rate) + 1e-250,
      ),
    );
    return posteriorsOf(likelihoods, base, hints).map((posterior, i) => {
      const [{ likelihood, curves }, missing] = [fits[i], posterior.map((weight, at) => weight * rates[at] + 1e-30)];
      return {
        posterior,
        rate: sum(missing),
        probabilities: LEVELS.map((_, level) => sum(missing.map((own, at) => own * curves[at % FLOORS.length][level]))),
        isSettled: likelihood[FLOORS.length - 1] < Math.exp(-TUNING.slack) * Math.max(...likelihood),
      };
    });
  };
  const stored = (rate: number, probabilities: number[]): StratumEstimate => ({
    missingPerRecorded: short(rate),
    recordedPerAbsent: probabilities.map((own) => short(own / rate)),
  });
  const [onlys, firsts] = [
    estimate(Stratum.FirstAnswer, (own) => own.only),
    estimate(Stratum.FirstAnswer, (own) => own.first),
  ];
  // Where facts go missing one at a time, further answers are missing as often as only ones: the relation's, or else the graph's.
  const settled = onlys.filter(({ isSettled }) => isSettled);
  const usual = base.map((_, at) => sum(settled.map(({ posterior }) => posterior[at])) / onlys.length);
  const furthers = estimate(
    Stratum.FurtherAnswer,
    (own) => own.further,
    onlys.map(({ posterior, isSettled }) => (isSettled ? posterior : usual)),
  );
  return samples.map(({ onlyShare }, i) => {
    const [only, first, further] = [onlys[i], firsts[i], furthers[i]];
    // Rows of a kind that is not missing dilute the others, so the way of going missing that explains more is taken.
    const probabilities = first.probabilities.map((own, level) => Math.max(own, only.probabilities[level]));
    return {
      strata: [
        stored(Math.max(first.rate, only.rate * onlyShare), probabilities),
        stored(further.rate, further.probabilities),
      ],
      isSettled: first.isSettled || further.isSettled,
    };
  });
}

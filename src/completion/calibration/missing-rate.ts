// How much a relation lacks, by positive-unlabelled learning (docs/probabilities.md). If it lacks ρ facts for each that it
// has, then among the candidates with some evidence there are ρ missing facts for each recorded one, and the rest are false.
// So the ratio of absent candidates to recorded facts, A / R, falls with the evidence and levels off at ρ (Garg et al. 2021).
import { groupBy } from '../../support/lists.js';
import { PRIOR } from '../constants.js';
import { Stratum } from './evidence.js';

/** A row of the table, and how many it stands for. */
export interface Observation {
  level: number;
  weight: number;
  isRecorded: boolean;
  isWhole?: boolean;
}

/** Recorded facts and absent candidates with like evidence, and how many of each one row stands for. */
export interface Counts {
  recorded: number;
  absent: number;
  recordedWeight: number;
  absentWeight: number;
}

/** One stratum of one relation. */
export interface Sample {
  observations: Observation[];
  /** Other sets of its candidates. A / R of any set is at least ρ. */
  bounds: Counts[];
}

export interface StratumEstimate {
  /** ρ: missing facts for each recorded one. */
  missingPerRecorded: number;
  /** R / A at each of the `LEVELS`. */
  recordedPerAbsent: number[];
}

const steps = (count: number, at: (i: number) => number): number[] => Array.from({ length: count }, (_, i) => at(i));

/** The levels of evidence at which R / A is stored. */
export const LEVELS = steps(17, (i) => i - 6);

// The posterior is summed over these grids: the floor θ at which A / R levels off, and the line of its fall.
const FLOORS = steps(34, (i) => 0.0005 * 2 ** (i / 2.7));
const LINES = steps(12, (i) => i - 6).flatMap((shift) => [0.5, 0.7, 1, 1.4, 2].map((slope) => ({ shift, slope })));
const BIN_WIDTH = 0.75;

/** Each floor is a hypothesis twice: the relation is complete, and the floor is all true exceptions; or it has gaps. */
const rates = (): number[] => [
  ...FLOORS.map(() => 0),
  ...FLOORS.map((floor) => floor ** 2 / (floor + PRIOR.exceptions)),
];

function normalised(weights: number[], total = 1): number[] {
  const sum = weights.reduce((all, own) => all + own, 0);
  return weights.map((weight) => (total * weight) / sum);
}

function basePrior(): number[] {
  const complete = FLOORS.map((floor) => floor * Math.exp(-floor / PRIOR.exceptions));
  const gaps = FLOORS.map((floor) => Math.exp(-((Math.log(floor / PRIOR.usualRate) / PRIOR.rateSpread) ** 2) / 2));
  return [...normalised(complete, PRIOR.complete), ...normalised(gaps, 1 - PRIOR.complete)];
}

/** The binomial deviance of some counts from a ratio A / R, for the number of rows that were really seen. */
function devianceOf({ recorded, absent, recordedWeight, absentWeight }: Counts, ratio: number): number {
  const all = recorded + absent;
  if (all === 0) return 0;
  const part = (count: number, expected: number): number => (count > 0 ? count * Math.log(count / expected) : 0);
  const scale = all / (absentWeight * recorded + recordedWeight * absent + absent * recorded * PRIOR.misfit ** 2);
  return scale * (part(absent, (all * ratio) / (1 + ratio)) + part(recorded, all / (1 + ratio)));
}

export function countsOf(observations: Observation[], recordedWeight: number): Counts {
  const counts = { recorded: 0, absent: 0, recordedWeight, absentWeight: 0 };
  for (const { weight, isRecorded } of observations) {
    counts[isRecorded ? 'recorded' : 'absent'] += weight;
    if (!isRecorded) counts.absentWeight += weight ** 2;
  }
  counts.absentWeight = counts.absent > 0 ? counts.absentWeight / counts.absent : recordedWeight;
  return counts;
}

/** By rising level. Neighbours in which A / R rises share their absent candidates evenly (pool adjacent violators). */
function binsOf(observations: Observation[], sure: number): (Counts & { level: number })[] {
  const recordedWeight = observations.find(({ isRecorded }) => isRecorded)?.weight ?? 1;
  const binOf = ({ level }: Observation): number => Math.min(0, Math.floor((level - sure) / BIN_WIDTH));
  const bins = Array.from(
    groupBy(
      observations.filter(({ level }) => level > LEVELS[1]),
      binOf,
    ).values(),
    (own) => ({
      ...countsOf(own, recordedWeight),
      level: own.reduce((sum, { level }) => sum + level, 0) / own.length,
    }),
  ).sort((a, b) => a.level - b.level);
  if (!PRIOR.pav) return bins;
  const blocks: { from: number; recorded: number; absent: number }[] = [];
  bins.forEach(({ recorded, absent }, i) => {
    const block = { from: i, recorded, absent };
    for (let last; (last = blocks.at(-1)) && last.absent * block.recorded < block.absent * last.recorded; blocks.pop())
      Object.assign(block, {
        from: last.from,
        recorded: block.recorded + last.recorded,
        absent: block.absent + last.absent,
      });
    blocks.push(block);
    if (block.recorded > 0)
      for (const bin of bins.slice(block.from, i + 1)) bin.absent = (bin.recorded * block.absent) / block.recorded;
  });
  return bins;
}

/** For each floor: the likelihood of the counts, and the mean of R / A at each level. */
function fit({ observations }: Sample, stratum: Stratum): { likelihood: number[]; curves: number[][] } {
  const bins = binsOf(observations, PRIOR.sure[stratum]);
  const falls = LINES.map(
    ({ shift, slope }) =>
      (level: number) =>
        Math.exp(-shift - slope * level),
  );
  const [atBins, atLevels] = [bins.map(({ level }) => level), LEVELS].map((levels) =>
    falls.map((fall) => levels.map(fall)),
  );
  // An empty slot that lacks an answer has its false candidates too, so there they grow with the floor.
  const ratioOf = (floor: number, fall: number): number => floor + (stratum === Stratum.FirstAnswer ? floor : 1) * fall;
  const logs = FLOORS.map((floor) =>
    LINES.map(({ shift, slope }, line) =>
      bins.reduce(
        (sum, bin, i) =>
          sum - PRIOR.robust * Math.log1p(devianceOf(bin, ratioOf(floor, atBins[line][i])) / PRIOR.robust),
        -((shift / PRIOR.shiftSpread[stratum]) ** 2 + (Math.log(slope) / PRIOR.slopeSpread) ** 2) / 2,
      ),
    ),
  );
  const best = Math.max(...logs.map((own) => Math.max(...own)));
  const weights = logs.map((own) => own.map((log) => Math.exp(log - best) + 1e-200));
  const likelihood = weights.map((own) => own.reduce((sum, weight) => sum + weight, 0));
  const curves = FLOORS.map((floor, i) =>
    LEVELS.map(
      (_, level) =>
        weights[i].reduce((sum, weight, line) => sum + weight / ratioOf(floor, atLevels[line][level]), 0) /
        likelihood[i],
    ),
  );
  return { likelihood, curves };
}

/** Of the many bounds one will be low by luck, so each counts only beyond some slack. */
function likelihoodOfBounds(bounds: Counts[], rate: number): number {
  const worst = Math.max(0, ...bounds.map((own) => (rate * own.recorded > own.absent ? devianceOf(own, rate) : 0)));
  return Math.exp(-Math.max(0, worst - PRIOR.slack));
}

/**
 * One stratum of all relations. They share a prior, which is fitted to them (empirical Bayes), so that a hundred small
 * relations with plain gaps are not each doubted alone. `isSettled` if a relation's own counts show that it lacks less than it has.
 */
export function estimateStratum(samples: Sample[], stratum: Stratum): (StratumEstimate & { isSettled: boolean })[] {
  const [base, RATES] = [basePrior(), rates()];
  const fits = samples.map((sample) => fit(sample, stratum));
  const likelihoods = fits.map(({ likelihood }, i) =>
    RATES.map((rate, at) => likelihood[at % FLOORS.length] * likelihoodOfBounds(samples[i].bounds, rate) + 1e-250),
  );
  let posteriors = samples.map(() => base.map(() => 0));
  for (let round = 0; round < PRIOR.rounds; round++) {
    const pooled = base.map((own, at) =>
      posteriors.reduce((sum, posterior) => sum + posterior[at], PRIOR.strength * own),
    );
    // A relation's prior comes from the others alone, or it would confirm itself.
    posteriors = posteriors.map((own, i) =>
      normalised(pooled.map((all, at) => Math.max(all - own[at], PRIOR.strength * base[at]) * likelihoods[i][at])),
    );
  }
  const short = (value: number): number => Number(value.toPrecision(4));
  return posteriors.map((posterior, i) => {
    const missing = posterior.map((weight, at) => weight * RATES[at]);
    const [rate, shares] = [missing.reduce((sum, own) => sum + own, 0), normalised(missing.map((own) => own + 1e-300))];
    const { likelihood, curves } = fits[i];
    return {
      missingPerRecorded: short(rate),
      recordedPerAbsent: LEVELS.map((_, level) =>
        short(shares.reduce((sum, share, at) => sum + share * curves[at % FLOORS.length][level], 0)),
      ),
      isSettled: likelihood[FLOORS.findIndex((floor) => floor >= 1)] < Math.exp(-PRIOR.slack) * Math.max(...likelihood),
    };
  });
}

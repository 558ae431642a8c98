// R and A: the rows of one stratum of one relation, counted by their level of evidence.
import { clamp } from '../../support/numeric.js';
import { TUNING } from '../constants.js';
import { Stratum } from './evidence.js';

/** The levels of evidence at which rows are counted, and R / A is stored. */
export const LEVELS = Array.from({ length: 17 }, (_, i) => i - 6);

/** A row of the table, and how many it stands for. */
export interface Observation {
  level: number;
  weight: number;
  isRecorded: boolean;
}

/** Recorded facts and absent candidates, and how many of each one row stands for. */
export interface Counts {
  recorded: number;
  absent: number;
  recordedWeight: number;
  absentWeight: number;
}

export type Bin = Counts & { level: number };

/**
 * By rising level. A row is shared between the two levels around it, so that no edge cuts through a crowd of like rows. The
 * highest bin decides most, so it takes in those below until it holds a fair share of the facts.
 */
export function binsOf(observations: Observation[], stratum: Stratum): Bin[] {
  const recorded = observations.filter(({ isRecorded }) => isRecorded);
  const fromTop = recorded.map(({ level }) => level).sort((a, b) => b - a);
  const highest = clamp(
    Math.ceil(fromTop[Math.floor(TUNING.topShare * fromTop.length)] ?? Infinity),
    LEVELS[0],
    stratum === Stratum.FirstAnswer ? TUNING.sureFirst : LEVELS[LEVELS.length - 1],
  );
  const sums = LEVELS.map(() => ({ recorded: 0, absent: 0, squares: 0, rows: 0, levels: 0 }));
  for (const { level, weight, isRecorded } of observations) {
    const place = clamp(level, LEVELS[0], highest) - LEVELS[0];
    for (const at of new Set([Math.floor(place), Math.ceil(place)])) {
      const [own, share] = [sums[at], 1 - Math.abs(at - place)];
      own[isRecorded ? 'recorded' : 'absent'] += share * weight;
      if (!isRecorded) own.squares += share * weight ** 2;
      own.rows += share;
      own.levels += share * Math.max(level, LEVELS[0]);
    }
  }
  const recordedWeight = recorded.at(0)?.weight ?? 1;
  // A bin that holds only light rows might have held a heavy one, so each counts as having one more of the usual weight.
  const usual =
    sums.slice(1).reduce((all, own) => all + own.squares, 0) /
      sums.slice(1).reduce((all, own) => all + own.absent, 0) || 0;
  return sums
    .filter(({ rows }) => rows > 0)
    .map(({ recorded, absent, squares, rows, levels }) => ({
      recorded,
      absent,
      recordedWeight,
      absentWeight: absent > 0 ? Math.max(squares / absent, (squares + usual ** 2) / (absent + usual)) : recordedWeight,
      level: levels / rows,
    }));
}

/** The binomial deviance of some counts from a ratio A / R, for the number of rows that were really seen. */
export function devianceOf({ recorded, absent, recordedWeight, absentWeight }: Counts, ratio: number): number {
  const all = recorded + absent;
  if (all === 0) return 0;
  const part = (count: number, expected: number): number => (count > 0 ? count * Math.log(count / expected) : 0);
  const scale = all / (absentWeight * recorded + recordedWeight * absent + absent * recorded * TUNING.misfit ** 2);
  return scale * (part(absent, (all * ratio) / (1 + ratio)) + part(recorded, all / (1 + ratio)));
}

/** R / A changes by about a constant factor from level to level, so its logarithm is interpolated. */
export function ratioAt(ratios: number[], level: number): number {
  const place = Math.min(level - LEVELS[0], LEVELS.length - 1);
  const below = clamp(Math.floor(place), 0, LEVELS.length - 2);
  return ratios[below] * (ratios[below + 1] / ratios[below]) ** (place - below);
}

/**
 * A smooth curve of R / A, lowered where false candidates crowd. The further a bin lies off the curve, the more its own counts
 * decide. R / A rises with the level, so that holds for the levels below it too.
 */
export function withinCounts(curve: number[], bins: Bin[]): number[] {
  const own = bins.map((bin) => {
    const expected = ratioAt(curve, bin.level);
    const trust = TUNING.tails / (TUNING.tails + Math.max(0, devianceOf(bin, 1 / expected) - TUNING.slack));
    // Half a row is added, so that one absent candidate with no recorded fact beside it settles nothing.
    const observed = (bin.recorded + bin.recordedWeight / 2) / bin.absent;
    return observed < expected ? 1 / (trust / expected + (1 - trust) / observed) : Infinity;
  });
  const last = bins.length - 1;
  return LEVELS.map((level, at) =>
    Math.min(
      curve[at],
      ...own.map((ratio, i) =>
        level <= Math.round(bins[i].level) || i === last
          ? ratio * Math.max(1, curve[at] / ratioAt(curve, bins[i].level))
          : Infinity,
      ),
    ),
  );
}

// R and A: the rows of one stratum of one relation, counted by their level of evidence.
import { clamp, leastLikely, mostLikely } from '../../support/numeric.js';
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
  return sums
    .filter(({ rows }) => rows > 0)
    .map(({ recorded, absent, squares, rows, levels }) => ({
      recorded,
      absent,
      recordedWeight,
      absentWeight: squares / absent || recordedWeight,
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

/**
 * At each of the `LEVELS`, the highest R / A that the counts allow. It rises with the level, so no run of bins that starts
 * at a level has a lower one. This holds where false candidates crowd far off any smooth curve.
 */
export function highestRatios(bins: Bin[]): number[] {
  const allowed = bins.map((_, from) => {
    let [recorded, absent, squares, least] = [0, 0, 0, Infinity];
    for (const bin of bins.slice(from)) {
      [recorded, absent, squares] = [
        recorded + bin.recorded,
        absent + bin.absent,
        squares + bin.absent * bin.absentWeight,
      ];
      const [r, a] = [bin.recordedWeight, squares / absent];
      if (absent > 0)
        least = Math.min(
          least,
          ((1 + 2 * TUNING.misfit) * r * mostLikely(recorded / r)) / (a * leastLikely(absent / a)),
        );
    }
    return least;
  });
  return LEVELS.map((level) =>
    Math.min(...allowed.filter((_, i) => i === bins.length - 1 || level <= Math.round(bins[i].level))),
  );
}

// The evidence for a fact as one number. It is fitted on "which answer is it?", which is ordinary labelled data. Fitted to
// tell recorded facts from absent ones, it would learn to tell the missing facts apart too, and then none would seem missing.
import { SLOTS } from '../../graph/slot-model.js';
import { clamp } from '../../support/numeric.js';
import { TUNING } from '../constants.js';
import { chanceOf, Column, isEmpty } from '../table/rows.js';

/** Whole slots go missing at a rate of their own, so the two kinds of candidate are counted apart. */
export const enum Stratum {
  /** It would be the first answer of a slot that like entities fill. */
  FirstAnswer,
  /** Any other. */
  FurtherAnswer,
  Count,
}

export interface Evidence {
  stratum: Stratum;
  /** On the scale of log-odds. */
  level: number;
}

/** Log-odds. No chance is taken to be surer, either way. */
const SUREST = 7;

/** The log of the odds that the two slots have room for another answer. `side` is the one where fewer answers compete. */
export function roomOf(row: Float64Array, at: number, side: number): number {
  const [own, other] = [side, 1 - side].map((end) =>
    Math.log(clamp(row[at + end * Column.Count + Column.Odds], SLOTS.lowestOdds, SLOTS.highestOdds)),
  );
  return TUNING.ownRoom * own + (1 - TUNING.ownRoom) * other;
}

/**
 * An empty slot needs an answer whatever the other end thinks. Otherwise both ends must agree, they must have as much room
 * as is usual, and a confident rule must speak for the fact, since the best of a poor lot has a high chance too.
 * `weights` are those of the chance at the two ends.
 */
export function evidenceOf(
  weights: number[][],
  usualRoom: number,
  row: Float64Array,
  at: number,
  side: number,
): Evidence {
  const ends = [at, at + Column.Count];
  const chances = ends.map((end, i) => clamp(chanceOf(weights[i], row, end), -SUREST, SUREST));
  const [isEmptyAt, mean] = [ends.map((end) => isEmpty(row, end)), (chances[0] + chances[1]) / 2];
  if (isEmptyAt.includes(true))
    return { stratum: Stratum.FirstAnswer, level: isEmptyAt.includes(false) ? chances[isEmptyAt.indexOf(true)] : mean };
  const confidence = Math.max(...ends.map((end) => row[end + Column.Confidence]));
  return { stratum: Stratum.FurtherAnswer, level: mean + confidence + roomOf(row, at, side) - usualRoom };
}

// The evidence for a fact as one number. It is fitted on "which answer is it?", which is ordinary labelled data. Fitted to
// tell recorded facts from absent ones, it would learn to tell the missing facts apart too, and then none would seem missing.
import { clamp } from '../../support/numeric.js';
import { EVIDENCE, SLOTS } from '../constants.js';
import { chanceOf, Column } from '../table/rows.js';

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

function isEmpty(row: Float64Array, at: number): boolean {
  return row[at + Column.Known] === 0 && row[at + Column.Odds] >= SLOTS.emptyOdds;
}

/** The log-odds of the chance at each end of a row. `weights` are those of the two sides. */
export function chancesOf(weights: number[][], row: Float64Array, at: number): number[] {
  return weights.map((own, side) => clamp(chanceOf(own, row, at + side * Column.Count), -SUREST, SUREST));
}

/** The log of the odds that the two slots have room for another answer. */
export function roomOf(row: Float64Array, at: number, side: number): number {
  const [own, other] = [side, 1 - side].map((end) =>
    Math.log(clamp(row[at + end * Column.Count + Column.Odds], SLOTS.lowestOdds, SLOTS.highestOdds)),
  );
  return EVIDENCE.own * own + (1 - EVIDENCE.own) * other;
}

/**
 * An empty slot needs an answer whatever the other end thinks. Otherwise both ends must agree, they must have as much room
 * as is usual, and a confident rule must speak for the fact, since the best of a poor lot has a high chance too.
 */
export function evidenceOf(
  chances: number[],
  usualRoom: number,
  row: Float64Array,
  at: number,
  side: number,
): Evidence {
  const [own, other] = [at + side * Column.Count, at + (1 - side) * Column.Count];
  if (isEmpty(row, own) && isEmpty(row, other))
    return {
      stratum: Stratum.FirstAnswer,
      level: EVIDENCE.both * chances[side] + (1 - EVIDENCE.both) * chances[1 - side],
    };
  if (isEmpty(row, own)) return { stratum: Stratum.FirstAnswer, level: chances[side] };
  if (isEmpty(row, other)) return { stratum: Stratum.FirstAnswer, level: chances[1 - side] };
  const confidence = 2 * Math.max(row[own + Column.Confidence], row[other + Column.Confidence]);
  const room = Math.min(EVIDENCE.cap, roomOf(row, at, side) - usualRoom);
  return {
    stratum: Stratum.FurtherAnswer,
    level:
      EVIDENCE.chance * (chances[0] + chances[1]) +
      EVIDENCE.room * room +
      EVIDENCE.confidence * confidence +
      EVIDENCE.shift,
  };
}

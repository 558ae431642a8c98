// How often a column's cells are wrong by each fault, by EM, and with that how likely each suspect is to be wrong.
import { groupBy } from '../support/lists.js';
import { sigmoid } from '../support/numeric.js';
import { CHANNEL } from './constants.js';
import type { Edit } from './spelling.js';

export const enum Fault {
  Typo,
  Swap,
  NewText,
}

/** A true value that a suspect may have, or -1 for one that the column lacks. */
export interface Reading {
  value: number;
  /** That the cell should hold it, given the rest of its row. */
  prior: number;
  /** That it would be mistyped as the written one. */
  typo: number;
  /** Where the table's sure errors make the same edit: how often its other rows say that the value is mistyped so. */
  repeated?: number;
  /** By fault, how far it is believed in. */
  trust: number[];
  edits?: Edit[];
}

export interface Suspect {
  row: number;
  written: number;
  /** The probability that it should hold what it does, if its other rows are right, and if no other row had that value. */
  kept: number;
  novel: number;
  /** The probability that a new text is this one. */
  spelling: number;
  /** Whether it is believed to be the only row with its value. */
  isSingle: boolean;
  readings: Reading[];
}

export interface Judged {
  suspect: Suspect;
  /** That it is wrong, if every fault were believed in. */
  wrong: number;
  /** The share of that which is because the written value is no real one. */
  unreal: number;
  /** By reading and fault, its part of that. */
  parts: number[][];
}

/** What is known of the column's written cells. */
export interface Written {
  counts: Int32Array;
  filled: number;
  /** Values that one row is believed to have. */
  singles: number;
}

const sum = (all: number[]): number => all.reduce((total, own) => total + own, 0);

export function judge(suspects: Suspect[], { counts, filled, singles }: Written): { judged: Judged[]; rate: number } {
  const spellings = [...groupBy(suspects, ({ written }) => written).values()];
  const habits = habitsOf(suspects);
  // From above, since a rate that starts low stays low where one mistake is made again and again.
  let found = spellings.map((own) =>
    [0, 1, 2].map((fault) => own.filter(({ readings }) => readings.some(({ trust }) => trust[fault] > 0)).length),
  );
  let [judged, doubtedSingles] = [[] as Judged[][], spellings.map(() => 0)];
  for (let step = 0; step < CHANNEL.steps; step++) {
    const [totals, doubted] = [[0, 1, 2].map((fault) => sum(found.map((own) => own[fault]))), sum(doubtedSingles)];
    judged = spellings.map((own, i) => {
      // No value vouches for its own fault, so in a clean column the rates fall to nearly nothing.
      const rates = totals.map((count, fault) =>
        Math.min(CHANNEL.highestRate, (Math.max(0, count - found[i][fault]) + CHANNEL.priorErrors) / filled),
      );
      // Values that one row has show that new ones turn up, but only as far as they are themselves believed.
      const novelty = Math.max(0.02, 1 - (doubted - doubtedSingles[i]) / (singles + 0.5));
      return judgeSpelling(own, { count: counts[own[0].written], filled, rates, novelty, habits });
    });
    found = judged.map((own) =>
      [0, 1, 2].map((fault) => sum(own.map(({ parts }) => sum(parts.map((one) => one[fault]))))),
    );
    doubtedSingles = judged.map(([{ suspect, wrong }]) => (suspect.isSingle ? wrong : 0));
  }
  return { judged: judged.flat(), rate: (sum(found.flat()) + CHANNEL.priorErrors) / filled };
}

/** By meant value, how many rows may be misspellings of it. */
function habitsOf(suspects: Suspect[]): Map<number, number> {
  const habits = new Map<number, number>();
  for (const { readings } of suspects)
    for (const { value, typo } of readings) if (typo > 0) habits.set(value, (habits.get(value) ?? 0) + 1);
  return habits;
}

interface Beliefs {
  /** Rows with the written value, and with any. */
  count: number;
  filled: number;
  rates: number[];
  novelty: number;
  habits: Map<number, number>;
}

/**
 * The rows of one written value. If they are all of its rows, then either it is no real value and each of them is wrong, or it
 * is real and had to turn up for a first time. Later rows repeat it, be it right or wrong, as in a Chinese restaurant process.
 */
function judgeSpelling(rows: Suspect[], { count, filled, rates, novelty, habits }: Beliefs): Judged[] {
  const [others, share, isAll] = [count - 1, (count - 1) / filled, count === rows.length];
  const massesOf = ({ readings, spelling }: Suspect, isRepeat: boolean): number[][] =>
    readings.map(({ value, prior, typo, repeated = 0, trust }) => {
      const habit = isRepeat && typo > 0 ? Math.min(1, others / (habits.get(value) ?? count)) : 0;
      const likelihoods = [
        Math.max(typo, habit, isRepeat ? repeated / rates[Fault.Typo] : 0),
        isRepeat ? share : 0,
        isRepeat ? 0 : spelling,
      ];
      return likelihoods.map((own, fault) => (trust[fault] > 0 ? prior * rates[fault] * own : 0));
    });
  const masses = rows.map((own) => massesOf(own, others > 0));
  const errors = masses.map((own) => sum(own.flat()));
  let unreal = 0;
  if (isAll) {
    const each = rows.map((own, i) => Math.log(errors[i] / (own.kept + errors[i])));
    const first = rows.map((own, i) => Math.log(sum(massesOf(own, false).flat()) / (novelty * own.novel)) - each[i]);
    unreal = sigmoid(sum(each) + sum(first) / rows.length);
  }
  return rows.map((suspect, i) => {
    const wrong = unreal + (others > 0 || !isAll ? ((1 - unreal) * errors[i]) / (suspect.kept + errors[i]) : 0);
    return {
      suspect,
      wrong,
      unreal: unreal / wrong || 0,
      parts: masses[i].map((own) => own.map((mass) => (wrong * mass) / errors[i] || 0)),
    };
  });
}

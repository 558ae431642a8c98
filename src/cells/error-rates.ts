// How often a column's cells are wrong by each fault, by EM, and with that how likely each suspect is to be wrong.
import { groupBy } from '../support/lists.js';
import { sigmoid } from '../support/numeric.js';
import { CHANNEL } from './constants.js';
import type { Typo } from './misspellings.js';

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
  typo?: Typo;
  /** By fault, how far it is believed in. */
  trust: number[];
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

const FAULTS = [Fault.Typo, Fault.Swap, Fault.NewText];
/** A suspect's likelihoods at a rate of one: by each fault, by a habit, which needs no rate, and by each fault for a first time. */
const [HABIT, FIRST, WIDTH] = [3, 4, 7];

/** Adds a reading's likelihoods to `into`, from `at`. `share` is that of the written value among the other rows. */
function addLikelihoods(
  { prior, typo, trust }: Reading,
  { spelling }: Suspect,
  share: number,
  into: Float64Array,
  at: number,
): void {
  const mistyped = trust[Fault.Typo] > 0 ? typo : undefined;
  const replaced = trust[Fault.Swap] > 0 ? prior : 0;
  into[at + Fault.Typo] += prior * (mistyped?.again ?? 0);
  into[at + (share > 0 ? Fault.Swap : Fault.NewText)] += replaced * (share || spelling);
  into[at + HABIT] += prior * (mistyped?.habit ?? 0);
  into[at + FIRST + Fault.Typo] += prior * (mistyped?.first ?? 0);
  into[at + FIRST + Fault.NewText] += replaced * spelling;
}

function massOf(likelihoods: Float64Array, at: number, rates: number[], fault: Fault): number {
  return likelihoods[at + fault] * rates[fault] + (fault === Fault.Typo ? likelihoods[at + HABIT] : 0);
}

/**
 * The suspects with one written value. If they are all of its rows, then either it is no real value and each of them is wrong, or it
 * is real and had to turn up for a first time. Later rows repeat it, be it right or wrong, as in a Chinese restaurant process.
 */
class Spelling {
  /** By fault, how many of its rows are wrong by it. */
  readonly found: number[];
  unreal = 0;
  private readonly likelihoods: Float64Array;
  private readonly share: number;
  private rates: number[] = [];

  constructor(
    readonly rows: Suspect[],
    private readonly count: number,
    filled: number,
  ) {
    this.share = (count - 1) / filled;
    this.likelihoods = new Float64Array(WIDTH * rows.length);
    rows.forEach((row, i) =>
      row.readings.forEach((own) => addLikelihoods(own, row, this.share, this.likelihoods, WIDTH * i)),
    );
    // From above, since a rate that starts low stays low where one mistake is made again and again.
    this.found = FAULTS.map((fault) => rows.filter((_, i) => this.likelihoods[WIDTH * i + fault] > 0).length);
  }

  update(rates: number[], novelty: number): void {
    const { rows, likelihoods, found } = this;
    this.rates = rates;
    if (this.count === rows.length) {
      let [each, first] = [0, 0];
      rows.forEach(({ kept, novel }, i) => {
        const [error, at] = [this.errorOf(i), WIDTH * i + FIRST];
        const own = Math.log(error / (kept + error));
        each += own;
        first += Math.log((likelihoods[at] * rates[0] + likelihoods[at + 2] * rates[2]) / (novelty * novel)) - own;
      });
      this.unreal = sigmoid(each + first / rows.length) || 0;
    }
    found.fill(0);
    for (let i = 0; i < rows.length; i++) {
      const scale = this.wrongOf(i) / this.errorOf(i) || 0;
      for (const fault of FAULTS) found[fault] += scale * massOf(likelihoods, WIDTH * i, rates, fault);
    }
  }

  wrongOf(i: number): number {
    const error = this.errorOf(i);
    return this.unreal + (this.count > 1 ? ((1 - this.unreal) * error) / (this.rows[i].kept + error) || 0 : 0);
  }

  judged(i: number): Judged {
    const [suspect, wrong] = [this.rows[i], this.wrongOf(i)];
    const parts = suspect.readings.map((reading) => {
      const own = new Float64Array(WIDTH);
      addLikelihoods(reading, suspect, this.share, own, 0);
      return FAULTS.map((fault) => (wrong * massOf(own, 0, this.rates, fault)) / this.errorOf(i));
    });
    return { suspect, wrong, unreal: this.unreal / wrong, parts };
  }

  private errorOf(i: number): number {
    const { likelihoods, rates } = this;
    const at = WIDTH * i;
    return massOf(likelihoods, at, rates, Fault.Typo) + likelihoods[at + 1] * rates[1] + likelihoods[at + 2] * rates[2];
  }
}

/** The suspects that are wrong with at least some probability, the values that are surely real, and the share of the cells that are wrong. */
export function judge(
  suspects: Suspect[],
  { counts, filled, singles }: Written,
  least: number,
): { judged: Judged[]; cleared: number[]; rate: number } {
  const spellings = Array.from(
    groupBy(suspects, ({ written }) => written),
    ([code, rows]) => new Spelling(rows, counts[code], filled),
  );
  const totalOf = (fault: Fault): number => spellings.reduce((sum, { found }) => sum + found[fault], 0);
  const doubtOf = ({ rows, unreal }: Spelling): number => (rows[0].isSingle ? unreal : 0);
  for (let step = 0; step < CHANNEL.steps; step++) {
    const [totals, doubted] = [FAULTS.map(totalOf), spellings.reduce((sum, own) => sum + doubtOf(own), 0)];
    for (const own of spellings) {
      // No value vouches for its own fault, so in a clean column the rates fall to nearly nothing.
      const rates = totals.map((count, fault) =>
        Math.min(CHANNEL.highestRate, (Math.max(0, count - own.found[fault]) + CHANNEL.priorErrors) / filled),
      );
      // Values that one row has show that new ones turn up, but only as far as they are themselves believed.
      own.update(rates, Math.max(0.02, 1 - (doubted - doubtOf(own)) / (singles + 0.5)));
    }
  }
  const judged = spellings.flatMap((own) =>
    own.rows.flatMap((_, i) => (own.wrongOf(i) >= least ? [own.judged(i)] : [])),
  );
  const cleared = spellings.filter(({ unreal }) => unreal < CHANNEL.cleared).map(({ rows }) => rows[0].written);
  return { judged, cleared, rate: FAULTS.reduce((sum, fault) => sum + totalOf(fault), CHANNEL.priorErrors) / filled };
}

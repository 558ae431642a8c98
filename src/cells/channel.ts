// One round of repairing a column. The look-ups say what a cell should hold, and a noisy channel how likely the written
// value is, given each true one: it is kept, mistyped, swapped for another of the column's, or overwritten by a new text.
import { countsOf } from '../records/records.js';
import { countBy } from '../support/lists.js';
import { CHANNEL, POOLING } from './constants.js';
import { Fault, judge, type Reading, type Suspect } from './error-rates.js';
import { examplesOf, type Guess } from './filling.js';
import { firstKey } from './keys.js';
import { Misspellings, nearSpellings, type NearSpellings, withoutNumbers } from './misspellings.js';
import { Pool, type Pooled } from './pool.js';
import { kindOfEdit } from './spelling.js';

export interface RepairInput {
  /** Its codes are the cells as they are believed to be. */
  value: Pooled;
  written: Int32Array;
  /** Absent for a link, whose keys are not spelled. */
  texts?: string[];
  /** By look-up, as `trustIn` gives it. */
  trust: number[];
  /** The edits of the table's sure errors, by kind. */
  edits: Map<string, number>;
  memory?: Memory;
}

/** What an earlier round found of a column's spellings. */
export interface Memory {
  near: NearSpellings;
  cleared: number[];
}

/** A cell that may be wrong. */
export interface Doubt extends Guess {
  /** That the cell is wrong at all, and the odds of that before the column's trust. */
  wrong: number;
  odds: number;
  /** How much likelier the rest of the row makes the written value than an error would. */
  support: number;
  isTypo: boolean;
  /** How many rows have the written value. */
  rows: number;
}

export interface RepairOutput {
  weights: number[];
  doubts: Doubt[];
  edits: Map<string, number>;
  /** Cells that were weighed. */
  suspects: number;
  memory?: Memory;
}

/** Doubts below this are dropped. */
const LEAST_DOUBT = 0.02;
/** Where as many rows have the one value as the other, either may be the wrong one. */
const TRUST_BY_LEAD = [0, 0.5, 0.9, 1];

export function repairColumn(input: RepairInput, seed: number): RepairOutput {
  const channel = new Channel(input, seed);
  const { pool, counts, misspellings } = channel;
  const suspects = channel.suspects();
  const { judged, cleared, rate } = judge(
    suspects,
    { counts, filled: pool.filled.length, singles: pool.singles },
    LEAST_DOUBT,
  );
  const [doubts, edits] = [[] as Doubt[], new Map<string, number>()];
  const learned = new Set<number>();
  for (const { suspect, parts, unreal, wrong: untrusted } of judged) {
    const { row, written, readings } = suspect;
    // A value that is real elsewhere is not wrong by its spelling, but only as far as a dependency is believed.
    const shares = readings.map(({ trust }, i) =>
      parts[i].reduce((sum, own, fault) => sum + own * (unreal * trust[fault] + (1 - unreal) * trust[Fault.Swap]), 0),
    );
    const wrong = shares.reduce((sum, share) => sum + share, 0);
    if (!(wrong >= LEAST_DOUBT)) continue;
    const at = shares.reduce((best, share, i) => (readings[i].value >= 0 && share > shares[best] ? i : best), 0);
    const { value, typo } = readings[at];
    const isSpelling = channel.differsInLetters(value, written);
    const isTypo =
      isSpelling && unreal > 0.5 && parts[at][Fault.Typo] > parts[at][Fault.Swap] + parts[at][Fault.NewText];
    const odds = untrusted / Math.max(1e-12, 1 - untrusted);
    const probability = Math.min(0.999, shares[at]);
    doubts.push({
      row,
      value,
      probability,
      wrong,
      odds,
      support: rate / odds,
      isTypo,
      rows: counts[written],
      ...pool.witness(row, value),
    });
    if (!isTypo || shares[at] < 0.8 || learned.has(written)) continue;
    learned.add(written);
    for (const kind of new Set(typo?.edits.map(kindOfEdit))) countBy(edits, kind);
  }
  return {
    weights: pool.weights,
    doubts,
    edits,
    suspects: suspects.length,
    memory: misspellings && { near: misspellings.near, cleared: [...(input.memory?.cleared ?? []), ...cleared] },
  };
}

class Channel {
  readonly pool: Pool;
  readonly counts: Int32Array;
  readonly misspellings: Misspellings | undefined;

  constructor(
    private readonly input: RepairInput,
    seed: number,
  ) {
    const { value, written, texts, edits } = input;
    this.pool = new Pool(value);
    this.pool.fit(examplesOf(this.pool.filled, seed), POOLING.lasso);
    this.counts = countsOf(written, value.valueCount);
    this.misspellings =
      texts &&
      new Misspellings(
        texts,
        input.memory?.near ?? nearSpellings(texts, this.counts),
        this.counts,
        this.pool.counts,
        this.pool.filled.length,
        edits,
      );
  }

  /** The cells that a dependency speaks against, or that are spelled nearly as a commoner value is. */
  suspects(): Suspect[] {
    const { written, trust } = this.input;
    const deciding = [...trust.keys()]
      .filter((i) => trust[i] >= CHANNEL.leastTrust)
      .sort((a, b) => trust[b] - trust[a]);
    const isMistyped = this.misspellings?.suspects(new Set(this.input.memory?.cleared)) ?? new Set();
    const [found, outvoted] = [[] as Suspect[], [] as Suspect[]];
    for (const row of this.pool.filled) {
      const isOutvoted = deciding.some((lookUp) => this.lead(lookUp, row, this.pool.usualValue(lookUp, row)) >= 0);
      if (isOutvoted || isMistyped.has(written[row])) found.push(this.weigh(row, deciding));
      if (isOutvoted) outvoted.push(found[found.length - 1]);
    }
    // The look-ups were fitted to the errors too, and so leave each value a floor. Only what stands above that is theirs to give.
    for (const own of outvoted) {
      const floor =
        (outvoted.length / this.pool.filled.length) * ((this.counts[own.written] - 1) / this.pool.filled.length);
      own.kept *= own.kept / (own.kept + CHANNEL.aboveFloor * floor);
    }
    return found.filter(({ readings }) => readings.length > 0);
  }

  /** By how many rows a value outnumbers the written one under a row's key. Negative if it is no rival there. */
  private lead(lookUp: number, row: number, value: number): number {
    const {
      written,
      value: { lookUps, codes },
    } = this.input;
    if (value < 0 || value === written[row]) return -1;
    if (lookUps[lookUp].isVote) return firstKey(lookUps[lookUp], row) === value ? 1 : -1;
    const others = (own: number): number => this.pool.countUnder(lookUp, row, own) - Number(codes[row] === own);
    return others(value) - others(written[row]) - 1;
  }

  differsInLetters(a: number, b: number): boolean {
    const { texts } = this.input;
    return !!texts && withoutNumbers(texts[a]) !== withoutNumbers(texts[b]);
  }

  private weigh(row: number, deciding: number[]): Suspect {
    const { pool, counts, input, misspellings } = this;
    const own = input.written[row];
    pool.ask(row, [own, ...(misspellings?.near.get(own) ?? [])]);
    const [values, other] = [pool.candidates.view(), pool.probabilities[pool.candidates.size]];
    const spelling = misspellings?.spellingOf(own) ?? 1 / counts.length;
    const isNamed = counts[own] === 1 && values.includes(own);
    const novel = isNamed ? pool.probabilityOf(own) : other * pool.novelShare * spelling;
    // Its other rows may be believed wrong by now, which must not count against it a second time.
    const repeated = (other * (counts[own] - 1)) / pool.unlisted;
    const kept = values.includes(own) ? pool.probabilityOf(own) : Math.max(novel, repeated);
    const readings: Reading[] = [];
    values.forEach((value, i) => {
      const prior = pool.probabilities[i];
      if (value === own || !(prior > 0)) return;
      let trust = 0;
      for (const lookUp of deciding)
        trust = Math.max(
          trust,
          input.trust[lookUp] * TRUST_BY_LEAD[Math.max(0, Math.min(3, this.lead(lookUp, row, value) + 1))],
        );
      const typo =
        trust > 0 || misspellings?.near.get(own)?.includes(value) || prior > LEAST_DOUBT
          ? misspellings?.typoOf(value, own)
          : undefined;
      const typoTrust = !typo ? 0 : this.differsInLetters(value, own) ? 1 : trust;
      if (trust + typoTrust > 0) readings.push({ value, prior, typo, trust: [typoTrust, trust, trust] });
    });
    // Any other digit might have been lost as well, in a number that is too rare to be a candidate.
    const lost = readings.find(({ typo }) => typo?.edits.some(([from]) => /\d/.test(from)));
    if (lost && misspellings) {
      const prior = 9 * other * Math.min(1 / pool.unlisted, 2 * pool.novelShare * misspellings.lettersOf(lost.value));
      readings.push({ value: -1, prior, typo: lost.typo, trust: [lost.trust[Fault.Typo], 0, 0] });
    }
    const isSingle = pool.counts[own] === 1 && input.value.codes[row] === own;
    return { row, written: own, kept, novel, spelling, isSingle, readings };
  }
}

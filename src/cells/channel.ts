// One round of repairing a column. The look-ups say what a cell should hold, and a noisy channel how likely the written
// value is, given each true one: it is kept, mistyped, swapped for another of the column's, or overwritten by a new text.
import { countsOf } from '../records/records.js';
import { countBy, evenSample } from '../support/lists.js';
import { CHANNEL, POOLING } from './constants.js';
import { Fault, judge, type Reading, type Suspect } from './error-rates.js';
import { examplesOf, type Guess } from './filling.js';
import { firstKey } from './keys.js';
import { Pool, type Pooled } from './pool.js';
import { type Edit, kindOfEdit, nearSpellings, Trigrams, typoEdits, Typos } from './spelling.js';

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
}

/** Doubts below this are dropped. */
const LEAST_DOUBT = 0.02;
/** Different values that trigrams are counted in. */
const SPELLED_VALUES = 5000;

export function repairColumn(input: RepairInput, seed: number): RepairOutput {
  const channel = new Channel(input, seed);
  const { pool, counts } = channel;
  const { judged, rate } = judge(channel.suspects(), { counts, filled: pool.filled.length, singles: pool.singles });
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
    const { value, edits: made = [] } = readings[at];
    const isSpelling = !input.texts || !differsInNumbers(input.texts[value], input.texts[written]);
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
    for (const kind of new Set(made.map(kindOfEdit))) countBy(edits, kind);
  }
  return { weights: pool.weights, doubts, edits, suspects: judged.length };
}

class Channel {
  readonly pool: Pool;
  readonly counts: Int32Array;
  private readonly near: Map<number, number[]>;
  private readonly typos: Typos;
  private readonly anyTypos = new Typos();
  private readonly spellings = new Map<number, number>();
  private readonly typed = new Map<number, [Edit[] | undefined, number]>();
  private trigrams: Trigrams | undefined;

  constructor(
    private readonly input: RepairInput,
    seed: number,
  ) {
    const { value, written, texts, edits } = input;
    this.pool = new Pool(value);
    this.pool.fit(examplesOf(this.pool.filled, seed), POOLING.lasso);
    this.counts = countsOf(written, value.valueCount);
    this.near = texts ? nearSpellings(texts, this.counts) : new Map<number, number[]>();
    this.typos = new Typos(edits);
  }

  /** The cells that a dependency speaks against, or that are spelled nearly as a commoner value is. */
  suspects(): Suspect[] {
    const { written, trust, texts } = this.input;
    const deciding = [...trust.keys()]
      .filter((i) => trust[i] >= CHANNEL.leastTrust)
      .sort((a, b) => trust[b] - trust[a]);
    const isMistyped = new Set(
      [...this.near].flatMap(([code, others]) =>
        texts && others.some((own) => !differsInNumbers(texts[own], texts[code])) ? [code] : [],
      ),
    );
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

  private weigh(row: number, deciding: number[]): Suspect {
    const { pool, counts, input } = this;
    const { texts } = input;
    const own = input.written[row];
    pool.ask(row, [own, ...(this.near.get(own) ?? [])]);
    const [values, other] = [pool.candidates.view(), pool.probabilities[pool.candidates.size]];
    const isNamed = counts[own] === 1 && values.includes(own);
    const novel = isNamed ? pool.probabilityOf(own) : other * pool.novelShare * this.spellingOf(own);
    // Its other rows may be believed wrong by now, which must not count against it a second time.
    const repeated = (other * (counts[own] - 1)) / pool.unlisted;
    const kept = values.includes(own) ? pool.probabilityOf(own) : Math.max(novel, repeated);
    const readings: Reading[] = [];
    values.forEach((value, i) => {
      if (value === own) return;
      // Where as many rows have the one value as the other, either may be the wrong one.
      const trust = Math.max(
        0,
        ...deciding.map(
          (lookUp) =>
            input.trust[lookUp] * [0, 0.5, 0.9, 1][Math.max(0, Math.min(3, this.lead(lookUp, row, value) + 1))],
        ),
      );
      const [edits, typo] = texts && counts[value] > counts[own] ? this.typoOf(value, own, texts) : [undefined, 0];
      const typoTrust = texts && edits && !differsInNumbers(texts[value], texts[own]) ? 1 : trust;
      const prior = pool.probabilities[i];
      if (!(prior > 0) || trust + typo * typoTrust === 0) return;
      const isFamiliar = edits?.every((edit) => (input.edits.get(kindOfEdit(edit)) ?? 0) >= CHANNEL.familiarEdits);
      const repeated = isFamiliar
        ? Math.min(CHANNEL.highestRate, (counts[own] - 1) / (counts[value] + counts[own]))
        : 0;
      readings.push({ value, prior, typo, repeated, trust: [typo > 0 ? typoTrust : 0, trust, trust], edits });
    });
    // Any other digit might have been lost as well, in a number that is too rare to be a candidate.
    const [lost] = readings
      .filter(({ edits }) => edits?.some(([from]) => /\d/.test(from)))
      .sort((a, b) => b.typo - a.typo);
    if (lost && lost.trust[Fault.Typo] > 0 && texts) {
      const prior =
        9 *
        Math.min(1 / pool.unlisted, 2 * pool.novelShare * this.lettersOf(texts).probabilityOf(texts[lost.value])) *
        other;
      readings.push({ value: -1, prior, typo: lost.typo, trust: [lost.trust[Fault.Typo], 0, 0] });
    }
    const isSingle = pool.counts[own] === 1 && input.value.codes[row] === own;
    return { row, written: own, kept, novel, spelling: this.spellingOf(own), isSingle, readings };
  }

  private lettersOf(texts: string[]): Trigrams {
    const believed = (): string[] => texts.filter((_, own) => this.pool.counts[own] > 0);
    return (this.trigrams ??= new Trigrams(new Set(evenSample(believed(), SPELLED_VALUES))));
  }

  private typoOf(meant: number, written: number, texts: string[]): [Edit[] | undefined, number] {
    const key = meant * texts.length + written;
    if (!this.typed.has(key)) {
      const edits = typoEdits(texts[meant], texts[written]);
      this.typed.set(key, [edits, edits ? this.typos.probabilityOf(edits, texts[meant]) : 0]);
    }
    return this.typed.get(key) ?? [undefined, 0];
  }

  /** The probability that a value which no other row has is this one. */
  private spellingOf(code: number): number {
    const {
      pool,
      input: { texts },
    } = this;
    if (!texts) return 1 / this.counts.length;
    if (!this.spellings.has(code)) {
      const variant = (this.near.get(code) ?? []).reduce(
        (sum, own) =>
          sum +
          (pool.counts[own] / pool.filled.length) *
            this.anyTypos.probabilityOf(this.typoOf(own, code, texts)[0] ?? [], texts[own]),
        0,
      );
      this.spellings.set(
        code,
        (1 - CHANNEL.variants) * this.lettersOf(texts).probabilityOf(texts[code]) + CHANNEL.variants * variant,
      );
    }
    return this.spellings.get(code) ?? 0;
  }
}

/** 227 patients is no misspelling of 247 patients. */
function differsInNumbers(a: string, b: string): boolean {
  const masked = (text: string): string => text.replace(/[-+]?\d+([.,]\d+)*/g, '0');
  return masked(a) === masked(b);
}

// One round of repairing a column. The look-ups say what a cell should hold, and a noisy channel how likely the written
// value is, given each true one: it is kept, mistyped, swapped for another of the column's, or overwritten by a new text.
import { countsOf } from '../records/records.js';
import { countBy, evenSample } from '../support/lists.js';
import { CHANNEL, POOLING } from './constants.js';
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

/** A cell that may be wrong. Its `value` is -1 where no better one is known. */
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
}

const enum Fault {
  Typo,
  Swap,
  NewText,
  Count,
}

/** A true value that a suspect may have, with the likelihood of the written one by each fault. */
interface Reading {
  value: number;
  likelihoods: number[];
  /** How far that fault is believed in. */
  trust: number[];
  edits?: Edit[];
}

interface Suspect {
  row: number;
  kept: number;
  readings: Reading[];
  wrong: number;
}

/** Doubts below this are dropped. */
const LEAST_DOUBT = 0.02;
/** Different values that trigrams are counted in. */
const SPELLED_VALUES = 5000;

export function repairColumn(input: RepairInput, seed: number): RepairOutput {
  const channel = new Channel(input, seed);
  const suspects = channel.suspects();
  const rates = channel.fit(suspects);
  const [doubts, edits] = [[] as Doubt[], new Map<string, number>()];
  const learned = new Set<number>();
  for (const { row, kept, readings } of suspects) {
    const total = readings.reduce((sum, own) => sum + massOf(own, rates), kept);
    const shares = readings.map(
      ({ likelihoods, trust }) =>
        likelihoods.reduce((sum, own, fault) => sum + own * rates[fault] * trust[fault], 0) / total,
    );
    const wrong = shares.reduce((sum, share) => sum + share, 0);
    if (!(wrong >= LEAST_DOUBT)) continue;
    const at = shares.reduce(
      (best, share, i) => (readings[i].value >= 0 && (readings[best].value < 0 || share > shares[best]) ? i : best),
      0,
    );
    const { value, likelihoods, edits: made = [] } = readings[at];
    const isTypo = 2 * likelihoods[Fault.Typo] * rates[Fault.Typo] > massOf(readings[at], rates);
    const [odds, errors] = [(total - kept) / Math.max(kept, 1e-12 * total), rates.reduce((sum, rate) => sum + rate)];
    doubts.push({
      row,
      value,
      probability: Math.min(0.999, value < 0 ? 0 : shares[at]),
      wrong,
      odds,
      support: errors / odds,
      isTypo,
      rows: channel.counts[input.written[row]],
      ...channel.pool.witness(row, Math.max(0, value)),
    });
    if (!isTypo || shares[at] < 0.8 || learned.has(input.written[row])) continue;
    learned.add(input.written[row]);
    for (const kind of new Set(made.map(kindOfEdit))) countBy(edits, kind);
  }
  return { weights: channel.pool.weights, doubts, edits };
}

function massOf({ likelihoods }: Reading, rates: number[]): number {
  return (
    likelihoods[Fault.Typo] * rates[Fault.Typo] +
    likelihoods[Fault.Swap] * rates[Fault.Swap] +
    likelihoods[Fault.NewText] * rates[Fault.NewText]
  );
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
    const found: Suspect[] = [];
    for (const row of this.pool.filled) {
      const isOutvoted = deciding.some((lookUp) => this.lead(lookUp, row, this.pool.usualValue(lookUp, row)) >= 0);
      if (isOutvoted || isMistyped.has(written[row])) found.push(this.weigh(row, deciding));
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
    const kept = values.includes(own) ? pool.probabilityOf(own) : other * pool.novelShare * this.spellingOf(own);
    const [swapped, fresh] = counts[own] > 1 ? [(counts[own] - 1) / pool.filled.length, 0] : [0, this.spellingOf(own)];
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
      const likelihoods = [typoTrust > 0 ? typo : 0, trust > 0 ? swapped : 0, trust > 0 ? fresh : 0].map(
        (own) => own * pool.probabilities[i],
      );
      if (likelihoods.some(Boolean)) readings.push({ value, likelihoods, trust: [typoTrust, trust, trust], edits });
    });
    return { row, kept, readings, wrong: 0 };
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
      this.trigrams ??= new Trigrams(
        new Set(
          evenSample(
            texts.filter((_, own) => pool.counts[own] > 0),
            SPELLED_VALUES,
          ),
        ),
      );
      const variant = (this.near.get(code) ?? []).reduce(
        (sum, own) =>
          sum +
          (pool.counts[own] / pool.filled.length) *
            this.anyTypos.probabilityOf(this.typoOf(own, code, texts)[0] ?? [], texts[own]),
        0,
      );
      this.spellings.set(
        code,
        (1 - CHANNEL.variants) * this.trigrams.probabilityOf(texts[code]) + CHANNEL.variants * variant,
      );
    }
    return this.spellings.get(code) ?? 0;
  }

  /** The column's rate of each fault, by EM. Each suspect's `kept` becomes what it is under those rates. */
  fit(suspects: Suspect[]): number[] {
    const {
      pool,
      counts,
      input: {
        written,
        value: { codes },
      },
    } = this;
    let rates = new Array<number>(Fault.Count).fill(0.01);
    const given = suspects.map(({ kept }) => kept);
    const singles = pool.counts.reduce((sum, count) => sum + Number(count === 1), 0);
    for (let step = 0; step < CHANNEL.steps; step++) {
      const [errors, doubted] = [rates.map(() => 0), new Map<number, number>()];
      for (const suspect of suspects) {
        const total = suspect.readings.reduce((sum, own) => sum + massOf(own, rates), suspect.kept) || 1;
        for (const { likelihoods } of suspect.readings)
          likelihoods.forEach((own, fault) => (errors[fault] += (own * rates[fault]) / total));
        suspect.wrong = 1 - suspect.kept / total;
        const own = written[suspect.row];
        if (codes[suspect.row] === own) countBy(doubted, pool.counts[own] === 1 ? -1 : own, suspect.wrong);
      }
      // A cell does not vouch for its own fault, and in a clean column the rates fall to nearly nothing.
      rates = errors.map((count) => Math.max(count - 0.5, 0.3) / pool.filled.length);
      // The rows that have a value speak for it only as far as they are themselves believed.
      suspects.forEach((suspect, i) => {
        const own = written[suspect.row];
        const mine = codes[suspect.row] === own ? suspect.wrong : 0;
        const others = pool.others(suspect.row, own);
        const [all, wrong] =
          others > 0
            ? [others, (doubted.get(own) ?? 0) - mine]
            : [singles - Number(pool.counts[own] === 1) + 0.5, (doubted.get(-1) ?? 0) - mine];
        suspect.kept = given[i] * Math.max(0.02 / counts[own], 1 - Math.max(0, wrong) / all);
      });
    }
    return rates;
  }
}

/** 227 patients is no misspelling of 247 patients. */
function differsInNumbers(a: string, b: string): boolean {
  const masked = (text: string): string => text.replace(/[-+]?\d+([.,]\d+)*/g, '0');
  return masked(a) === masked(b);
}

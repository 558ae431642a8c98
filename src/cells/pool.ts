// Pools the look-ups of one column in a softmax over a cell's candidates. Every count leaves the row itself out, so that
// the filled rows are honest training data.
import { type Choices, fitSoftmax } from '../optimize/softmax.js';
import { countsOf } from '../records/records.js';
import { grown, IntList } from '../support/lists.js';
import { rounded } from '../support/numeric.js';
import { POOLING } from './constants.js';
import { firstKey, forEachKey, type Keys, rowsByKey } from './keys.js';
import { Tally } from './tally.js';

/** A column with its look-ups, as plain numbers. */
export interface Pooled {
  codes: Int32Array;
  valueCount: number;
  lookUps: (Keys & { isVote?: boolean; isWhole?: boolean })[];
  /** Those of a stored model. Without them, they are fitted. */
  weights?: number[];
}

/** The look-up that speaks most for a value, or -1: so many of so many other rows with its key have the value. */
export interface Witness {
  lookUp: number;
  key: number;
  holds: number;
  cases: number;
}

/** The features that every column has: being "another value", having no row yet, and the log of the overall share. */
export const COMMON_WEIGHTS = [0, 0, 1];
/** And for each look-up: the log of how much likelier the value is under the key at two smoothings, and its share there. */
export const WEIGHTS_PER_LOOK_UP = 3;

export class Pool {
  weights: number[] = [];
  readonly counts: Int32Array;
  readonly filled: Int32Array;
  /** For the row that was last asked about. After the candidates' probabilities comes that of another value. */
  readonly candidates = new IntList();
  probabilities: Float64Array = new Float64Array(64);
  /** The share of "another value" that is for values which no row has. */
  novelShare = 0;
  /** How many rows "another value" stands for. */
  unlisted = 0;
  /** Values that one row has. */
  readonly singles: number;
  private readonly width: number;
  private readonly tallies: (Tally | undefined)[];
  private readonly common: number[];
  private readonly votes: Float64Array;
  private features: Float32Array = new Float32Array(0);

  constructor(private readonly column: Pooled) {
    const { codes, valueCount, lookUps } = column;
    this.counts = countsOf(codes, valueCount);
    this.filled = rowsByKey({ items: codes, count: valueCount }).rows;
    this.tallies = lookUps.map((own) => (own.isVote ? undefined : new Tally(own, codes, this.filled)));
    this.width = COMMON_WEIGHTS.length + WEIGHTS_PER_LOOK_UP * lookUps.length;
    this.common = [...new Tally({ items: new Int32Array(codes.length), count: 1 }, codes, this.filled).commonest(0)];
    this.singles = this.counts.reduce((sum, count) => sum + Number(count === 1), 0);
    this.votes = new Float64Array(valueCount);
  }

  /** Takes the stored weights, or fits them to some filled rows, of which each counts as `weightOf` it. */
  fit(rows: Int32Array, lasso: number, weightOf: (row: number) => number = () => 1): this {
    const { codes, weights } = this.column;
    if (weights) return Object.assign(this, { weights });
    const { width, candidates } = this;
    const choices: Choices = {
      width,
      features: new Float32Array(0),
      starts: new Int32Array(rows.length + 1),
      chosen: new Int32Array(rows.length),
      weights: Float32Array.from(rows, weightOf),
    };
    rows.forEach((row, i) => {
      this.describe(row, []);
      const [from, place] = [choices.starts[i], candidates.view().indexOf(codes[row])];
      choices.starts[i + 1] = from + candidates.size + 1;
      choices.chosen[i] = from + (place < 0 ? candidates.size : place);
      choices.features = grown(choices.features, width * choices.starts[i + 1]);
      choices.features.set(this.features.subarray(0, width * (candidates.size + 1)), width * from);
    });
    this.weights = fitSoftmax(choices, { centre: COMMON_WEIGHTS, free: 2, lasso, ridge: POOLING.ridge }).map((weight) =>
      rounded(weight, 3),
    );
    return this;
  }

  /** Sets the candidates and their probabilities, and returns the position of the likeliest, or -1. `extra` are candidates too. */
  ask(row: number, extra: readonly number[] = []): number {
    this.describe(row, extra);
    const { width, features, weights, candidates } = this;
    const scores = (this.probabilities = grown(this.probabilities, candidates.size + 1));
    let [highest, best, sum] = [-Infinity, -1, 0];
    for (let i = 0; i <= candidates.size; i++) {
      let score = 0;
      for (let at = 0; at < width; at++) score += weights[at] * features[i * width + at];
      highest = Math.max(highest, (scores[i] = score));
      if (i < candidates.size && (best < 0 || score > scores[best])) best = i;
    }
    for (let i = 0; i <= candidates.size; i++) sum += scores[i] = Math.exp(scores[i] - highest);
    for (let i = 0; i <= candidates.size; i++) scores[i] /= sum;
    return best;
  }

  /** Of the row that was last asked about. */
  probabilityOf(value: number): number {
    const place = this.candidates.view().indexOf(value);
    return place < 0 ? 0 : this.probabilities[place];
  }

  /** The look-up whose own rows agree most surely. A whole value is the easiest to follow, so it needs no weight of its own. */
  witness(row: number, value: number): Witness {
    const { codes, lookUps } = this.column;
    const own = Number(codes[row] >= 0);
    let [best, strength]: [Witness, number] = [
      { lookUp: -1, key: -1, holds: this.others(row, value), cases: this.filled.length - own },
      0,
    ];
    const overall = (best.holds + 0.5) / (best.cases + 1);
    lookUps.forEach(({ items, lists, isWhole }, lookUp) => {
      const [item, tally, at] = [
        items[row],
        this.tallies[lookUp],
        COMMON_WEIGHTS.length + WEIGHTS_PER_LOOK_UP * lookUp,
      ];
      const weight = Math.max(isWhole ? 0.3 : 0, this.weights[at] + this.weights[at + 1] + this.weights[at + 2]);
      if (item < 0 || weight === 0) return;
      for (const key of lists ? lists.keys.subarray(lists.starts[item], lists.starts[item + 1]) : [item]) {
        if (!tally && key !== value) continue;
        const [holds, cases] = tally
          ? [tally.count(key, value) - Number(codes[row] === value), tally.totals[key] - own]
          : this.recordOf(lookUp);
        const share = (holds + overall) / (cases + 1);
        const lift = Math.log(share / overall);
        const sureness = share * lift * Math.min(1, weight) ** 0.25 * (isWhole ? 1.25 : 1) * 0.97 ** lookUp;
        // Rows that would mostly agree under any key are no witness.
        if (holds * lift > 0.5 && sureness > strength) [best, strength] = [{ lookUp, key, holds, cases }, sureness];
      }
    });
    return best;
  }

  /** The counts of a witness that was found in other cells than these, which are as they are written. */
  recounted(row: number, value: number, { lookUp, key }: Witness): Witness {
    const tally = this.tallies[lookUp];
    let [holds, cases] = lookUp >= 0 && !tally ? this.recordOf(lookUp) : [0, 0];
    if (tally) {
      [holds, cases] = [tally.count(key, value), tally.totals[key]];
      forEachKey(this.column.lookUps[lookUp], row, (own) => (cases -= Number(own === key)));
    }
    return holds > 0
      ? { lookUp, key, holds, cases }
      : { lookUp: -1, key: -1, holds: this.counts[value], cases: this.filled.length - 1 };
  }

  private readonly records = new Map<number, [number, number]>();

  /** In how many filled rows a vote names the value, and in how many it names any. */
  private recordOf(lookUp: number): [number, number] {
    const known = this.records.get(lookUp);
    if (known) return known;
    const [{ items, lists }, record] = [this.column.lookUps[lookUp], [0, 0] as [number, number]];
    for (const row of this.filled) {
      const named =
        items[row] < 0 ? undefined : lists?.keys.subarray(lists.starts[items[row]], lists.starts[items[row] + 1]);
      if (named?.length)
        [record[0], record[1]] = [record[0] + Number(named.includes(this.column.codes[row])), record[1] + 1];
    }
    return (this.records.set(lookUp, record), record);
  }

  /** How many rows have a value and this row's key, under a look-up that counts by one key. */
  countUnder(lookUp: number, row: number, value: number): number {
    const key = firstKey(this.column.lookUps[lookUp], row);
    return key < 0 ? 0 : (this.tallies[lookUp]?.count(key, value) ?? 0);
  }

  /** The value that the other rows with its key mostly have, or that a vote names; or -1. */
  usualValue(lookUp: number, row: number): number {
    const [key, tally] = [firstKey(this.column.lookUps[lookUp], row), this.tallies[lookUp]];
    if (key < 0 || !tally) return key;
    const own = this.column.codes[row];
    if (2 * (tally.count(key, own) - 1) > tally.totals[key]) return own;
    let [best, most] = [-1, 0];
    for (const value of tally.commonest(key)) {
      const count = tally.count(key, value) - Number(value === own);
      if (count > most) [best, most] = [value, count];
    }
    return best;
  }

  /** How many rows but this one have the value. */
  others(row: number, value: number): number {
    return this.counts[value] - Number(this.column.codes[row] === value);
  }

  private gather(row: number, extra: readonly number[]): void {
    const { column, candidates, votes } = this;
    const own = column.codes[row];
    const vote = (value: number, amount: number): void => {
      if (votes[value] === 0) candidates.push(value);
      votes[value] += amount;
    };
    candidates.clear();
    for (const value of this.common)
      if (this.others(row, value) > 0) vote(value, this.others(row, value) / this.filled.length);
    column.lookUps.forEach(({ items, lists }, i) => {
      const item = items[row];
      const tally = this.tallies[i];
      if (item < 0) return;
      for (let at = lists ? lists.starts[item] : 0, end = lists ? lists.starts[item + 1] : 1; at < end; at++) {
        const key = lists ? lists.keys[at] : item;
        if (!tally) vote(key, 1);
        else
          for (const value of tally.commonest(key)) {
            const count = tally.count(key, value) - Number(value === own);
            if (count > 0) vote(value, (count / (tally.totals[key] + 1 - Number(own >= 0))) ** 2);
          }
      }
    });
    const all = candidates.view();
    if (all.length > POOLING.candidates) all.sort((a, b) => votes[b] - votes[a] || a - b);
    for (const value of all) votes[value] = 0;
    candidates.size = Math.min(candidates.size, POOLING.candidates);
    for (const value of extra)
      if (this.others(row, value) > 0 && !candidates.view().includes(value)) candidates.push(value);
  }

  private describe(row: number, extra: readonly number[]): void {
    this.gather(row, extra);
    const { column, width } = this;
    const { size, items: values } = this.candidates;
    const own = column.codes[row];
    const left = Number(own >= 0);
    const features = (this.features = grown(this.features, width * (size + 1)).fill(0, 0, width * (size + 1)));
    // The values that one row has stand for those that none has (Good and Turing).
    const novel = this.singles - Number(this.counts[own] === 1) + Number(this.counts[own] === 2) + 0.5;
    const total = this.filled.length - left + novel;
    const shares = (this.probabilities = grown(this.probabilities, size + 1));
    let rest = total;
    for (let i = 0; i < size; i++) {
      const count = this.others(row, values[i]);
      rest -= count;
      features[i * width + 1] = Number(count === 0);
      features[i * width + 2] = Math.log((shares[i] = (count || 1) / total));
    }
    [this.novelShare, this.unlisted] = [novel / rest, rest];
    features[size * width] = 1;
    features[size * width + 2] = Math.log(rest / total);
    for (let k = 0, first = COMMON_WEIGHTS.length; k < column.lookUps.length; k++, first += WEIGHTS_PER_LOOK_UP) {
      const { items, lists } = column.lookUps[k];
      const tally = this.tallies[k];
      const item = items[row];
      if (item < 0) continue;
      const from = lists ? lists.starts[item] : 0;
      const to = lists ? lists.starts[item + 1] : 1;
      for (let at = from; at < to; at++) {
        const key = lists ? lists.keys[at] : item;
        for (let i = 0, place = first; i < size; i++, place += width) {
          const count = tally ? tally.count(key, values[i]) - Number(values[i] === own) : Number(key === values[i]);
          if (count === 0) continue;
          const cases = tally ? tally.totals[key] - left : 0;
          // Of several keys, the one that speaks most for a value counts, and under heavy smoothing they all add up.
          features[place] = Math.max(features[place], Math.log(1 + count / (POOLING.light * shares[i])));
          features[place + 1] += Math.log(1 + count / (POOLING.heavy * shares[i])) / Math.sqrt(to - from);
          features[place + 2] = Math.max(features[place + 2], (SHARE_SCALE * count) / (cases + 1));
        }
      }
    }
  }
}

/** Brings a share to the size of the logs, so that one penalty suits both. */
const SHARE_SCALE = 4;

// Picks the few look-ups that are worth weighing for a column, from a sample of each one's groups. So the cost of trying
// every look-up does not grow with the rows.
import { countsOf } from '../records/records.js';
import { IntList } from '../support/lists.js';
import { Random } from '../support/random.js';
import { SCREENING } from './constants.js';
import { firstKey, forEachKey, rowsByKey } from './keys.js';
import { type LookUp, together } from './look-ups.js';

/** Rows that share a key, in groups that are drawn by their size. */
interface Sample {
  starts: Int32Array;
  rows: Int32Array;
  /** Keys that rows share with another, for each row of the table. */
  reach: number;
}

/** What a look-up tells of a column. */
export interface Trial {
  lookUp: LookUp;
  /** Nats in all, when each row is told from the others of its group. */
  gain: number;
  /** How much more often than by chance two rows of a group agree (Cohen's kappa), and how many comparisons could have shown otherwise. */
  agreement: number;
  trials: number;
}

export class Screening {
  private readonly samples = new WeakMap<LookUp, Sample>();
  private readonly overlaps = new WeakMap<LookUp, Map<LookUp, boolean>>();

  constructor(private readonly seed: number) {}

  /** What each look-up tells of a column. */
  trialsOf(lookUps: LookUp[], codes: Int32Array, valueCount: number): Trial[] {
    const counts = countsOf(codes, valueCount);
    const filled = counts.reduce((sum, count) => sum + count, 0);
    const [shares, scratch] = [Float64Array.from(counts, (count) => count / filled), new Int32Array(valueCount)];
    const chance = shares.reduce((sum, share) => sum + share * share, 0);
    return lookUps.map((own) => {
      const trial = own.isVote
        ? voted(own, codes, shares, chance)
        : this.counted(own, codes, shares, chance, scratch, filled);
      return { ...trial, gain: trial.gain * filled };
    });
  }

  /** The best first. Of n look-ups that say nothing, the best gains about ln n by chance, which `strictness` times is asked. */
  choose(
    lookUps: LookUp[],
    codes: Int32Array,
    valueCount: number,
    { most, strictness }: { most: number; strictness: number },
  ): Trial[] {
    const least = SCREENING.leastGain + strictness * Math.log(lookUps.length || 1);
    const tried = (all: LookUp[]): Trial[] =>
      this.trialsOf(all, codes, valueCount)
        .filter(({ gain }) => gain >= least)
        .sort((a, b) => worthOf(b) - worthOf(a));
    const kept: Trial[] = [];
    for (const trial of tried(lookUps)) {
      const own = trial.lookUp;
      const kin = kept.filter(({ lookUp: { source, isVote } }) => source === own.source && !isVote);
      if (
        !own.isVote &&
        (kin.length >= SCREENING.keptOfSource || kept.filter(({ lookUp }) => this.tells(lookUp, own)).length >= 2)
      )
        continue;
      if (codes.length > SCREENING.ampleRows && trial.gain < SCREENING.leastOfBest * (kept[0]?.gain ?? 0)) continue;
      if (kept.push(trial) >= most * Math.min(1, Math.sqrt(SCREENING.ampleRows / codes.length))) break;
    }
    const single: LookUp[] = [];
    for (const { lookUp } of kept)
      if (
        single.length < SCREENING.paired &&
        !lookUp.isVote &&
        /^(value|range)/.test(lookUp.part) &&
        !single.some((own) => this.tells(own, lookUp))
      )
        single.push(lookUp);
    const pairs = single.flatMap((first, i) => single.slice(i + 1).map((second) => together(first, second)));
    const gainOf = (own: LookUp): number => kept.find(({ lookUp }) => lookUp === own)?.gain ?? 0;
    return [...kept, ...tried(pairs).filter(({ lookUp, gain }) => lookUp.both?.every((own) => gain > gainOf(own) / 2))];
  }

  private counted(
    lookUp: LookUp,
    codes: Int32Array,
    shares: Float64Array,
    chance: number,
    counts: Int32Array,
    filled: number,
  ): Trial {
    const { starts, rows, reach } = this.sampleOf(lookUp);
    let [gain, read, agreeing, compared, trials] = [0, 0, 0, 0, 0];
    for (let group = 0; group + 1 < starts.length && read < SCREENING.readRows * Math.max(1, reach); group++) {
      const from = starts[group];
      const to = starts[group + 1];
      let size = 0;
      for (let at = from; at < to; at++) if (codes[rows[at]] >= 0) size += (counts[codes[rows[at]]]++, 1);
      let own = 0;
      for (let at = from; at < to; at++) {
        const code = codes[rows[at]];
        const count = code < 0 ? 0 : counts[code];
        if (count === 0) continue;
        counts[code] = 0;
        if (size < 2) continue;
        // A quarter is left to the overall shares, so that one stray row does not sink a good look-up.
        const share = Math.max(0.5 / filled, shares[code] - 1 / filled);
        own += count * Math.log(0.25 + (0.75 * ((count - 1) / share + 1)) / size);
        agreeing += (count * (count - 1)) / (size - 1);
      }
      // Most words say nothing, which takes nothing from those that do.
      gain += reach > 1 && own < 0 && shares.length > 2 ? 0 : own;
      read += size;
      if (size >= 2) [compared, trials] = [compared + size, trials + size - 1];
    }
    const perRow = read === 0 ? 0 : (gain / read) * Math.min(reach, shares.length > 2 ? Math.sqrt(reach) : 1);
    return {
      lookUp,
      gain: perRow,
      agreement: (agreeing / compared - chance) / (1 - chance),
      trials: trials * (1 - chance),
    };
  }

  /** Whether rows with one key under the first have one key under the second, which then has nothing to add. */
  private tells(first: LookUp, second: LookUp): boolean {
    if (first.isVote || first.part.startsWith('word') || second.part.startsWith('word')) return false;
    const known = this.overlaps.get(first) ?? new Map<LookUp, boolean>();
    this.overlaps.set(first, known);
    if (!known.has(second)) {
      const { starts, rows, reach } = this.sampleOf(first);
      let [same, all] = [0, 0];
      for (let group = 0; group + 1 < starts.length && all < SCREENING.readRows; group++)
        for (let at = starts[group] + 1; at < starts[group + 1]; at++, all++)
          same += Number(firstKey(second, rows[at]) === firstKey(second, rows[at - 1]));
      const isSameSize = first.count <= 2 * second.count;
      known.set(second, isSameSize && (same / all) * reach >= SCREENING.redundant ** 3 * this.sampleOf(second).reach);
    }
    return known.get(second) === true;
  }

  private sampleOf(lookUp: LookUp): Sample {
    const known = this.samples.get(lookUp);
    if (known) return known;
    const [all, random] = [rowsByKey(lookUp), new Random(this.seed)];
    const sizeOf = (key: number): number => all.starts[key + 1] - all.starts[key];
    const shared = new Int32Array(lookUp.count).map((_, key) => key).filter((key) => sizeOf(key) > 1);
    const total = shared.reduce((sum, key) => sum + sizeOf(key), 0);
    // Sorting by an exponential draw over the size is drawing by size (Efraimidis and Spirakis 2006).
    const drawn: [number, number][] = [];
    for (const key of shared) {
      const turn = -Math.log(1 - random.next()) / sizeOf(key);
      if (total <= SCREENING.rows || turn * total < SCREENING.rows) drawn.push([turn, key]);
    }
    const [starts, rows] = [IntList.of(Int32Array.of(0)), new IntList()];
    for (const [, key] of drawn.sort((a, b) => a[0] - b[0])) {
      if (rows.size >= SCREENING.rows) break;
      // Few large groups must still give enough rows.
      const room = Math.max(SCREENING.groupRows, Math.ceil(SCREENING.readRows / drawn.length));
      for (const row of random.sample(all.rows.subarray(all.starts[key], all.starts[key + 1]), room)) rows.push(row);
      starts.push(rows.size);
    }
    const sample = { starts: starts.view().slice(), rows: rows.view().slice(), reach: total / lookUp.items.length };
    return (this.samples.set(lookUp, sample), sample);
  }
}

/** A whole value that nearly decides the column comes before its own words, which only say the same several times. */
function worthOf({ lookUp, gain, agreement }: Trial): number {
  return lookUp.part === 'value' && agreement >= SCREENING.deciding ? 3 * gain : gain;
}

function voted(lookUp: LookUp, codes: Int32Array, shares: Float64Array, chance: number): Trial {
  const stride = Math.ceil(codes.length / SCREENING.rows);
  let [read, voting, right, gain] = [0, 0, 0, 0];
  for (let row = 0; row < codes.length; row += stride) {
    if (codes[row] < 0) continue;
    read++;
    if (firstKey(lookUp, row) >= 0) voting++;
    forEachKey(lookUp, row, (code) => {
      if (code === codes[row]) [right, gain] = [right + 1, gain - Math.log(shares[code])];
    });
  }
  return {
    lookUp,
    gain: voting === 0 ? 0 : (gain / read) * (right / voting),
    agreement: (right / voting - chance) / (1 - chance),
    trials: voting * (1 - chance),
  };
}

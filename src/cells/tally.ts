// How many rows have each value under each key of one look-up.
import { POOLING } from './constants.js';
import { type Keys, rowsByKey } from './keys.js';

export class Tally {
  /** By key: its rows with a value, and where its values begin. They rise within a key. */
  readonly totals: Int32Array;
  private readonly starts: Int32Array;
  private readonly values: Int32Array;
  private readonly counts: Int32Array;
  /** For a key with many values, the commonest. */
  private readonly tops = new Map<number, Int32Array>();

  /** `byValue` holds the filled rows, by rising value. */
  constructor(keys: Keys, codes: Int32Array, byValue: Int32Array) {
    const { starts, rows } = rowsByKey(keys, byValue);
    this.totals = starts.subarray(1).map((end, key) => end - starts[key]);
    const counts = new Int32Array(rows.length);
    let size = 0;
    for (let key = 0, at = 0; key < keys.count; key++) {
      starts[key] = size;
      for (const end = at + this.totals[key]; at < end; at++) {
        const code = codes[rows[at]];
        if (size === starts[key] || rows[size - 1] !== code) rows[size++] = code;
        counts[size - 1]++;
      }
    }
    starts[keys.count] = size;
    [this.starts, this.values, this.counts] = [starts, rows.slice(0, size), counts.slice(0, size)];
  }

  count(key: number, value: number): number {
    const { values } = this;
    let low = this.starts[key];
    let high = this.starts[key + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (values[middle] === value) return this.counts[middle];
      if (values[middle] < value) low = middle + 1;
      else high = middle;
    }
    return 0;
  }

  /** A key's commonest values. There is one more than is used, since a row that is left out may take one away. */
  commonest(key: number): Int32Array {
    const from = this.starts[key];
    const to = this.starts[key + 1];
    if (to - from <= POOLING.perKey + 1) return this.values.subarray(from, to);
    const known = this.tops.get(key);
    if (known) return known;
    const places = Int32Array.from({ length: to - from }, (_, i) => from + i).sort(
      (a, b) => this.counts[b] - this.counts[a] || a - b,
    );
    const top = places.slice(0, POOLING.perKey + 1).map((at) => this.values[at]);
    return (this.tops.set(key, top), top);
  }
}

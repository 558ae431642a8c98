type Numbers = Int32Array | Float32Array | Float64Array | Uint8Array;

/** The same array if it has room for `length` items, else a copy at least twice as long. */
export function grown<T extends Numbers>(items: T, length: number): T {
  if (length <= items.length) return items;
  const larger = new (items.constructor as new (length: number) => T)(Math.max(length, 2 * items.length));
  larger.set(items);
  return larger;
}

/** A growable list of 32-bit integers. `items` is replaced when it grows. */
export class IntList {
  items: Int32Array = new Int32Array(16);
  size = 0;

  static of(values: Int32Array): IntList {
    return Object.assign(new IntList(), { items: values.slice(), size: values.length });
  }

  push(value: number): void {
    if (this.size === this.items.length) this.items = grown(this.items, this.size + 1);
    this.items[this.size++] = value;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.size);
  }

  clear(): void {
    this.size = 0;
  }
}

/** An array that worker threads can read without a copy. */
export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

/** The pieces, one after another, in memory that worker threads can read without a copy. */
export function sharedBytes(...pieces: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(new SharedArrayBuffer(pieces.reduce((sum, { length }) => sum + length, 0)));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** Turns counts at `starts[key + 1]` into the offset where each key's items begin. */
export function accumulate(starts: Int32Array): void {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
}

/** The items of each key, in their given order. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** How many of some rising numbers are less than `value`, or (with `orEqual`) at most that. */
export function countBelow(rising: Float64Array, value: number, orEqual: boolean): number {
  let low = 0;
  let high = rising.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rising[middle] < value || (orEqual && rising[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Moves the `count` slots with the highest scores to the front, in linear time (Hoare's selection). */
export function selectHighest(slots: Int32Array, scores: Float64Array, count: number): void {
  for (let low = 0, high = slots.length - 1; low < high && count <= high;) {
    const pivot = scores[slots[(low + high) >> 1]];
    let [i, j] = [low, high];
    while (i <= j) {
      while (scores[slots[i]] > pivot) i++;
      while (scores[slots[j]] < pivot) j--;
      if (i > j) break;
      const slot = slots[i];
      slots[i++] = slots[j];
      slots[j--] = slot;
    }
    if (count <= j) high = j;
    else if (count >= i) low = i;
    else return;
  }
}

/** Copies of consecutive pieces, of `size` items at most. */
export function batchesOf<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** At most `count` items, evenly spaced. */
export function evenSample<T>(items: ArrayLike<T>, count: number): T[] {
  return items.length <= count
    ? Array.from(items)
    : Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** A run of at most this many is sorted by insertion. */
const SHORT_RUN = 24;

/** The positions of some finite numbers, by rising value. They are dealt into buckets, which takes linear time unless they are very skewed. */
export function risingOrder(values: Float64Array): Int32Array {
  const order = new Int32Array(values.length);
  for (let i = 0; i < order.length; i++) order[i] = i;
  deal(order, values);
  for (let i = 1; i < order.length; i++) {
    const own = order[i];
    let j = i;
    for (; j > 0 && values[order[j - 1]] > values[own]; j--) order[j] = order[j - 1];
    order[j] = own;
  }
  return order;
}

/** Leaves only short runs out of order. */
function deal(order: Int32Array, values: Float64Array): void {
  const { length } = order;
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < length; i++) {
    if (values[order[i]] < low) low = values[order[i]];
    if (values[order[i]] > high) high = values[order[i]];
  }
  const scale = (length - 1) / (high - low);
  if (length <= SHORT_RUN || !(scale > 0 && scale < Infinity)) return;
  const ends = new Int32Array(length + 1);
  for (let i = 0; i < length; i++) ends[1 + (((values[order[i]] - low) * scale) | 0)]++;
  accumulate(ends);
  const given = order.slice();
  for (let i = 0; i < length; i++) order[ends[((values[given[i]] - low) * scale) | 0]++] = given[i];
  for (let bucket = 0, start = 0; bucket < length; start = ends[bucket++])
    if (ends[bucket] - start > SHORT_RUN) deal(order.subarray(start, ends[bucket]), values);
}

/** Adds to the count of a key. */
export function countBy<K>(counts: Map<K, number>, key: K, amount = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

import { grown } from './lists.js';

/**
 * A hash set of integer tuples of one width. Members have the dense ids 0 to `size - 1`, so one can be drawn uniformly
 * in O(1). Ids are stable until a removal, which gives the last member the removed one's id.
 */
export class TupleSet {
  /** Fill this, then call `find`, `add` or `remove`. */
  readonly key: Int32Array;
  size = 0;
  private tuples: Int32Array;
  /** Open addressing with linear probing: a member's id plus one, or 0. */
  private table = new Int32Array(32);

  constructor(readonly width: number) {
    this.key = new Int32Array(width);
    this.tuples = new Int32Array(16 * width);
  }

  get bytes(): number {
    return this.tuples.byteLength + this.table.byteLength;
  }

  at(id: number, position: number): number {
    return this.tuples[id * this.width + position];
  }

  /** Takes the key of another set of the same width. */
  keyedAs(other: TupleSet): this {
    for (let i = 0; i < this.width; i++) this.key[i] = other.key[i];
    return this;
  }

  /** The id of `key`, or -1. */
  find(): number {
    return this.table[this.probe()] - 1;
  }

  /** The id of `key`, which is added if new. */
  add(): number {
    const slot = this.probe();
    if (this.table[slot] !== 0) return this.table[slot] - 1;
    const { width, key } = this;
    const id = this.size++;
    if (this.size * width > this.tuples.length) this.tuples = grown(this.tuples, this.size * width);
    for (let i = 0; i < width; i++) this.tuples[id * width + i] = key[i];
    this.table[slot] = id + 1;
    if (2 * this.size > this.table.length) this.rehash();
    return id;
  }

  /** Removes `key`, and returns whether it was there. */
  remove(): boolean {
    const slot = this.probe();
    const id = this.table[slot] - 1;
    if (id < 0) return false;
    this.vacate(slot);
    const { table, tuples, width } = this;
    const last = --this.size;
    if (id === last) return true;
    let moved = this.home(tuples, last * width);
    while (table[moved] !== last + 1) moved = (moved + 1) & (table.length - 1);
    table[moved] = id + 1;
    for (let i = 0; i < width; i++) tuples[id * width + i] = tuples[last * width + i];
    return true;
  }

  clear(): void {
    // A table that one burst has blown up would make every later clearing slow.
    if (this.table.length > 64 * (this.size + 1)) this.table = new Int32Array(32);
    else this.table.fill(0);
    this.size = 0;
  }

  private home(source: Int32Array, offset: number): number {
    let hash = 0;
    for (let i = 0; i < this.width; i++) {
      hash = Math.imul(hash ^ source[offset + i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash & (this.table.length - 1);
  }

  /** The slot that holds `key`, or the empty one where it belongs. */
  private probe(): number {
    const { table, tuples, key, width } = this;
    for (let slot = this.home(key, 0); ; slot = (slot + 1) & (table.length - 1)) {
      const offset = (table[slot] - 1) * width;
      if (offset < 0) return slot;
      let i = 0;
      while (i < width && tuples[offset + i] === key[i]) i++;
      if (i === width) return slot;
    }
  }

  /** Shifts later members of the probe run back, so that no tombstones are needed. */
  private vacate(hole: number): void {
    const { table } = this;
    const mask = table.length - 1;
    for (let slot = (hole + 1) & mask; table[slot] !== 0; slot = (slot + 1) & mask) {
      const home = this.home(this.tuples, (table[slot] - 1) * this.width);
      if (((slot - home) & mask) >= ((slot - hole) & mask)) {
        table[hole] = table[slot];
        hole = slot;
      }
    }
    table[hole] = 0;
  }

  private rehash(): void {
    const table = (this.table = new Int32Array(2 * this.table.length));
    for (let id = 0; id < this.size; id++) {
      let slot = this.home(this.tuples, id * this.width);
      while (table[slot] !== 0) slot = (slot + 1) & (table.length - 1);
      table[slot] = id + 1;
    }
  }
}

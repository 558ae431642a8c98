import { grown, IntList } from '../support/lists.js';
import type { SparseVector } from '../support/sparse-vector.js';

/** The arrays of a `SparseRows`, as they pass between threads. */
export interface PackedRows {
  ends: Int32Array;
  keys: Int32Array;
  values: Float32Array;
}

/** A sparse matrix of features that grows a row at a time. */
export class SparseRows {
  private readonly ends = new IntList();
  private keys: Int32Array = new Int32Array(64);
  private values: Float32Array = new Float32Array(64);
  private size = 0;

  get rowCount(): number {
    return this.ends.size;
  }

  /** Adds an entry to the row being built. */
  add(key: number, value: number): void {
    if (this.size === this.keys.length) this.reserve(1);
    this.keys[this.size] = key;
    this.values[this.size++] = value;
  }

  endRow(): void {
    this.ends.push(this.size);
  }

  dot(row: number, weights: Float64Array): number {
    const { keys, values } = this;
    let sum = 0;
    for (let i = this.start(row), end = this.ends.items[row]; i < end; i++) sum += weights[keys[i]] * values[i];
    return sum;
  }

  addScaled(row: number, scale: number, into: SparseVector): void {
    const { keys, values } = this;
    for (let i = this.start(row), end = this.ends.items[row]; i < end; i++) into.add(keys[i], scale * values[i]);
  }

  pack(): PackedRows {
    const { size } = this;
    return { ends: this.ends.view().slice(), keys: this.keys.slice(0, size), values: this.values.slice(0, size) };
  }

  append({ ends, keys, values }: PackedRows): void {
    this.reserve(keys.length);
    this.keys.set(keys, this.size);
    this.values.set(values, this.size);
    for (const end of ends) this.ends.push(this.size + end);
    this.size += keys.length;
  }

  clear(): void {
    this.ends.clear();
    this.size = 0;
  }

  private start(row: number): number {
    return row === 0 ? 0 : this.ends.items[row - 1];
  }

  private reserve(entries: number): void {
    this.keys = grown(this.keys, this.size + entries);
    this.values = grown(this.values, this.size + entries);
  }
}

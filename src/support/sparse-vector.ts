/** Sums by integer key, listed in order of first touch. Clearing costs only what was touched, so one serves many uses. */
export class SparseVector {
  readonly keys: Int32Array;
  readonly values: Float64Array;
  size = 0;
  /** One more than where a key sits in `keys`; 0 when it is absent. */
  private readonly slots: Int32Array;

  constructor(keyCount: number) {
    this.keys = new Int32Array(keyCount);
    this.values = new Float64Array(keyCount);
    this.slots = new Int32Array(keyCount);
  }

  /** Returns the key's position. */
  add(key: number, value: number): number {
    const slot = this.slots[key] - 1;
    if (slot >= 0) {
      this.values[slot] += value;
      return slot;
    }
    this.keys[this.size] = key;
    this.values[this.size] = value;
    this.slots[key] = ++this.size;
    return this.size - 1;
  }

  /** The key's position, or -1. */
  find(key: number): number {
    return this.slots[key] - 1;
  }

  get(key: number): number {
    const slot = this.slots[key];
    return slot === 0 ? 0 : this.values[slot - 1];
  }

  clear(): void {
    for (let i = 0; i < this.size; i++) this.slots[this.keys[i]] = 0;
    this.size = 0;
  }
}

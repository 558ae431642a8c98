/** A set of small integers, with removal and a uniform draw in O(1). */
export class IndexSet {
  readonly members: Int32Array;
  size = 0;
  /** Where a key sits in `members`. May be stale, so `has` checks it. */
  private readonly slots: Int32Array;

  constructor(keyCount: number) {
    this.members = new Int32Array(keyCount);
    this.slots = new Int32Array(keyCount);
  }

  has(key: number): boolean {
    return this.slots[key] < this.size && this.members[this.slots[key]] === key;
  }

  /** Adds or removes. */
  set(key: number, isIn: boolean): void {
    if (this.has(key) === isIn) return;
    const slot = isIn ? this.size++ : this.slots[key];
    const moved = isIn ? key : this.members[--this.size];
    this.members[slot] = moved;
    this.slots[moved] = slot;
  }
}

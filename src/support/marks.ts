/** A set of small integers that clears in O(1). */
export class Marks {
  private readonly stamps: Int32Array;
  private stamp = 1;

  constructor(keyCount: number) {
    this.stamps = new Int32Array(keyCount);
  }

  /** Returns whether the key is new. */
  add(key: number): boolean {
    if (this.stamps[key] === this.stamp) return false;
    this.stamps[key] = this.stamp;
    return true;
  }

  has(key: number): boolean {
    return this.stamps[key] === this.stamp;
  }

  clear(): void {
    if (++this.stamp < 2 ** 30) return;
    this.stamps.fill(0);
    this.stamp = 1;
  }
}

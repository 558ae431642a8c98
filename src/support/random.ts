/** Scrambles 32 bits so that every input bit moves every output bit. */
export function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/** Seeded random numbers (SFC32). Each list of stream ids gives an independent stream of the same seed. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number, ...stream: number[]) {
    let hash = mix(seed | 0) ^ mix(Math.floor(seed / 2 ** 32) + 1);
    for (const id of stream) hash = mix((hash + 0x9e3779b9) ^ mix(id + 1));
    this.state.set([hash, mix(hash + 1), mix(hash + 2), 1]);
    for (let i = 0; i < 12; i++) this.next();
  }

  /** Uniform in [0, 1). */
  next(): number {
    const s = this.state;
    const result = (((s[0] + s[1]) | 0) + s[3]++) | 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }

  /** A uniform integer in [0, bound). */
  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  pick<T>(items: ArrayLike<T>): T {
    return items[this.below(items.length)];
  }

  /** A position, drawn in proportion to its weight. */
  weighted(weights: Float64Array): number {
    let left = this.next() * weights.reduce((sum, weight) => sum + weight, 0);
    const found = weights.findIndex((weight) => (left -= weight) < 0);
    return found >= 0 ? found : weights.findLastIndex((weight) => weight > 0);
  }

  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }

  /** Up to `count` of the items in random order. It reorders them. */
  sample(items: Int32Array, count: number): Int32Array {
    const size = Math.min(count, items.length);
    for (let i = 0; i < size; i++) {
      const j = i + this.below(items.length - i);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items.subarray(0, size);
  }

  /** 0 to `size - 1` in random order. */
  permutation(size: number): Int32Array {
    const items = new Int32Array(size);
    for (let i = 0; i < size; i++) items[i] = i;
    return this.shuffle(items);
  }
}

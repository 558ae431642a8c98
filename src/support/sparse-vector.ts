import { grown } from './lists.js';

const MOST_DIRECT_KEYS = 2 ** 20;
/** The places of a hash table: at first, and for each key that it may hold. */
const [FIRST_PLACES, SPARENESS] = [64, 4];

/** Sums by integer key, listed in order of first touch. Clearing costs only what was touched, so one serves many uses. */
export class SparseVector {
  /** An `add` may replace these two. */
  keys: Int32Array;
  values: Float64Array;
  size = 0;
  /** One more than where a key sits in `keys`; 0 when it is absent. */
  protected slots: Int32Array;

  constructor(keyCount: number, placeCount = keyCount) {
    this.keys = new Int32Array(keyCount);
    this.values = new Float64Array(keyCount);
    this.slots = new Int32Array(placeCount);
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
    const slot = this.find(key);
    return slot < 0 ? 0 : this.values[slot];
  }

  clear(): void {
    for (let i = 0; i < this.size; i++) this.slots[this.keys[i]] = 0;
    this.size = 0;
  }
}

/** The same for very many keys, of which one use touches few. It is only as large as the largest use, and so stays in the processor's cache. */
export class HashedVector extends SparseVector {
  /** Where in the table each of `keys` lies. */
  private places: Int32Array;

  constructor() {
    super(FIRST_PLACES / SPARENESS, FIRST_PLACES);
    this.places = new Int32Array(FIRST_PLACES / SPARENESS);
  }

  override add(key: number, value: number): number {
    if (this.size === this.places.length) this.widen();
    const place = this.placeOf(key);
    const slot = this.slots[place] - 1;
    if (slot >= 0) {
      this.values[slot] += value;
      return slot;
    }
    this.keys[this.size] = key;
    this.values[this.size] = value;
    this.places[this.size] = place;
    this.slots[place] = ++this.size;
    return this.size - 1;
  }

  override find(key: number): number {
    return this.slots[this.placeOf(key)] - 1;
  }

  override clear(): void {
    for (let i = 0; i < this.size; i++) this.slots[this.places[i]] = 0;
    this.size = 0;
  }

  private placeOf(key: number): number {
    const { slots, keys } = this;
    let place = Math.imul(key, 0x9e3779b1) >>> Math.clz32(slots.length - 1);
    while (slots[place] !== 0 && keys[slots[place] - 1] !== key) place = (place + 1) & (slots.length - 1);
    return place;
  }

  private widen(): void {
    this.slots = new Int32Array(2 * this.slots.length);
    this.places = new Int32Array(2 * this.places.length);
    this.keys = grown(this.keys, this.places.length);
    this.values = grown(this.values, this.places.length);
    for (let i = 0; i < this.size; i++) this.slots[(this.places[i] = this.placeOf(this.keys[i]))] = i + 1;
  }
}

/** Whichever of the two is quicker for so many keys. */
export function sparseVectorOf(keyCount: number): SparseVector {
  return keyCount > MOST_DIRECT_KEYS ? new HashedVector() : new SparseVector(keyCount);
}

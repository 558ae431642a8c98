/** A `Map` holds at most 2^24 entries, so names spill into further maps. */
const MAP_CAPACITY = 2 ** 23;

/** Names to dense ids, in order of first appearance. */
export class Dictionary {
  private readonly maps = [new Map<string, number>()];
  private readonly own: string[] = [];

  /** With a parent, starts as its first `inherited` names; what is added later leaves the parent as it is. */
  constructor(
    private readonly parent?: Dictionary,
    private readonly inherited = parent?.size ?? 0,
  ) {}

  get size(): number {
    return this.inherited + this.own.length;
  }

  /** The name's id, or -1. */
  find(name: string): number {
    if (this.parent) {
      const id = this.parent.find(name);
      if (id >= 0 && id < this.inherited) return id;
    }
    for (let i = 0; i < this.maps.length; i++) {
      const id = this.maps[i].get(name);
      if (id !== undefined) return id;
    }
    return -1;
  }

  intern(name: string): number {
    const known = this.find(name);
    if (known >= 0) return known;
    if (this.own.length === this.maps.length * MAP_CAPACITY) this.maps.push(new Map());
    const kept = detached(name);
    this.maps[this.maps.length - 1].set(kept, this.size);
    this.own.push(kept);
    return this.size - 1;
  }

  name(id: number): string {
    return this.parent && id < this.inherited ? this.parent.name(id) : this.own[id - this.inherited];
  }

  *[Symbol.iterator](): IterableIterator<string> {
    for (let id = 0; id < this.size; id++) yield this.name(id);
  }
}

/** V8 keeps a slice of 13 characters or more as a pointer into its source, which would pin a whole file in memory. */
function detached(name: string): string {
  return name.length < 13 ? name : (' ' + name).slice(1);
}

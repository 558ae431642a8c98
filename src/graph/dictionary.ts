import { mix } from '../support/random.js';

/** Names to dense ids, in order of first appearance. It is its own hash table, since a `Map` stops at 2^24 entries. */
export class Dictionary {
  private readonly own: string[] = [];
  /** Open addressing. A slot is two integers: a name's hash, and one more than its position in `own`. */
  private table = new Int32Array(32);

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
    return this.lookUp(name, hashOf(name));
  }

  intern(name: string): number {
    const hash = hashOf(name);
    const known = this.lookUp(name, hash);
    if (known >= 0) return known;
    this.place(hash, this.own.push(detached(name)));
    if (4 * this.own.length > this.table.length) {
      const old = this.table;
      this.table = new Int32Array(2 * old.length);
      for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.place(old[at], old[at + 1]);
    }
    return this.size - 1;
  }

  name(id: number): string {
    return this.parent && id < this.inherited ? this.parent.name(id) : this.own[id - this.inherited];
  }

  *[Symbol.iterator](): IterableIterator<string> {
    for (let id = 0; id < this.size; id++) yield this.name(id);
  }

  private lookUp(name: string, hash: number): number {
    const { parent, table, own, inherited } = this;
    const id = parent ? parent.lookUp(name, hash) : -1;
    if (id >= 0 && id < inherited) return id;
    const mask = table.length - 2;
    for (let at = hash & mask; table[at + 1] !== 0; at = (at + 2) & mask) {
      if (table[at] === hash && own[table[at + 1] - 1] === name) return inherited + table[at + 1] - 1;
    }
    return -1;
  }

  private place(hash: number, position: number): void {
    const { table } = this;
    const mask = table.length - 2;
    let at = hash & mask;
    while (table[at + 1] !== 0) at = (at + 2) & mask;
    table[at] = hash;
    table[at + 1] = position;
  }
}

/** Values by name, for any number of names. */
export class NameMap<Value> {
  private readonly names = new Dictionary();
  private readonly values: Value[] = [];

  get(name: string): Value | undefined {
    const id = this.names.find(name);
    return id < 0 ? undefined : this.values[id];
  }

  set(name: string, value: Value): void {
    this.values[this.names.intern(name)] = value;
  }
}

/** FNV-1a. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 0x01000193);
  return mix(hash);
}

/** V8 keeps a slice of 13 characters or more as a pointer into its source, which would pin a whole file in memory. */
export function detached(name: string): string {
  return name.length < 13 ? name : (' ' + name).slice(1);
}

import { grown } from '../support/lists.js';

/** A growable list of facts by id, in the order given. It may hold repeats. */
export class FactList {
  size: number;

  /** `ids` holds head, relation and tail of each fact in turn. */
  constructor(private ids: Int32Array = new Int32Array(0)) {
    this.size = ids.length / 3;
  }

  static concat(...lists: FactList[]): FactList {
    const ids = new Int32Array(3 * lists.reduce((sum, list) => sum + list.size, 0));
    let offset = 0;
    for (const list of lists) {
      ids.set(list.view(), offset);
      offset += 3 * list.size;
    }
    return new FactList(ids);
  }

  add(head: number, relation: number, tail: number): void {
    const at = 3 * this.size++;
    if (at === this.ids.length) this.ids = grown(this.ids, at + 48);
    this.ids[at] = head;
    this.ids[at + 1] = relation;
    this.ids[at + 2] = tail;
  }

  head(index: number): number {
    return this.ids[3 * index];
  }

  relation(index: number): number {
    return this.ids[3 * index + 1];
  }

  tail(index: number): number {
    return this.ids[3 * index + 2];
  }

  forEach(visit: (head: number, relation: number, tail: number, index: number) => void): void {
    for (let i = 0; i < this.size; i++) visit(this.head(i), this.relation(i), this.tail(i), i);
  }

  filter(keep: (head: number, relation: number, tail: number, index: number) => boolean): FactList {
    const kept = new FactList();
    this.forEach((head, relation, tail, index) => {
      if (keep(head, relation, tail, index)) kept.add(head, relation, tail);
    });
    return kept;
  }

  view(): Int32Array {
    return this.ids.subarray(0, 3 * this.size);
  }

  clear(): void {
    this.size = 0;
  }
}

export type FactIds = [head: number, relation: number, tail: number];

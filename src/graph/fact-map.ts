import { TupleSet } from '../support/tuple-set.js';

/** Values by fact, for any number of facts. */
export class FactMap<Value> {
  private readonly facts = new TupleSet(3);
  private readonly values: Value[] = [];

  get(head: number, relation: number, tail: number): Value | undefined {
    const id = this.keyed(head, relation, tail).find();
    return id < 0 ? undefined : this.values[id];
  }

  set(head: number, relation: number, tail: number, value: Value): void {
    this.values[this.keyed(head, relation, tail).add()] = value;
  }

  private keyed(head: number, relation: number, tail: number): TupleSet {
    const { key } = this.facts;
    key[0] = head;
    key[1] = relation;
    key[2] = tail;
    return this.facts;
  }
}

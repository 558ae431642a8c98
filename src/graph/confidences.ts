import { FactList } from './fact-list.js';
import { FactMap } from './fact-map.js';
import { type Fact, Vocabulary } from './vocabulary.js';

/** The numbers that a source gave some facts. They go by names, so they outlast a split. A fact that is given twice keeps the higher. */
export class Confidences {
  private readonly names = new Vocabulary();
  private readonly facts = new FactList();
  private readonly values = new FactMap<number>();

  get size(): number {
    return this.facts.size;
  }

  add({ head, relation, tail }: Fact, confidence: number): void {
    const { entities, relations } = this.names;
    const ids = [entities.intern(head), relations.intern(relation), entities.intern(tail)] as const;
    const earlier = this.values.get(...ids);
    if (earlier === undefined) this.facts.add(...ids);
    this.values.set(...ids, Math.max(earlier ?? 0, confidence));
  }

  of({ head, relation, tail }: Fact): number | undefined {
    const { entities, relations } = this.names;
    return this.size > 0
      ? this.values.get(entities.find(head), relations.find(relation), entities.find(tail))
      : undefined;
  }

  *[Symbol.iterator](): Iterator<Fact> {
    const { facts, names } = this;
    for (let i = 0; i < facts.size; i++) yield names.fact(facts.head(i), facts.relation(i), facts.tail(i));
  }
}

import { Dictionary } from './dictionary.js';
import type { Fact } from './vocabulary.js';

/** The facts that stand for existential restrictions: those of one of these relations whose head is one of these classes. */
export class ClassLinks {
  readonly relations = new Set<string>();
  readonly classes = new Dictionary();

  has({ head, relation }: Pick<Fact, 'head' | 'relation'>): boolean {
    return this.relations.has(relation) && this.classes.find(head) >= 0;
  }
}

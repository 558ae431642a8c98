import type { Dataset } from '../graph/dataset.js';
import { standardName } from '../graph/standard-names.js';
import type { Fact } from '../graph/vocabulary.js';
import { formatFormula } from './rule-text.js';
import type { Rule } from './rule.js';

/** Names as a person reads them: labels where the data has them, and prefixed names in place of IRIs. */
export class Display {
  constructor(private readonly dataset: Dataset) {}

  /** Not by its label, since that is often a noun that hides which way the relation reads. */
  readonly relation = (name: string): string => {
    const short = this.dataset.content.names.abbreviate(name);
    return short === name && !name.startsWith('<') ? (standardName(name) ?? name) : short;
  };

  entity(name: string): string {
    return this.dataset.content.labels.get(name)?.replace(/\s+/g, ' ').trim() || this.relation(name);
  }

  fact({ head, relation, tail }: Fact): string {
    return `${this.entity(head)} ${this.relation(relation)} ${this.entity(tail)}`;
  }

  facts(facts: Fact[]): string {
    return facts.map((fact) => this.fact(fact)).join('; ');
  }

  rule(rule: Rule): string {
    return formatFormula(rule, this.relation);
  }
}

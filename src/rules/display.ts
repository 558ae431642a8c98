import type { Dataset } from '../graph/dataset.js';
import { standardName } from '../graph/standard-names.js';
import { OWN_NAME, parseValueRelation, type ValueEdge, valueRelation } from '../graph/value-relations.js';
import type { Fact } from '../graph/vocabulary.js';
import { oneLine } from '../support/errors.js';
import { formatFormula } from './rule-text.js';
import type { Rule } from './rule.js';

const VERBS: Record<ValueEdge, string> = {
  value: 'is',
  word: 'has the word',
  'rare word': 'has the word',
  'first word': 'starts with',
  stem: 'starts with',
  range: 'is',
  'next text': 'counts on to',
};

/** Names as a person reads them: labels where the data has them, and in place of an IRI its prefixed name or its last part. */
export class Display {
  constructor(private readonly dataset: Dataset) {}

  /** Not by its label, since that is often a noun that hides which way the relation reads. */
  readonly relation = (name: string): string => oneLine(this.shortName(name));

  private shortName(name: string): string {
    const value = parseValueRelation(name);
    if (value) return valueRelation(value.kind, this.relation(value.property));
    const short = this.dataset.content.names.abbreviate(name);
    if (short !== name || name.startsWith('<')) return short;
    return standardName(name) ?? /^https?:\/\/.*[/#]([^/#]*[^\d/#][^/#]*)$/.exec(name)?.[1] ?? name;
  }

  /** For a cell of a table. */
  readonly label = (name: string): string =>
    this.entity(name)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim();

  entity(name: string): string {
    return this.dataset.content.labels.get(name)?.replace(/\s+/g, ' ').trim() || this.relation(name);
  }

  fact({ head, relation, tail }: Fact): string {
    const value = parseValueRelation(relation);
    if (!value) return `${this.entity(head)} ${this.relation(relation)} ${this.entity(tail)}`;
    const text = value.kind === 'range' ? tail.replaceAll('"', '') : tail;
    return `${this.property(head, value.property)} ${VERBS[value.kind]} ${oneLine(text)}`;
  }

  facts(facts: Fact[]): string {
    const sentences: string[] = [];
    for (let i = 0; i < facts.length; i++) {
      const [own, next] = facts.slice(i, i + 2).map(({ relation }) => parseValueRelation(relation));
      if (own?.kind !== 'value' || next?.kind !== 'value' || facts[i].tail !== facts[i + 1].tail)
        sentences.push(this.fact(facts[i]));
      else
        sentences.push(
          `${this.property(facts[i].head, own.property)} = ${this.property(facts[++i].head, next.property)} (${facts[i].tail})`,
        );
    }
    return sentences.join('; ');
  }

  private property(entity: string, property: string): string {
    return `${this.entity(entity)}'s ${property === OWN_NAME ? 'name' : this.relation(property)}`;
  }

  rule(rule: Rule): string {
    return formatFormula(rule, this.relation);
  }
}

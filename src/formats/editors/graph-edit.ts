// What an editor of RDF or of an ontology is asked to do, in IRIs.
import type { Statement } from '../changes/fact-edit.js';
import { type Literal, parseLiteral, termOf } from '../fact-sink.js';

export interface Triple extends Statement {
  /** Whether it is stated as an existential restriction on its head. */
  isRestriction?: boolean;
}

export interface GraphEdit {
  gone: Triple[];
  added: Triple[];
  /** What relative IRIs are resolved against. */
  base: string;
  /** Told the named graph in which a statement that goes stood. */
  onGraph?(triple: Triple, graph: string): void;
}

/** Finds the statements that go. */
export class Leaving {
  private readonly triples: Map<string, Triple>;

  constructor(gone: Triple[]) {
    const keyOf = ({ head, relation, tail, isLiteral, isRestriction }: Triple): string =>
      key(head, relation, (isLiteral && parseLiteral(tail)) || tail, isRestriction);
    this.triples = new Map(gone.map((triple) => [keyOf(triple), triple]));
  }

  find(
    head: string | undefined,
    relation: string | undefined,
    tail: string | Literal | undefined,
    isRestriction = false,
  ): Triple | undefined {
    return head && relation && tail ? this.triples.get(key(head, relation, tail, isRestriction)) : undefined;
  }
}

function key(head: string, relation: string, tail: string | Literal, isRestriction = false): string {
  const term =
    typeof tail === 'string' ? tail : termOf({ ...tail, language: tail.language.toLowerCase(), term: undefined });
  return JSON.stringify([head, relation, term, isRestriction]);
}

export function resolved(iri: string, base: string): string {
  if (/^[a-z][\w+.-]*:/i.test(iri)) return iri;
  // A URL would percent-encode what an IRI may hold as it is.
  const hidden = iri.replace(/[^ -~]|%/gu, (own) => `%25u${own.codePointAt(0)};`);
  return URL.canParse(hidden, base)
    ? new URL(hidden, base).href.replace(/%25u(\d+);/g, (_, code: string) => String.fromCodePoint(Number(code)))
    : base + iri;
}

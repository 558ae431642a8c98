import { NAMESPACES } from '../graph/standard-names.js';
import type { InputError } from '../support/errors.js';

/** An RDF literal. */
export interface Literal {
  value: string;
  /** Empty when it has none. */
  language: string;
  /** An IRI; empty when it has none. */
  datatype: string;
  /** As it was written, where that was as a term. */
  term?: string;
}

export type LiteralStatement = [subject: string, property: string, literal: Literal];

/** Where a reader puts what it finds. */
export interface FactSink {
  /** `confidence` is the source's number for a fact, from 0 to 1. */
  fact(head: string, relation: string, tail: string, isTrue: boolean, confidence?: number): void;
  attribute(subject: string, property: string, literal: Literal): void;
  prefix(prefix: string, namespace: string): void;
  /** What follows comes from the row on this line. */
  row?(cells: string[], line: number): void;
  /** What to call an entity. */
  label(subject: string, text: string): void;
  /** This node stands for a statement, so nothing that is said of it is a fact. */
  statement(node: string): void;
  /** Whether an earlier fact has this entity. */
  knows(entity: string): boolean;
  /** Statements stand in this named graph. Empty is the default graph, and `?` some named one. */
  graph(name: string): void;
  /** An axiom of this kind is not obeyed. */
  passOver(kind: string): void;
  /** The names in this file are short for these IRIs. */
  iris(iriOf: (name: string) => string): void;
  /** A column says of each row whether it is true. */
  hasVerdicts(): void;
  /** A line that cannot be read, after which the reader could go on. The sink may throw the error. */
  badLine(error: InputError): void;
  /** Something about how the file was read, for the summary. */
  note(remark: string): void;
  warn(message: string): void;
}

export function literalOf(value: string, language = '', datatype = ''): Literal {
  return { value, language, datatype };
}

/** As N-Triples writes it. */
export function termOf({ value, language, datatype, term }: Literal): string {
  const suffix = language
    ? `@${language}`
    : !datatype || datatype === `${NAMESPACES.xsd}string`
      ? ''
      : `^^<${datatype}>`;
  return term ?? JSON.stringify(value) + suffix;
}

/** A literal as N-Triples writes it, or as KGTK does with single quotes. */
export function parseLiteral(term: string): Literal | undefined {
  const [, , inner, language = '', datatype = ''] =
    /^(["'])(.*)\1(?:@([a-z][\w-]*)|\^\^<?([^<>]+)>?)?$/is.exec(term) ?? [];
  if (inner === undefined) return undefined;
  const escapes: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };
  const value = inner.replace(/\\(u[\da-f]{4}|[ntrbf"'\\|])/gi, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (escapes[code] ?? code),
  );
  return { value, language, datatype, term };
}

const ignore = (): void => {};

/** Takes no notice of anything. */
export const idleSink: FactSink = {
  ...{
    fact: ignore,
    attribute: ignore,
    prefix: ignore,
    label: ignore,
    statement: ignore,
    passOver: ignore,
    graph: ignore,
    iris: ignore,
  },
  ...{ hasVerdicts: ignore, badLine: ignore, note: ignore, warn: ignore, knows: () => false },
};

import type { InputError } from '../support/errors.js';

/** An RDF literal. */
export interface Literal {
  value: string;
  /** Empty when it has none. */
  language: string;
  /** An IRI; empty when it has none. */
  datatype: string;
  /** As N-Triples writes it. */
  term: string;
}

/** Where a reader puts what it finds. */
export interface FactSink {
  fact(head: string, relation: string, tail: string, isTrue: boolean): void;
  attribute(subject: string, property: string, literal: Literal): void;
  prefix(prefix: string, namespace: string): void;
  /** A line that cannot be read, after which the reader could go on. The sink may throw the error. */
  badLine(error: InputError): void;
  /** Something about how the file was read, for `stats`. */
  note(remark: string): void;
  warn(message: string): void;
}

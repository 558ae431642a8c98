import type { Fact } from '../../graph/vocabulary.js';
import type { GivenChange } from './given-change.js';

/** A fact whose tail may be a literal, as N-Triples writes it. */
export interface Statement extends Fact {
  isLiteral?: boolean;
  /** Whether it is the first value of its head for that property. */
  isFilling?: boolean;
  /** The named graph that it goes into. */
  graph?: string;
}

/** A change to a graph, once it is known to fit. With both statements, one replaces the other. */
export interface FactEdit {
  change: GivenChange;
  gone?: Statement;
  added?: Statement;
}

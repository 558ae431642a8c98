import type { Fact } from '../graph/vocabulary.js';

export interface WrittenFact extends Fact {
  probability?: number;
  /** Written in a column of its own, or as a comment. */
  reason?: string;
}

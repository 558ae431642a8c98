import type { Change } from '../graph/change.js';
import type { Fact } from '../graph/vocabulary.js';

/** A recorded fact, or a proposed one. Its reason is written in a column of its own, or as a comment. */
export type WrittenFact = Fact & Partial<Change>;

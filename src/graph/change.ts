import type { Fact } from './vocabulary.js';

export type Action = 'add' | 'remove' | 'replace' | 'merge';

export type Verdict = 'accept' | 'reject';

/** A row of a table. `key` is as it is written there. */
export interface RowKey {
  table: string;
  key: string;
}

/** What Lacuna proposes to do to the data, as a fact. A merge's relation is `owl:sameAs`. */
export interface Change extends Fact {
  /** `add`, where it is absent. */
  action?: Action;
  /** The tail that is replaced. For `add`, what the empty cell holds, such as `N/A`. */
  old?: string;
  probability: number;
  /** Its position in the `patterns` of the result that holds it. */
  pattern?: number;
  /** The main reason in one line, on request. */
  reason?: string;
  /** For data from tables, the same change as a cell. For a link, `value` is the other row's key. */
  cell?: RowKey & { column: string; value: string };
  /** A merge's second record. */
  other?: RowKey;
  verdict?: Verdict;
}

/** What a later verdict on the same change shares with an earlier one. */
export function keyOfChange({ action = 'add', head, relation, tail, old, cell, other }: Partial<Change>): string {
  if (!head) return JSON.stringify([action, cell, other]);
  const ends = action === 'merge' ? [head, tail].sort() : [head, tail];
  return JSON.stringify([action, relation, ...ends, action === 'replace' ? old : undefined]);
}

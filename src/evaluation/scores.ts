import type { Directed } from '../graph/direction.js';
import type { SparseVector } from '../support/sparse-vector.js';
import type { Background } from './background.js';

/** Every entity's score as the answer to one query. */
export interface Scores {
  /** The entities that some rule reaches, with their whole scores. */
  reached: SparseVector;
  background: Background;
}

export interface Scorer {
  /** Scores the targets of `source` by `directed`. The result holds until the next call. */
  score(source: number, directed: Directed): Scores;
}

export function scoreOf({ reached, background }: Scores, entity: number): number {
  const slot = reached.find(entity);
  return slot >= 0 ? reached.values[slot] : background.scoreOf(entity);
}

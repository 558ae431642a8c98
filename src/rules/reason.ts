import type { Fact } from '../graph/vocabulary.js';

export interface Contribution {
  /** What it adds to the score. */
  value: number;
  /** A rule, or a prior in words. */
  rule: string;
  /** Recorded facts that make it fire. For a rule that names an entity, the two after the first show a precedent. */
  facts: Fact[];
  /** The same facts with labels and prefixed names. */
  because: string;
  /** How often the rule is right where it fires. Priors have none. */
  confidence?: number;
}

export function reasonLine(reason: Contribution | undefined): string {
  return reason ? reason.because || reason.rule : 'no other candidate is better';
}

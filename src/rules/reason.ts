import type { Fact } from '../graph/vocabulary.js';
import { counted, whole } from '../support/wording.js';

/** The facts that a rule concludes, by what the graph says of each. On a large graph the counts are estimates. */
export interface RuleCounts {
  /** The graph records it. */
  holds: number;
  /** Its slot has other answers. */
  otherAnswer: number;
  /** Its slot has no answer. */
  noAnswer: number;
  /** All three together. */
  cases: number;
}

export interface Contribution {
  /** What it adds to the score. */
  value: number;
  /** A rule, or a prior in words. */
  rule: string;
  /** Recorded facts that make it fire. For a rule that names an entity, the two after the first show a precedent. */
  facts: Fact[];
  /** The same facts with labels and prefixed names. */
  because: string;
  /** The share of the rule's conclusions that the graph records, and the counts behind it. Priors have none. */
  confidence?: number;
  counts?: RuleCounts;
  /** In Markov logic: how many groundings the fact satisfies, or where the value is negative, violates. */
  groundings?: number;
}

export function reasonLine(reason: Contribution | undefined): string {
  return reason ? reason.because || reason.rule : 'no other candidate is better';
}

export function hitRateOf(counts: RuleCounts | undefined): number | undefined {
  return counts?.cases ? counts.holds / counts.cases : undefined;
}

/** "41 of 45 such cases (1 has another answer, 3 have none)". */
export function countsText({ holds, otherAnswer, noAnswer, cases }: RuleCounts): string {
  const part = (count: number, what: string): string[] =>
    count > 0 ? [`${whole(count)} ${count === 1 ? 'has' : 'have'} ${what}`] : [];
  const rest = [...part(otherAnswer, 'another answer'), ...part(noAnswer, 'no answer')].join(', ');
  return `${whole(holds)} of ${counted(cases, 'such case')}${rest && ` (${rest})`}`;
}

// The merges on which a verdict would teach most.
import type { Proposal } from '../records/proposals.js';

/** Those nearest to even odds. A verdict settles its pair's rivals too, so it takes one pair for each record. */
export function worthAsking(all: Proposal[], count: number): Proposal[] {
  const doubtOf = ({ change }: Proposal): number => Math.abs(change.probability - 0.5);
  const [heads, tails] = [new Set<string>(), new Set<string>()];
  return all
    .toSorted((a, b) => doubtOf(a) - doubtOf(b))
    .filter(({ change: { head, tail } }) => !heads.has(head) && !tails.has(tail) && heads.add(head) && tails.add(tail))
    .slice(0, count);
}

import type { Random } from '../support/random.js';
import type { RankCounts } from './ranks.js';

export type TiePolicy = 'mean' | 'random' | 'worst' | 'best';

export interface RankMetrics {
  mrr: number;
  meanRank: number;
  hits1: number;
  hits3: number;
  hits5: number;
  hits10: number;
  queries: number;
}

/** `head` is the queries that ask for the head. */
export interface SidedMetrics {
  both: RankMetrics;
  head: RankMetrics;
  tail: RankMetrics;
}

export function rankOf({ higher, tied }: RankCounts, ties: TiePolicy, random: Random): number {
  if (ties === 'best') return higher + 1;
  if (ties === 'worst') return higher + 1 + tied;
  return higher + 1 + (ties === 'mean' ? tied / 2 : random.below(tied + 1));
}

export function rankMetrics(ranks: readonly number[]): RankMetrics {
  const mean = (of: (rank: number) => number): number => ranks.reduce((sum, rank) => sum + of(rank), 0) / ranks.length;
  const hits = (k: number): number => mean((rank) => (rank <= k ? 1 : 0));
  return {
    mrr: mean((rank) => 1 / rank),
    meanRank: mean((rank) => rank),
    hits1: hits(1),
    hits3: hits(3),
    hits5: hits(5),
    hits10: hits(10),
    queries: ranks.length,
  };
}

export function sidedMetrics(head: readonly number[], tail: readonly number[]): SidedMetrics {
  return { both: rankMetrics(head.concat(tail)), head: rankMetrics(head), tail: rankMetrics(tail) };
}

// One dial over the ranker's work budgets. The values were chosen on halves of the validation facts of WN18RR and FB15k-237.
import type { HeldOut } from './training/hold-out.js';

export interface Budgets {
  paths: number;
  pathWork: number;
  /** Training queries: the most for one direction of a relation, and the total that is shared out among all. */
  queries: number;
  allQueries: number;
  /** Facts of a relation whose ends are searched for paths. */
  proposing: number;
  /** Queries that the second stage learns from: the most, and the number up to which they are topped up. */
  shortlists: number;
  enoughShortlists: number;
  /** Multiplies the trees of the second stage, and the budgets of rehearsal. */
  trees: number;
  rehearsal: number;
}

export const EFFORTS: Record<'quick' | 'default' | 'best', Budgets> = {
  quick: {
    paths: 40,
    pathWork: 1500,
    queries: 300,
    allQueries: 20_000,
    proposing: 100,
    shortlists: 4000,
    enoughShortlists: 1500,
    trees: 0.5,
    rehearsal: 0.4,
  },
  default: {
    paths: 200,
    pathWork: 8000,
    queries: 1000,
    allQueries: 90_000,
    proposing: 400,
    shortlists: 20_000,
    enoughShortlists: 5000,
    trees: 1,
    rehearsal: 1,
  },
  best: {
    paths: 600,
    pathWork: 24_000,
    queries: 5000,
    allQueries: 500_000,
    proposing: 1500,
    shortlists: 60_000,
    enoughShortlists: 20_000,
    trees: 3,
    rehearsal: 2,
  },
};

/**
 * Shares the queries out by the root of each relation's held-out facts, since those say how often it will be asked about. A
 * relation takes no more than it has facts, or than `most`, and what it leaves goes to the others.
 */
export function queriesByRelation(
  relations: number[],
  { graph, facts }: HeldOut,
  most: number,
  total: number,
): number[] {
  const caps = relations.map((id) => Math.min(most, graph.relationSize(id)));
  const claims = relations.map((id) =>
    Math.sqrt(facts.relationSize(id) + (graph.relationSize(id) * facts.factCount) / (4 * graph.factCount) + 1),
  );
  const sharesAt = (level: number): number[] => claims.map((claim, i) => Math.min(caps[i], Math.ceil(level * claim)));
  let level = most;
  while (level > 1 && 2 * sharesAt(level).reduce((sum, own) => sum + own, 0) > total) level *= 0.97;
  return sharesAt(level).map((share, i) => (share === caps[i] ? most : share));
}

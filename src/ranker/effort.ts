// One dial over the ranker's work budgets. The values were chosen on training and validation facts of WN18RR and FB15k-237.
import { clamp, rounded } from '../support/numeric.js';
import { LARGE_GRAPH, LEAST_QUERY_SHARE, SMALL_GRAPH } from './constants.js';
import type { HeldOut } from './training/hold-out.js';

export interface Budgets {
  paths: number;
  pathWork: number;
  /** Training queries: the most for one direction of a relation, and the total that is shared out among all. */
  queries: number;
  allQueries: number;
  epochs: number;
  /** Queries for the few weights that all relations share. */
  sharedSample: number;
  /** Facts of a relation whose ends are searched for paths. */
  proposing: number;
  /** As in `Scoring`. */
  queryWork: number;

  /** Queries that the second stage learns from: the most, and the number up to which they are topped up. */
  shortlists: number;
  enoughShortlists: number;
  /** Multiplies the trees of the second stage, and the budgets of rehearsal. */
  trees: number;
  rehearsal: number;
  /** Of one tree. More queries can feed larger ones. */
  leaves: number;
  depth: number;
}

/** `effort` multiplies the trees. */
export type ForestBudget = Pick<Budgets, 'leaves' | 'depth'> & { effort: number };

export const EFFORTS: Record<'quick' | 'default' | 'best', Budgets> = {
  quick: {
    paths: 32,
    pathWork: 1000,
    queries: 450,
    allQueries: 20_000,
    epochs: 3,
    sharedSample: 800,
    proposing: 100,
    queryWork: 0.3,
    shortlists: 4000,
    enoughShortlists: 1500,
    trees: 0.3,
    rehearsal: 0.4,
    leaves: 14,
    depth: 5,
  },
  default: {
    paths: 200,
    pathWork: 8000,
    queries: 1500,
    allQueries: 90_000,
    epochs: 5,
    sharedSample: 3000,
    proposing: 400,
    queryWork: 1,
    shortlists: 20_000,
    enoughShortlists: 5000,
    trees: 0.8,
    rehearsal: 1,
    leaves: 14,
    depth: 5,
  },
  best: {
    paths: 500,
    pathWork: 20_000,
    queries: 8000,
    allQueries: 300_000,
    epochs: 5,
    sharedSample: 6000,
    proposing: 1000,
    queryWork: 2,
    shortlists: 60_000,
    enoughShortlists: 30_000,
    trees: 1.5,
    rehearsal: 2,
    leaves: 31,
    depth: 7,
  },
};

/** The budgets for learning on a graph. Rehearsal takes its own from `EFFORTS`, since the probabilities rest on its counts. */
export function budgetsOf(effort: keyof typeof EFFORTS, { graph, growth }: HeldOut): Budgets {
  const [budgets, facts] = [{ ...EFFORTS[effort] }, graph.factCount];
  const size = growth === 1 ? graph.population() / SMALL_GRAPH.entities : facts / SMALL_GRAPH.facts;
  const way = effort === 'default' ? clamp(size, SMALL_GRAPH.leastWay, 1) : 1;
  for (const key of Object.keys(budgets) as (keyof Budgets)[]) {
    const own = budgets[key] ** way * EFFORTS.quick[key] ** (1 - way);
    budgets[key] = rounded(own, EFFORTS.quick[key] < 1 ? 2 : 0);
  }
  const share = clamp(LARGE_GRAPH.facts / facts, LARGE_GRAPH.leastShare, 1);
  return {
    ...budgets,
    pathWork: Math.round(share * budgets.pathWork),
    queryWork: rounded(share * budgets.queryWork, 2),
  };
}

/**
 * Shares the queries out by the root of each relation's held-out facts, since those say how often it will be asked about. A
 * relation takes no more than it has facts, and what it leaves goes to the others.
 */
export function queriesByRelation(
  relations: number[],
  { graph, facts }: HeldOut,
  { queries: most, allQueries }: Pick<Budgets, 'queries' | 'allQueries'>,
): number[] {
  const claims = relations.map((id) =>
    Math.sqrt(facts.relationSize(id) + (graph.relationSize(id) * facts.factCount) / (4 * graph.factCount) + 1),
  );
  const highest = claims.reduce((a, b) => Math.max(a, b), 1);
  const caps = relations.map((id, i) =>
    Math.min(graph.relationSize(id), Math.ceil(most * Math.max(LEAST_QUERY_SHARE, claims[i] / highest))),
  );
  const sharesAt = (level: number): number[] => claims.map((claim, i) => Math.min(caps[i], Math.ceil(level * claim)));
  let level = most;
  while (level > 1 && 2 * sharesAt(level).reduce((sum, own) => sum + own, 0) > allQueries) level *= 0.97;
  return sharesAt(level).map((share, i) => (share === graph.relationSize(relations[i]) ? most : share));
}

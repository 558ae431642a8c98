// The figures of an evaluation for each kind of query.
import { backward, type Directed, forward, isBackward, relationOf } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { groupBy } from '../support/lists.js';
import { type RankMetrics, rankMetrics, type SidedMetrics, sidedMetrics } from './metrics.js';

export interface AnsweredQuery {
  directed: Directed;
  answer: number;
  rank: number;
}

const CATEGORIES = ['1-1', '1-N', 'N-1', 'N-N'] as const;
/** From this mean number of answers, an end counts as "many" (Bordes et al. 2013). */
const MANY = 1.5;
/** Each range of degrees starts at this many times the last. */
const DEGREE_STEP = 4;

/** In a `1-N` relation, a head has many tails, and a tail has one head. */
export interface CategoryMetrics extends SidedMetrics {
  category: (typeof CATEGORIES)[number];
}

/** For the queries whose answer is in `from` to `to` training facts. */
export interface DegreeMetrics extends RankMetrics {
  from: number;
  to: number;
}

export function metricsOf(queries: AnsweredQuery[]): SidedMetrics {
  const side = (asksHead: boolean): number[] =>
    queries.filter(({ directed }) => isBackward(directed) === asksHead).map(({ rank }) => rank);
  return sidedMetrics(side(true), side(false));
}

export function byCategory(queries: AnsweredQuery[], training: Graph): CategoryMetrics[] {
  const end = (directed: Directed): string =>
    training.relationSize(relationOf(directed)) >= MANY * Math.max(1, training.sourceCount(directed)) ? 'N' : '1';
  const groups = groupBy(
    queries,
    ({ directed }) => `${end(backward(relationOf(directed)))}-${end(forward(relationOf(directed)))}`,
  );
  return CATEGORIES.filter((category) => groups.has(category)).map((category) => ({
    category,
    ...metricsOf(groups.get(category) ?? []),
  }));
}

export function byDegree(queries: AnsweredQuery[], training: Graph): DegreeMetrics[] {
  const groups = groupBy(queries, ({ answer }) => {
    let end = 1;
    while (end <= training.degree(answer)) end *= DEGREE_STEP;
    return end;
  });
  return [...groups]
    .sort(([a], [b]) => a - b)
    .map(([end, own]) => ({
      from: Math.floor(end / DEGREE_STEP),
      to: end - 1,
      ...rankMetrics(own.map(({ rank }) => rank)),
    }));
}

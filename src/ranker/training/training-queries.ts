import type { Directed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { Random } from '../../support/random.js';
import { hidesTogether, type Query } from '../features/rule-matcher.js';

/** Whether another fact joins the two ends of this edge. */
export function isLinked(graph: Graph, source: number, directed: Directed, target: number): boolean {
  if (source === target) return false;
  for (let group = graph.firstGroup(source); group < graph.firstGroup(source + 1); group++) {
    if (graph.directedOf(group) !== directed && graph.groupHas(group, target)) return true;
  }
  return false;
}

/**
 * Up to `count` queries in random order. Their hidden answers are a uniform sample of the relation's facts, except that
 * a fact whose ends are also joined by another is taken only at the rate `linkedRate`. With `after`, they are those that follow so many, and share
 * no hidden answer with them.
 */
export function trainingQueries(
  graph: Graph,
  directed: Directed,
  { count, linkedRate, after = 0 }: { count: number; linkedRate: number; after?: number },
  random: Random,
): Query[] {
  const facts = graph.facts(directed >> 1);
  const queries: { source: number; hidden: number[] }[] = [];
  const open = new Map<number, number[]>();
  for (const i of random.permutation(facts.size)) {
    const [source, answer] = directed & 1 ? [facts.tail(i), facts.head(i)] : [facts.head(i), facts.tail(i)];
    if (linkedRate < 1 && random.next() >= linkedRate && isLinked(graph, source, directed, answer)) {
      continue;
    }
    const hidden = open.get(source);
    if (hidden && hidden.length < hidesTogether(graph.fanOut(source, directed))) hidden.push(answer);
    else if (queries.length === after + count) break;
    else {
      if (queries.length === after) open.clear();
      queries.push({ source, hidden: [answer] });
      open.set(source, queries[queries.length - 1].hidden);
    }
  }
  return random.shuffle(queries.slice(after));
}

/** The stream from which a directed relation's queries are drawn. */
export function queryStream(seed: number, directed: Directed): Random {
  return new Random(seed, directed, 0);
}

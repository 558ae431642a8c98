// How often a rule's conclusion is recorded.
import type { Directed } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { World } from '../graph/world.js';
import { ListedRules, type RuleBody } from '../ranker/features/listed-rules.js';
import { evenSample } from '../support/lists.js';
import { Random } from '../support/random.js';
import { PATTERN_COUNTING } from './constants.js';

/** The facts that a rule concludes, by what the graph says of each. On a large graph the counts are estimates. */
export interface PatternCounts {
  /** The graph records it. */
  holds: number;
  /** Its slot has other answers. */
  otherAnswer: number;
  /** Its slot has no answer. */
  noAnswer: number;
  /** All three together. */
  cases: number;
}

const listedRules = new WeakMap<Graph, ListedRules>();

/** Counts from about `sources` of the entities that the rule can start at, and says how many cases each counted one stands for. */
export function countCases(
  graph: Graph,
  directed: Directed,
  body: RuleBody,
  sources: number,
): PatternCounts & { weight: number } {
  const listed = listedRules.get(graph) ?? new ListedRules(new World(graph));
  listedRules.set(graph, listed);
  listed.use(directed, [body]);
  const all = graph.groupsOf(Array.isArray(body) ? body[0] : directed);
  let [holds, otherAnswer, noAnswer, walked, work] = [0, 0, 0, 0, 0];
  for (const group of new Random(1).shuffle(evenSample(all, sources))) {
    if (work > PATTERN_COUNTING.workPerSource * sources) break;
    walked++;
    const source = graph.sourceOf(group);
    const slot = graph.group(source, directed);
    listed.apply(source, (_rule, { entities, size, work: own }) => {
      work += own + size;
      for (let i = 0; i < size; i++) {
        if (slot < 0) noAnswer++;
        else if (graph.groupHas(slot, entities[i])) holds++;
        else otherAnswer++;
      }
    });
  }
  const weight = all.length / Math.max(1, walked);
  [holds, otherAnswer, noAnswer] = [holds, otherAnswer, noAnswer].map((count) => Math.round(count * weight));
  return { holds, otherAnswer, noAnswer, cases: holds + otherAnswer + noAnswer, weight };
}

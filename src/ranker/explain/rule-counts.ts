// How often a rule's conclusion is recorded. Every hit rate that a person sees is counted here.
import { backward, type Directed, forward } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { World } from '../../graph/world.js';
import { type Clause, leaving } from '../../rules/clause.js';
import type { RuleCounts } from '../../rules/reason.js';
import { evenSample } from '../../support/lists.js';
import { mix, Random } from '../../support/random.js';
import { RULE_COUNTING } from '../constants.js';
import { ListedRules, type RuleBody } from '../features/listed-rules.js';
import { bodyOfClause } from '../model-binding.js';

const listedRules = new WeakMap<Graph, ListedRules>();

/** The side that a relation's slots are asked from: the one where fewer answers compete. */
export function askedSide(graph: Graph, relation: number): number {
  return graph.sourceCount(forward(relation)) >= graph.sourceCount(backward(relation)) ? 0 : 1;
}

/** The same counts whichever query the rule serves. */
export function countsOf(graph: Graph, clause: Clause): RuleCounts {
  const { holds, otherAnswer, noAnswer, cases } = conclusionsOf(graph, clause);
  return { holds, otherAnswer, noAnswer, cases };
}

/** Two rules that conclude the same facts have the same `digest`, where all could be counted. */
export function conclusionsOf(graph: Graph, clause: Clause): ReturnType<typeof countCases> {
  const [{ relation, head, tail }] = clause.head;
  const isNamed = [head, tail].map((slot) => slot >= clause.variableCount);
  const side = isNamed[0] === isNamed[1] ? askedSide(graph, relation) : Number(isNamed[0]);
  const directed = side === 0 ? forward(relation) : backward(relation);
  return countCases(graph, directed, bodyOfClause(clause, directed));
}

/** Counts from about `most` of the entities that the rule can start at, and says how many cases each counted one stands for. */
export function countCases(
  graph: Graph,
  directed: Directed,
  body: RuleBody,
  most = RULE_COUNTING.sources,
): RuleCounts & { weight: number; digest: number } {
  const listed = listedRules.get(graph) ?? new ListedRules(new World(graph));
  listedRules.set(graph, listed);
  listed.use(directed, [body]);
  const { all, sourceOf } = startsOf(graph, directed, body);
  let [holds, otherAnswer, noAnswer, walked, work, digest] = [0, 0, 0, 0, 0, 0];
  for (const start of new Random(1).shuffle(evenSample(all, most))) {
    if (work > RULE_COUNTING.workPerSource * most) break;
    walked++;
    const slot = graph.group(sourceOf(start), directed);
    listed.apply(sourceOf(start), (_rule, { entities, size, work: own }) => {
      work += own + size;
      for (let i = 0; i < size; i++) {
        digest = (digest + mix(mix(sourceOf(start) + 1) + entities[i])) | 0;
        if (slot < 0) noAnswer++;
        else if (graph.groupHas(slot, entities[i])) holds++;
        else otherAnswer++;
      }
    });
  }
  const weight = all.length / Math.max(1, walked);
  [holds, otherAnswer, noAnswer] = [holds, otherAnswer, noAnswer].map((count) => Math.round(count * weight));
  return { holds, otherAnswer, noAnswer, cases: holds + otherAnswer + noAnswer, weight, digest };
}

/** The entities that have the rule's first step, as groups; or those that the step joins to an entity that the rule names. */
function startsOf(
  graph: Graph,
  directed: Directed,
  body: RuleBody,
): { all: Int32Array; sourceOf: (start: number) => number } {
  const having = (step: Directed): ReturnType<typeof startsOf> => ({
    all: graph.groupsOf(step),
    sourceOf: (group) => graph.sourceOf(group),
  });
  if (Array.isArray(body)) return having(body[0]);
  const [conclusion] = body.head;
  const source = directed === forward(conclusion.relation) ? conclusion.head : conclusion.tail;
  const first = body.body.find(({ relation, head, tail }) => relation >= 0 && (head === source || tail === source));
  if (!first) return having(directed);
  const other = first.head === source ? first.tail : first.head;
  if (other < body.variableCount) return having(leaving(first, source));
  const all = graph.neighbours(body.constants[other - body.variableCount], leaving(first, other));
  return { all, sourceOf: (entity) => entity };
}

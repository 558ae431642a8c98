// AMIE's operators (Galárraga et al. 2013): a rule grows by an atom that joins two of its variables, brings in a new
// one, or names a constant. Support only falls as a rule grows, so one pass over the head facts finds every extension
// that keeps enough of it.
import { backward, forward, reversed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import type { World } from '../../graph/world.js';
import { atomOfEdge } from '../clause.js';
import { Join } from '../join.js';
import { MOST_RELATION_USES } from './constants.js';
import { clauseOf, type Draft, openVariables, variableCount } from './draft.js';
import type { Neighbourhood } from './neighbourhood.js';
import { Tally } from './tally.js';

export interface Refinement {
  draft: Draft;
  support: number;
}

export interface RefinementLimits {
  maxAtoms: number;
  minSupport: number;
  constants: boolean;
  /** Whether to add atoms with a new variable. */
  dangling: boolean;
}

/** The rules of one more atom that have enough support and can still be closed within the limit. */
export function refine(world: World, draft: Draft, limits: RefinementLimits): Refinement[] {
  const graph = world.evidence;
  const count = variableCount(draft);
  const open = openVariables(draft);
  const canClose = (closed: number[], opened: number): boolean =>
    open.filter((term) => !closed.includes(term)).length + opened <= 2 * (limits.maxAtoms - draft.length - 1);
  const variables = Array.from({ length: count }, (_, term) => term);
  const pairs = variables.flatMap((u) => variables.filter((v) => u < v && canClose([u, v], 0)).map((v) => [u, v]));
  const dangling = variables.filter((u) => limits.dangling && canClose([u], 1));
  const named = variables.filter((u) => limits.constants && canClose([u], 0));

  const tally = new Tally();
  const witness = (slots: Int32Array): void => {
    for (const [u, v] of pairs) witnessLinks(graph, tally, u, slots[u], v, slots[v]);
    for (const u of dangling) {
      for (let group = graph.firstGroup(slots[u]); group < graph.firstGroup(slots[u] + 1); group++) {
        tally.witness(u, graph.directedOf(group), count);
      }
    }
    for (const u of named) {
      for (let group = graph.firstGroup(slots[u]); group < graph.firstGroup(slots[u] + 1); group++) {
        for (let edge = graph.firstEdge(group); edge < graph.firstEdge(group + 1); edge++) {
          tally.witness(u, graph.directedOf(group), ~graph.targets[edge]);
        }
      }
    }
  };
  const clause = clauseOf(draft);
  const [head] = clause.head;
  const join = new Join(world, clause, { present: clause.body, given: [head.head, head.tail] });
  graph.forEachEdge(forward(head.relation), (source, target) => {
    tally.nextFact();
    if (join.bindAtom(head, source, target)) join.run(witness);
  });

  return tally.atLeast(limits.minSupport).flatMap(({ key, count: support }) => {
    const atom = atomOfEdge(...key);
    const alike = draft.filter((other) => other.relation === atom.relation);
    const repeats = alike.some((other) => other.head === atom.head && other.tail === atom.tail);
    return repeats || alike.length >= MOST_RELATION_USES ? [] : [{ draft: [...draft, atom], support }];
  });
}

function witnessLinks(graph: Graph, tally: Tally, u: number, source: number, v: number, target: number): void {
  for (let group = graph.firstGroup(source); group < graph.firstGroup(source + 1); group++) {
    if (graph.groupHas(group, target)) tally.witness(u, graph.directedOf(group), v);
  }
}

/**
 * The rules whose body is a two-step path between the head's variables: a dangling and a closing atom at once. Each
 * head fact is handled from its busier end, so it costs the smaller of its two degrees.
 */
export function bridge(graph: Graph, around: Neighbourhood, relation: number, minSupport: number): Refinement[] {
  const tally = new Tally();
  for (const directed of [forward(relation), backward(relation)]) {
    const fromHead = directed === forward(relation);
    graph.forEachEdge(directed, (busy, quiet) => {
      if (graph.degree(busy) < graph.degree(quiet) + (fromHead ? 0 : 1)) return;
      around.centreOn(busy);
      tally.nextFact();
      for (let group = graph.firstGroup(quiet); group < graph.firstGroup(quiet + 1); group++) {
        const far = graph.directedOf(group);
        for (let edge = graph.firstEdge(group); edge < graph.firstEdge(group + 1); edge++) {
          for (let link = around.firstLink(graph.targets[edge]); link >= 0; link = around.nextLink(link)) {
            const near = around.directedOf(link);
            if (fromHead) tally.witness(near, reversed(far), 0);
            else tally.witness(far, reversed(near), 0);
          }
        }
      }
    });
  }
  return tally.atLeast(minSupport).map(({ key: [first, second], count }) => ({
    draft: [{ relation, head: 0, tail: 1 }, atomOfEdge(0, first, 2), atomOfEdge(2, second, 1)],
    support: count,
  }));
}

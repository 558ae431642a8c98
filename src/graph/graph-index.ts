import { accumulate, sharedInts } from '../support/lists.js';
import { backward, forward } from './direction.js';
import type { FactList } from './fact-list.js';

/**
 * The arrays of a frozen graph, all over shared memory. Each fact is two edges, one each way. The edges that leave one
 * entity by one directed relation form a group. Groups are sorted by entity and then relation, and a group's edges by
 * target. Memory is O(facts + entities + relations).
 */
export interface GraphIndex {
  /** Each entity's first group, and one past the last. */
  entityGroups: Int32Array;
  /** For each entity, the bit of each of its directed relations: see `roleShift`. */
  roleMasks: Int32Array;
  groupEntity: Int32Array;
  groupRelation: Int32Array;
  /** Each group's first edge, and one past the last. */
  groupEdges: Int32Array;
  targets: Int32Array;
  /** Where each directed relation's groups begin in `relationGroups`. */
  relationStarts: Int32Array;
  relationGroups: Int32Array;
  relationSizes: Int32Array;
}

/** Directed relation `d` has the bit `d >> shift` of 32, which it shares with its neighbours if there are more than 32. */
export function roleShift(relationCount: number): number {
  return Math.max(0, 27 - Math.clz32(Math.max(1, 2 * relationCount - 1)));
}

/** Sorts by counting, in O(facts + entities + relations), and drops repeats. */
export function indexFacts(facts: FactList, entityCount: number, relationCount: number): GraphIndex {
  const edges = sortedEdges(facts, entityCount, 2 * relationCount);
  const ids = facts.view();
  /** Visits each distinct edge in order. */
  const scan = (visit: (source: number, directed: number, target: number, opensGroup: boolean) => void): void => {
    let [lastSource, lastDirected, lastTarget] = [-1, -1, -1];
    for (let i = 0; i < edges.length; i++) {
      const at = 3 * (edges[i] >> 1);
      const side = edges[i] & 1;
      const source = ids[at + 2 * side];
      const directed = 2 * ids[at + 1] + side;
      const target = ids[at + 2 - 2 * side];
      const opensGroup = source !== lastSource || directed !== lastDirected;
      if (opensGroup || target !== lastTarget) visit(source, directed, target, opensGroup);
      lastSource = source;
      lastDirected = directed;
      lastTarget = target;
    }
  };

  let groupCount = 0;
  let edgeCount = 0;
  scan((_source, _directed, _target, opensGroup) => {
    if (opensGroup) groupCount++;
    edgeCount++;
  });
  const index: GraphIndex = {
    entityGroups: sharedInts(entityCount + 1),
    roleMasks: sharedInts(entityCount),
    groupEntity: sharedInts(groupCount),
    groupRelation: sharedInts(groupCount),
    groupEdges: sharedInts(groupCount + 1),
    targets: sharedInts(edgeCount),
    relationStarts: sharedInts(2 * relationCount + 1),
    relationGroups: sharedInts(groupCount),
    relationSizes: sharedInts(relationCount),
  };
  const shift = roleShift(relationCount);
  let group = 0;
  let edge = 0;
  scan((source, directed, target, opensGroup) => {
    if (opensGroup) {
      index.entityGroups[source + 1]++;
      index.roleMasks[source] |= 1 << (directed >> shift);
      index.relationStarts[directed + 1]++;
      index.groupEntity[group] = source;
      index.groupRelation[group] = directed;
      index.groupEdges[group++] = edge;
    }
    index.targets[edge++] = target;
    index.relationSizes[directed >> 1] += directed & 1;
  });
  index.groupEdges[groupCount] = edgeCount;
  accumulate(index.entityGroups);
  accumulate(index.relationStarts);
  const next = index.relationStarts.slice();
  for (let g = 0; g < groupCount; g++) index.relationGroups[next[index.groupRelation[g]]++] = g;
  return index;
}

/** Edge `2i` is fact `i` read forward and `2i + 1` backward. Stable passes by target, relation and source. */
function sortedEdges(facts: FactList, entityCount: number, directedCount: number): Int32Array {
  let edges = new Int32Array(2 * facts.size).map((_, i) => i);
  let spare = new Int32Array(edges.length);
  const keys = new Int32Array(edges.length);
  const pass = (keyCount: number, forwardKey: (i: number) => number, backwardKey: (i: number) => number): void => {
    const starts = new Int32Array(keyCount + 1);
    for (let i = 0; i < facts.size; i++) {
      starts[(keys[2 * i] = forwardKey(i)) + 1]++;
      starts[(keys[2 * i + 1] = backwardKey(i)) + 1]++;
    }
    accumulate(starts);
    for (let i = 0; i < edges.length; i++) spare[starts[keys[edges[i]]]++] = edges[i];
    [edges, spare] = [spare, edges];
  };
  const head = (i: number): number => facts.head(i);
  const tail = (i: number): number => facts.tail(i);
  pass(entityCount, tail, head);
  pass(
    directedCount,
    (i) => forward(facts.relation(i)),
    (i) => backward(facts.relation(i)),
  );
  pass(entityCount, head, tail);
  return edges;
}

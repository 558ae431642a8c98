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
  /** One number: see `Graph.candidateCount`. */
  candidates: Int32Array;
}

/** Directed relation `d` has the bit `d >> shift` of 32, which it shares with its neighbours if there are more than 32. */
export function roleShift(relationCount: number): number {
  return Math.max(0, 27 - Math.clz32(Math.max(1, 2 * relationCount - 1)));
}

/** Sorts by counting, in O(facts + entities + relations), and drops repeats. */
export function indexFacts(
  facts: FactList,
  entityCount: number,
  relationCount: number,
  candidateCount: number,
): GraphIndex {
  const { starts, pairs } = sortedEdges(facts, entityCount, 2 * relationCount);
  const scan: EdgeScan = (visit) => {
    for (let source = 0; source < entityCount; source++) {
      for (let first = 2 * starts[source], at = first; at < 2 * starts[source + 1]; at += 2) {
        const opensGroup = at === first || pairs[at] !== pairs[at - 2];
        if (opensGroup || pairs[at + 1] !== pairs[at - 1]) visit(source, pairs[at], pairs[at + 1], opensGroup);
      }
    }
  };

  return indexEdges(scan, entityCount, relationCount, candidateCount);
}

/** Visits each edge once: by source, then directed relation, then target. */
export type EdgeScan = (visit: (source: number, directed: number, target: number, opensGroup: boolean) => void) => void;

/** Takes no memory but that of the index. */
export function indexEdges(
  scan: EdgeScan,
  entityCount: number,
  relationCount: number,
  candidateCount: number,
): GraphIndex {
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
    candidates: Int32Array.of(candidateCount),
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

/** The same index, sharing its large arrays, with more or fewer empty relations at the end. Nothing if the role masks would differ. */
export function withRelationCount(index: GraphIndex, relationCount: number): GraphIndex | undefined {
  if (roleShift(relationCount) !== roleShift(index.relationSizes.length)) return undefined;
  const relationStarts = sharedInts(2 * relationCount + 1).fill(index.relationGroups.length);
  const relationSizes = sharedInts(relationCount);
  relationStarts.set(index.relationStarts.subarray(0, relationStarts.length));
  relationSizes.set(index.relationSizes.subarray(0, relationCount));
  return { ...index, relationStarts, relationSizes };
}

/** Edges in order of one of their three numbers. `starts` tells where each value begins, and `pairs` holds the other two. */
interface Buckets {
  starts: Int32Array;
  pairs: Int32Array;
}

/** Pairs of directed relation and target, by source. Three stable passes, each of which reads its memory in order. */
function sortedEdges(facts: FactList, entityCount: number, directedCount: number): Buckets {
  const byTarget = { starts: new Int32Array(entityCount + 1), pairs: new Int32Array(4 * facts.size) };
  const byRelation = { starts: new Int32Array(directedCount + 1), pairs: new Int32Array(4 * facts.size) };
  facts.forEach((head, relation, tail) => {
    byTarget.starts[head + 1]++;
    byTarget.starts[tail + 1]++;
    byRelation.starts[forward(relation) + 1]++;
    byRelation.starts[backward(relation) + 1]++;
  });
  accumulate(byTarget.starts);
  accumulate(byRelation.starts);
  const next = byTarget.starts.slice();
  facts.forEach((head, relation, tail) => {
    put(byTarget.pairs, next[tail]++, head, forward(relation));
    put(byTarget.pairs, next[head]++, tail, backward(relation));
  });
  rotate(byTarget, byRelation);
  // An entity is the source of as many edges as it is the target of, so the first buckets serve again.
  rotate(byRelation, byTarget);
  return byTarget;
}

/** Sorts by each pair's second number: (a, b) in bucket k becomes (k, a) in bucket b. */
function rotate({ starts, pairs }: Buckets, to: Buckets): void {
  const next = to.starts.slice();
  for (let key = 0; key + 1 < starts.length; key++) {
    for (let i = starts[key]; i < starts[key + 1]; i++) put(to.pairs, next[pairs[2 * i + 1]]++, key, pairs[2 * i]);
  }
}

function put(pairs: Int32Array, position: number, first: number, second: number): void {
  pairs[2 * position] = first;
  pairs[2 * position + 1] = second;
}

import { type Directed, forward, reversed } from './direction.js';
import { FactList } from './fact-list.js';
import { type EdgeScan, type GraphIndex, indexEdges, indexFacts, roleShift } from './graph-index.js';

/** A frozen set of facts, indexed both ways. `GraphIndex` describes groups and edges. */
export class Graph {
  readonly entityCount: number;
  /** The first entities, which may be answers. The rest stand for literal values. */
  readonly candidateCount: number;
  readonly relationCount: number;
  readonly factCount: number;
  readonly groupCount: number;
  /** The entity that each edge leads to. */
  readonly targets: Int32Array;
  readonly roleMasks: Int32Array;
  private readonly shift: number;
  private readonly entityGroups: Int32Array;
  private readonly groupRelation: Int32Array;
  private readonly groupEdges: Int32Array;
  /** One more than each edge's `groupBack`, once it has been asked for. */
  private groupsBack: Int32Array | undefined = undefined;

  constructor(
    readonly index: GraphIndex,
    private memory?: SharedArrayBuffer,
  ) {
    this.entityCount = index.entityGroups.length - 1;
    this.candidateCount = index.candidates[0];
    this.relationCount = index.relationSizes.length;
    this.factCount = index.targets.length / 2;
    this.groupCount = index.groupRelation.length;
    this.targets = index.targets;
    this.roleMasks = index.roleMasks;
    this.shift = roleShift(this.relationCount);
    this.entityGroups = index.entityGroups;
    this.groupRelation = index.groupRelation;
    this.groupEdges = index.groupEdges;
  }

  static of(facts: FactList, entityCount: number, relationCount: number, candidateCount = entityCount): Graph {
    return new Graph(indexFacts(facts, entityCount, relationCount, candidateCount));
  }

  /** Room for what threads work out about each entity, and share. Only the part that is written to takes memory. */
  get memo(): SharedArrayBuffer {
    const numbers = Math.min(MEMO.most, MEMO.perEntity * this.entityCount + 2 * this.targets.length);
    return (this.memory ??= new SharedArrayBuffer(4 * (numbers + 2 * (this.entityCount + 1))));
  }

  /** With the facts of `other` too, which has none of this graph's relations and may have more entities. Nothing is sorted again. */
  joined(other: Graph): Graph {
    const scan: EdgeScan = (visit) => {
      for (let source = 0; source < other.entityCount; source++) {
        const end = this.firstGroup(Math.min(source + 1, this.entityCount));
        const otherEnd = other.firstGroup(source + 1);
        let own = this.firstGroup(Math.min(source, this.entityCount));
        for (let theirs = other.firstGroup(source); own < end || theirs < otherEnd;) {
          const isOwn = theirs === otherEnd || (own < end && this.directedOf(own) < other.directedOf(theirs));
          const graph = isOwn ? this : other;
          const group = isOwn ? own++ : theirs++;
          for (let first = graph.firstEdge(group), edge = first; edge < graph.firstEdge(group + 1); edge++)
            visit(source, graph.directedOf(group), graph.targets[edge], edge === first);
        }
      }
    };
    return new Graph(indexEdges(scan, other.entityCount, this.relationCount, this.candidateCount));
  }

  /** An entity's groups run from `firstGroup(entity)` to `firstGroup(entity + 1)`. */
  firstGroup(entity: number): number {
    return this.entityGroups[entity];
  }

  /** A group's edges run from `firstEdge(group)` to `firstEdge(group + 1)`. */
  firstEdge(group: number): number {
    return this.groupEdges[group];
  }

  groupSize(group: number): number {
    return this.groupEdges[group + 1] - this.groupEdges[group];
  }

  sourceOf(group: number): number {
    return this.index.groupEntity[group];
  }

  directedOf(group: number): Directed {
    return this.groupRelation[group];
  }

  /** The group of edges that leave `entity` by `directed`, or -1. An entity that was named after the graph was built has none. */
  group(entity: number, directed: Directed): number {
    const mask = this.roleMasks[entity];
    if ((mask & this.roleBit(directed)) === 0) return -1;
    return this.groupGiven(entity, directed, mask, this.entityGroups[entity]);
  }

  /** The same, for a caller that holds the entity's role mask and first group, and has found the role's bit set. */
  groupGiven(entity: number, directed: Directed, mask: number, firstGroup: number): number {
    // Each lower bit stands for one earlier group at least, and for exactly one where no two roles share a bit.
    const first = firstGroup + bitCount(mask & ((this.roleBit(directed) - 1) | 0));
    if ((this.shift === 0 && directed >>> 5 === 0) || this.groupRelation[first] === directed) return first;
    return search(this.groupRelation, first + 1, this.entityGroups[entity + 1], directed);
  }

  /** An entity has no edge of this directed relation unless its entry of `roleMasks` has this bit. */
  roleBit(directed: Directed): number {
    return 1 << (directed >> this.shift);
  }

  /** For an edge of this directed relation, the group of its target that holds the same fact the other way. */
  groupBack(edge: number, directed: Directed): number {
    if (this.targets.length > MOST_EDGES_BACK) return this.group(this.targets[edge], reversed(directed));
    const known = (this.groupsBack ??= new Int32Array(this.targets.length));
    return (known[edge] ||= 1 + this.group(this.targets[edge], reversed(directed))) - 1;
  }

  /** All groups of a directed relation, by rising entity. */
  groupsOf(directed: Directed): Int32Array {
    const { relationGroups, relationStarts } = this.index;
    return relationGroups.subarray(relationStarts[directed], relationStarts[directed + 1]);
  }

  /** How many entities have an edge of this directed relation. */
  sourceCount(directed: Directed): number {
    return this.index.relationStarts[directed + 1] - this.index.relationStarts[directed];
  }

  relationSize(relation: number): number {
    return this.index.relationSizes[relation];
  }

  /** Edges that leave the entity, over all relations and both directions. */
  degree(entity: number): number {
    return this.groupEdges[this.entityGroups[entity + 1]] - this.groupEdges[this.entityGroups[entity]];
  }

  /** How many entities are in some fact. Others come with the held-out facts, which must not move a weight or a budget. */
  population(): number {
    let count = 0;
    for (let entity = 0; entity < this.entityCount; entity++) if (this.degree(entity) > 0) count++;
    return count;
  }

  fanOut(entity: number, directed: Directed): number {
    const group = this.group(entity, directed);
    return group < 0 ? 0 : this.groupSize(group);
  }

  /** Sorted. This makes a view, so inner loops use `firstEdge` and `targets`. */
  neighbours(entity: number, directed: Directed): Int32Array {
    const group = this.group(entity, directed);
    return group < 0 ? NOBODY : this.targets.subarray(this.groupEdges[group], this.groupEdges[group + 1]);
  }

  groupHas(group: number, target: number): boolean {
    return search(this.targets, this.groupEdges[group], this.groupEdges[group + 1], target) >= 0;
  }

  hasEdge(source: number, directed: Directed, target: number): boolean {
    const group = this.group(source, directed);
    return group >= 0 && this.groupHas(group, target);
  }

  has(head: number, relation: number, tail: number): boolean {
    return this.hasEdge(head, forward(relation), tail);
  }

  forEachEdge(directed: Directed, visit: (source: number, target: number) => void): void {
    for (const group of this.groupsOf(directed)) {
      const source = this.sourceOf(group);
      for (let edge = this.firstEdge(group); edge < this.firstEdge(group + 1); edge++)
        visit(source, this.targets[edge]);
    }
  }

  /** The facts of one relation or of all, by relation, head and tail. */
  facts(only?: number): FactList {
    const facts = new FactList();
    for (let relation = only ?? 0; relation <= (only ?? this.relationCount - 1); relation++) {
      this.forEachEdge(forward(relation), (head, tail) => facts.add(head, relation, tail));
    }
    return facts;
  }
}

/** With more edges, remembering each one's way back would cost every thread more memory than it saves time. */
const MOST_EDGES_BACK = 2 ** 23;
/** The 32-bit numbers of a memo, beside two for each edge. */
const MEMO = { perEntity: 240, most: 2 ** 24 };
const NOBODY = new Int32Array(0);

function bitCount(bits: number): number {
  bits = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The position of `value` in a sorted range, or -1. */
function search(sorted: Int32Array, low: number, high: number, value: number): number {
  while (high - low > 6) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle;
  }
  for (; low < high; low++) if (sorted[low] === value) return low;
  return -1;
}

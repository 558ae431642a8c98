// Counts, for every path of a trie, its groundings from one entity to each other one.
//
// The entities of a grounding all differ, so the walk keeps each partial grounding, with a link to the one it extends.
// The last step is most of the work, and there the partial groundings that end at one entity move together, less those
// that have already been to the target. No grounding returns to the source, so a hidden edge can only be a first step.
import { relationOf } from '../graph/direction.js';
import type { World } from '../graph/world.js';
import { LONGEST_PATH, type PathTrie } from './path-trie.js';

/** The entities that a path reaches, and by how many groundings. It holds until the visitor returns. */
export interface Reach {
  readonly entities: Int32Array;
  readonly counts: Int32Array;
  readonly size: number;
  /** Edges and entities looked at for this path and its prefixes. */
  readonly work: number;
}

export type ReachVisitor = (path: number, reach: Reach) => void;

/** A step follows at most this many edges, so that a hub cannot stall a query. Past that, counts are too low. */
export const STEP_EDGES = { inner: 1000, last: 6000 };
/** Within those, one entity may take this many times an even share. */
const UNEVENNESS = 8;
const EVERY_GROUNDING = 2 ** 30;

class Level implements Reach {
  readonly entities = new Int32Array(STEP_EDGES.last);
  readonly counts = new Int32Array(STEP_EDGES.last);
  size = 0;
  work = 0;
  /** The first partial grounding that ends at each of `entities`. */
  readonly firsts = new Int32Array(STEP_EDGES.inner);
  /** For each partial grounding: its end, the one it extends, and the next with the same end. */
  readonly ends = new Int32Array(STEP_EDGES.inner);
  readonly parents = new Int32Array(STEP_EDGES.inner);
  readonly nexts = new Int32Array(STEP_EDGES.inner);
}

export class PathWalker {
  private readonly levels = Array.from({ length: LONGEST_PATH + 1 }, () => new Level());
  /** Scratch by entity, all zero between steps. */
  private readonly sums: Int32Array;
  /** How many of the partial groundings being extended hold each entity. */
  private readonly visits: Int32Array;

  constructor(private readonly world: World) {
    this.sums = new Int32Array(world.evidence.entityCount);
    this.visits = new Int32Array(world.evidence.entityCount);
  }

  /** Visits the paths that reach something. Only edges of `source` may be hidden in the world. */
  walk(trie: PathTrie, source: number, visit: ReachVisitor): void {
    const [root] = this.levels;
    root.entities[0] = root.ends[0] = source;
    root.size = root.counts[0] = 1;
    root.nexts[0] = -1;
    this.visits[source] = EVERY_GROUNDING;
    this.descend(trie, 0, visit);
    this.visits[source] = 0;
  }

  private descend({ children }: PathTrie, depth: number, visit: ReachVisitor): void {
    const next = this.levels[depth + 1];
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      const isLast = child.children.length === 0;
      if (isLast && depth > 0) this.finish(depth, child.step);
      else this.extend(depth, child.step);
      if (next.size === 0) continue;
      for (let j = 0; j < child.ends.length; j++) visit(child.ends[j], next);
      if (!isLast) this.descend(child, depth + 1, visit);
    }
  }

  private extend(depth: number, step: number): void {
    const { world, sums, visits } = this;
    const graph = world.evidence;
    const { targets } = graph;
    const from = this.levels[depth];
    const to = this.levels[depth + 1];
    const masked = depth === 0 && relationOf(step) === world.editedRelation;
    const share = Math.ceil((UNEVENNESS * STEP_EDGES.inner) / from.size);
    let size = 0;
    let made = 0;
    for (let i = 0; i < from.size && made < STEP_EDGES.inner; i++) {
      const entity = from.entities[i];
      const group = graph.group(entity, step);
      if (group < 0) continue;
      const end = graph.firstEdge(group + 1);
      const most = Math.min(STEP_EDGES.inner, made + share);
      for (let partial = from.firsts[i]; partial >= 0 && made < most; partial = from.nexts[partial]) {
        this.markVisits(depth, partial, 1);
        for (let edge = graph.firstEdge(group); edge < end && made < most; edge++) {
          const target = targets[edge];
          if (visits[target] > 0 || target === entity || (masked && world.hidesEdge(entity, step, target))) continue;
          let slot = sums[target] - 1;
          if (slot < 0) {
            sums[target] = (slot = size++) + 1;
            to.entities[slot] = target;
            to.counts[slot] = 0;
            to.firsts[slot] = -1;
          }
          to.counts[slot]++;
          to.ends[made] = target;
          to.parents[made] = partial;
          to.nexts[made] = to.firsts[slot];
          to.firsts[slot] = made++;
        }
        this.markVisits(depth, partial, -1);
      }
    }
    for (let i = 0; i < size; i++) sums[to.entities[i]] = 0;
    to.size = size;
    to.work = from.work + from.size + made;
  }

  private finish(depth: number, step: number): void {
    const { sums, visits } = this;
    const graph = this.world.evidence;
    const { targets } = graph;
    const from = this.levels[depth];
    const to = this.levels[depth + 1];
    const { entities } = to;
    const share = Math.ceil((UNEVENNESS * STEP_EDGES.last) / from.size);
    let size = 0;
    let made = 0;
    for (let i = 0; i < from.size && made < STEP_EDGES.last; i++) {
      const entity = from.entities[i];
      const group = graph.group(entity, step);
      if (group < 0) continue;
      const count = from.counts[i];
      const most = Math.min(STEP_EDGES.last, made + share);
      if (depth > 1) for (let p = from.firsts[i]; p >= 0; p = from.nexts[p]) this.markVisits(depth, p, 1);
      for (let edge = graph.firstEdge(group), end = graph.firstEdge(group + 1); edge < end && made < most; edge++) {
        const target = targets[edge];
        const arriving = count - visits[target];
        if (arriving <= 0 || target === entity) continue;
        if (sums[target] === 0) entities[size++] = target;
        sums[target] += arriving;
        made++;
      }
      if (depth > 1) for (let p = from.firsts[i]; p >= 0; p = from.nexts[p]) this.markVisits(depth, p, -1);
    }
    for (let i = 0; i < size; i++) {
      to.counts[i] = sums[entities[i]];
      sums[entities[i]] = 0;
    }
    to.size = size;
    to.work = from.work + from.size + made;
  }

  /** Counts a visit to each entity between the source and the end of a partial grounding. */
  private markVisits(depth: number, partial: number, change: number): void {
    for (; depth > 1; depth--) {
      partial = this.levels[depth].parents[partial];
      this.visits[this.levels[depth - 1].ends[partial]] += change;
    }
  }
}

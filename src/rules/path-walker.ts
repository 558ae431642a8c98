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
const enum StepEdges {
  Inner = 1000,
  Last = 6000,
}
/** Within those, one entity may take this many times an even share. */
const UNEVENNESS = 8;
/** For up to this many targets, looking for each among the partial groundings is quicker than marking all they hold. */
const FEW_EDGES = 8;

class Level implements Reach {
  readonly entities = new Int32Array(StepEdges.Last);
  readonly counts = new Int32Array(StepEdges.Last);
  size = 0;
  work = 0;
  /** The first partial grounding that ends at each of `entities`. */
  readonly firsts = new Int32Array(StepEdges.Inner);
  /** The role mask and first group of each of `entities`, fetched once for all the steps that leave them. */
  readonly masks = new Int32Array(StepEdges.Inner);
  readonly groups = new Int32Array(StepEdges.Inner);
  /** For each of `entities`, the signs of all the partial groundings that end there. */
  readonly signs = new Int32Array(StepEdges.Inner);
}

const PARTIALS = (LONGEST_PATH + 1) * StepEdges.Inner;

export class PathWalker {
  private readonly levels = Array.from({ length: LONGEST_PATH + 1 }, () => new Level());
  /** For each partial grounding: its end, the one it extends (0 is the source alone), and the next with the same end. */
  private readonly ends = new Int32Array(PARTIALS);
  private readonly parents = new Int32Array(PARTIALS);
  private readonly nexts = new Int32Array(PARTIALS).fill(-1);
  /** Bit `entity % 32` for each entity between its two ends. A target whose bit is clear has not been visited. */
  private readonly signs = new Int32Array(PARTIALS);
  /** Scratch by entity, all zero between steps. */
  private readonly sums: Int32Array;
  /** How many of the partial groundings being finished hold each entity. */
  private readonly visits: Int32Array;

  constructor(private readonly world: World) {
    this.sums = new Int32Array(world.evidence.entityCount);
    this.visits = new Int32Array(world.evidence.entityCount);
  }

  /** Visits the paths that reach something. Only edges of `source` may be hidden in the world. */
  walk(trie: PathTrie, source: number, visit: ReachVisitor): void {
    const [root] = this.levels;
    root.entities[0] = this.ends[0] = source;
    root.size = root.counts[0] = 1;
    this.descend(trie, 0, visit);
  }

  private descend({ children }: PathTrie, depth: number, visit: ReachVisitor): void {
    const next = this.levels[depth + 1];
    const graph = this.world.evidence;
    const { entities, masks, groups, size } = this.levels[depth];
    let roles = 0;
    for (let i = 0; i < size; i++) {
      roles |= masks[i] = graph.roleMasks[entities[i]];
      groups[i] = graph.firstGroup(entities[i]);
    }
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      if ((roles & graph.roleBit(child.step)) === 0) continue;
      const isLast = child.children.length === 0;
      if (isLast && depth > 0) this.finish(depth, child.step);
      else this.extend(depth, child.step);
      if (next.size === 0) continue;
      for (let j = 0; j < child.ends.length; j++) visit(child.ends[j], next);
      if (!isLast) this.descend(child, depth + 1, visit);
    }
  }

  private extend(depth: number, step: number): void {
    const { world, sums, ends, parents, nexts, signs } = this;
    const graph = world.evidence;
    const { targets } = graph;
    const from = this.levels[depth];
    const to = this.levels[depth + 1];
    const { masks, groups } = from;
    const { entities, counts, firsts, signs: allSigns } = to;
    const masked = depth === 0 && relationOf(step) === world.editedRelation;
    const share = Math.ceil((UNEVENNESS * StepEdges.Inner) / from.size) | 0;
    const bit = graph.roleBit(step);
    const source = ends[0];
    const start = (depth + 1) * StepEdges.Inner;
    const limit = start + StepEdges.Inner;
    let size = 0;
    let made = start;
    for (let i = 0, count = from.size; i < count && made < limit; i++) {
      if ((masks[i] & bit) === 0) continue;
      const entity = from.entities[i];
      const group = graph.groupGiven(entity, step, masks[i], groups[i]);
      if (group < 0) continue;
      const first = graph.firstEdge(group);
      const end = graph.firstEdge(group + 1);
      const most = Math.min(limit, made + share);
      for (let partial = from.firsts[i]; partial >= 0 && made < most; partial = nexts[partial]) {
        const sign = signs[partial];
        const onward = depth === 0 ? 0 : sign | (1 << entity);
        for (let edge = first; edge < end && made < most; edge++) {
          const target = targets[edge];
          if (target === entity || target === source || (masked && world.hidesEdge(entity, step, target))) continue;
          if ((sign & (1 << target)) !== 0 && this.hasVisited(partial, target)) continue;
          let slot = sums[target] - 1;
          if (slot < 0) {
            sums[target] = (slot = size++) + 1;
            entities[slot] = target;
            counts[slot] = 1;
            allSigns[slot] = onward;
            nexts[made] = -1;
          } else {
            counts[slot]++;
            allSigns[slot] |= onward;
            nexts[made] = firsts[slot];
          }
          ends[made] = target;
          parents[made] = partial;
          signs[made] = onward;
          firsts[slot] = made++;
        }
      }
    }
    for (let i = 0; i < size; i++) sums[entities[i]] = 0;
    to.size = size;
    to.work = from.work + from.size + made - start;
  }

  private finish(depth: number, step: number): void {
    const { sums, visits } = this;
    const graph = this.world.evidence;
    const { targets } = graph;
    const from = this.levels[depth];
    const to = this.levels[depth + 1];
    const { masks, groups } = from;
    const { entities, counts } = to;
    const share = Math.ceil((UNEVENNESS * StepEdges.Last) / from.size) | 0;
    const bit = graph.roleBit(step);
    const source = this.ends[0];
    let size = 0;
    let made = 0;
    for (let i = 0, all = from.size; i < all && made < StepEdges.Last; i++) {
      if ((masks[i] & bit) === 0) continue;
      const entity = from.entities[i];
      const group = graph.groupGiven(entity, step, masks[i], groups[i]);
      if (group < 0) continue;
      const count = from.counts[i];
      const sign = from.signs[i];
      const most = Math.min(StepEdges.Last, made + share);
      const end = graph.firstEdge(group + 1);
      const isWorthMarking = count > 1 && end - graph.firstEdge(group) > FEW_EDGES;
      let isMarked = false;
      for (let edge = graph.firstEdge(group); edge < end && made < most; edge++) {
        const target = targets[edge];
        if (target === entity || target === source) continue;
        let arriving = count;
        if ((sign & (1 << target)) !== 0) {
          if (!isWorthMarking) arriving -= this.countVisits(from.firsts[i], target);
          else {
            if (!isMarked) this.markVisits(from.firsts[i], 1);
            isMarked = true;
            arriving -= visits[target];
          }
          if (arriving === 0) continue;
        }
        const sum = sums[target];
        entities[size] = target;
        // Adds 1 where the sum was 0, without a branch that the processor would often guess wrong.
        size += (sum - 1) >>> 31;
        sums[target] = sum + arriving;
        made++;
      }
      if (isMarked) this.markVisits(from.firsts[i], -1);
    }
    for (let i = 0; i < size; i++) {
      counts[i] = sums[entities[i]];
      sums[entities[i]] = 0;
    }
    to.size = size;
    to.work = from.work + from.size + made;
  }

  private hasVisited(partial: number, entity: number): boolean {
    const { ends, parents } = this;
    for (let earlier = parents[partial]; earlier > 0; earlier = parents[earlier])
      if (ends[earlier] === entity) return true;
    return false;
  }

  /** How many hold `entity`, of a partial grounding and the others with the same end. */
  private countVisits(first: number, entity: number): number {
    const { nexts, signs } = this;
    let count = 0;
    for (let partial = first; partial >= 0; partial = nexts[partial]) {
      if ((signs[partial] & (1 << entity)) !== 0 && this.hasVisited(partial, entity)) count++;
    }
    return count;
  }

  /** Counts a visit to each entity between the two ends of a partial grounding, and of the others with the same end. */
  private markVisits(first: number, change: number): void {
    const { ends, parents, nexts, visits } = this;
    for (let partial = first; partial >= 0; partial = nexts[partial]) {
      for (let earlier = parents[partial]; earlier > 0; earlier = parents[earlier]) visits[ends[earlier]] += change;
    }
  }
}

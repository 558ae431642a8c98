// Proposes path rules from facts: walks leave both ends of a fact, and each meeting is a path that would have found it.
import { backward, type Directed, forward, reversed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { grown, IntList } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import { TupleSet } from '../../support/tuple-set.js';
import type { Path } from '../path-trie.js';
import {
  LENGTH_DISCOUNT,
  LONGEST_USUAL_PATH,
  MEETINGS_PER_FACT,
  PATHS_FROM_AN_ENTITY,
  PROMISE_POWER,
  TREE_NODES,
} from './constants.js';
import { WalkTree } from './walk-tree.js';

/**
 * The more relations an entity has, the faster paths multiply and use up the work budget. And a path more than one step
 * longer than it takes to reach the whole graph reaches everything, and says nothing. A path does not go back
 * the way it came, and facts of `typeRelation` are left out, since a class is near to everything.
 */
export function affordableLength(graph: Graph, typeRelation: number): number {
  let [logBranching, logDegree, edges] = [0, 0, 0];
  for (let entity = 0; entity < graph.entityCount; entity++) {
    const typing =
      typeRelation < 0
        ? []
        : [forward(typeRelation), backward(typeRelation)]
            .map((directed) => graph.fanOut(entity, directed))
            .filter(Boolean);
    const degree = graph.degree(entity) - (typing[0] ?? 0) - (typing[1] ?? 0);
    if (degree === 0) continue;
    edges += degree;
    logBranching += degree * Math.log(graph.firstGroup(entity + 1) - graph.firstGroup(entity));
    logDegree += degree * Math.log(Math.max(1, degree - 1));
  }
  if (edges === 0) return 2;
  [logBranching, logDegree] = [logBranching / edges, logDegree / edges];
  const byWork = Math.floor(Math.log(PATHS_FROM_AN_ENTITY) / logBranching);
  const byReach = Math.round(1 + Math.log(Math.max(2, graph.entityCount)) / logDegree);
  return Math.max(2, Math.min(LONGEST_USUAL_PATH, byWork, byReach));
}

/** What is kept for each path: facts that it found, the last of them, and for each direction that fact's chance and the sum. */
const enum Field {
  Facts,
  LastFact,
  Chance,
  Promise = 4,
  Count = 6,
}

export class PathProposer {
  private readonly near: WalkTree;
  private readonly far: WalkTree;
  /** The far tree's nodes by entity, as linked lists of node + 1. */
  private readonly firstAt: Int32Array;
  private readonly nextAt = new Int32Array(TREE_NODES);
  private readonly touched = new IntList();
  private paths = new TupleSet(1);
  private fields = new Float64Array(0);
  private fact = 0;

  constructor(
    private readonly graph: Graph,
    private readonly length: number,
  ) {
    this.near = new WalkTree(graph, TREE_NODES);
    this.far = new WalkTree(graph, TREE_NODES);
    this.firstAt = new Int32Array(graph.entityCount);
  }

  /** For tail queries and for head queries, the paths that found two facts or more, the most promising first. */
  propose(relation: number, facts: Iterable<[number, number]>, most: number, random: Random): [Path[], Path[]] {
    this.paths = new TupleSet(this.length);
    this.fields = new Float64Array(64 * Field.Count);
    for (const [head, tail] of facts) {
      if (head === tail) continue;
      // The near tree goes deeper when the length is odd, so it starts where walks are sampled least.
      if (this.graph.degree(head) <= this.graph.degree(tail)) this.explore(head, forward(relation), tail, random);
      else this.explore(tail, backward(relation), head, random);
    }
    return [this.best(0, most), this.best(1, most)];
  }

  private explore(source: number, directed: Directed, target: number, random: Random): void {
    const { graph, near, far, firstAt, nextAt } = this;
    const side = directed & 1;
    this.fact++;
    this.touched.clear();
    for (let group = graph.firstGroup(source); group < graph.firstGroup(source + 1); group++) {
      const step = graph.directedOf(group);
      if (step === directed || !graph.groupHas(group, target)) continue;
      this.paths.key.fill(-1)[0] = step ^ side;
      this.witness(side, 1 / graph.groupSize(group), 1 / graph.fanOut(target, reversed(step)));
    }
    if (this.length > 1) {
      near.grow(source, target, Math.ceil(this.length / 2), random);
      far.grow(target, source, Math.floor(this.length / 2), random);
      for (let node = far.size - 1; node > 0; node--) {
        nextAt[node] = firstAt[far.entities[node]];
        firstAt[far.entities[node]] = node;
      }
      for (let a = 1, meetings = 0; a < near.size && meetings < MEETINGS_PER_FACT; a++) {
        for (let b = firstAt[near.entities[a]]; b > 0 && far.depths[b] <= near.depths[a]; b = nextAt[b]) {
          if (far.depths[b] >= near.depths[a] - 1 && this.meet(a, b, side)) meetings++;
        }
      }
      for (let node = 1; node < far.size; node++) firstAt[far.entities[node]] = 0;
    }
    for (let i = 0; i < this.touched.size; i++) {
      const at = this.touched.items[i];
      for (let s = 0; s < 2; s++)
        this.fields[at + Field.Promise + s] += Math.min(1, this.fields[at + Field.Chance + s]) ** PROMISE_POWER;
    }
  }

  /** Paths are kept as they read from head to tail. `side` is 1 when the near tree starts at the tail. */
  private meet(a: number, b: number, side: number): boolean {
    const { near, far } = this;
    for (let node = far.parents[b]; node > 0; node = far.parents[node])
      if (near.holds(a, far.entities[node])) return false;
    const key = this.paths.key;
    const last = near.depths[a] + far.depths[b] - 1;
    for (let i = last + 1; i < key.length; i++) key[i] = -1;
    for (let node = a; node > 0; node = near.parents[node]) {
      key[side ? last + 1 - near.depths[node] : near.depths[node] - 1] = near.steps[node] ^ side;
    }
    for (let node = b; node > 0; node = far.parents[node]) {
      key[side ? far.depths[node] - 1 : last + 1 - far.depths[node]] = reversed(far.steps[node]) ^ side;
    }
    this.witness(side, near.outward[a] * far.inward(b), far.outward[b] * near.inward(a));
    return true;
  }

  private witness(side: number, fromNear: number, fromFar: number): void {
    const at = this.paths.add() * Field.Count;
    const fields = (this.fields = grown(this.fields, at + Field.Count));
    if (fields[at + Field.LastFact] !== this.fact) {
      fields[at + Field.LastFact] = this.fact;
      fields[at + Field.Facts]++;
      fields[at + Field.Chance] = fields[at + Field.Chance + 1] = 0;
      this.touched.push(at);
    }
    fields[at + Field.Chance + side] += fromNear;
    fields[at + Field.Chance + 1 - side] += fromFar;
  }

  private best(side: number, most: number): Path[] {
    const { paths, fields } = this;
    const found: { id: number; length: number; promise: number }[] = [];
    for (let id = 0; id < paths.size; id++) {
      const facts = fields[id * Field.Count + Field.Facts];
      if (facts < 2) continue;
      let length = 1;
      while (length < this.length && paths.at(id, length) >= 0) length++;
      const promise = fields[id * Field.Count + Field.Promise + side] * (1 - 1 / facts) * LENGTH_DISCOUNT ** length;
      found.push({ id, length, promise });
    }
    return found
      .sort((a, b) => b.promise - a.promise)
      .slice(0, most)
      .map(({ id, length }) => Array.from({ length }, (_, i) => paths.at(id, side ? length - 1 - i : i) ^ side));
  }
}

import { type Directed, reversed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import type { Random } from '../../support/random.js';

/**
 * Sampled walks from one end of a fact, which avoid its other end and never revisit an entity. A node shares its budget
 * evenly among its relations and then among their edges, so a rare relation is not drowned by a hub. Nodes are in order
 * of depth.
 */
export class WalkTree {
  size = 0;
  readonly entities: Int32Array;
  readonly parents: Int32Array;
  readonly steps: Int32Array;
  readonly depths: Int32Array;
  /** The chance that a random walk along the node's relations arrives at it. */
  readonly outward: Float64Array;
  private readonly inwards: Float64Array;
  private readonly budgets: Float64Array;

  constructor(
    private readonly graph: Graph,
    private readonly capacity: number,
  ) {
    [this.entities, this.parents, this.steps, this.depths] = [0, 0, 0, 0].map(() => new Int32Array(capacity));
    [this.outward, this.inwards, this.budgets] = [0, 0, 0].map(() => new Float64Array(capacity));
  }

  grow(root: number, avoided: number, depth: number, random: Random): void {
    this.entities[0] = root;
    this.parents[0] = -1;
    this.outward[0] = this.inwards[0] = this.size = 1;
    this.budgets[0] = this.capacity / depth;
    for (let node = 0; node < this.size && this.depths[node] < depth; node++) this.branch(node, avoided, random);
  }

  /** The chance that a random walk from the node, back along its relations, arrives at the root. */
  inward(node: number): number {
    if (this.inwards[node] === 0) {
      const fanOut = this.graph.fanOut(this.entities[node], reversed(this.steps[node]));
      this.inwards[node] = this.inward(this.parents[node]) / fanOut;
    }
    return this.inwards[node];
  }

  /** Whether the walk to a node holds the entity. */
  holds(node: number, entity: number): boolean {
    for (; node >= 0; node = this.parents[node]) if (this.entities[node] === entity) return true;
    return false;
  }

  private branch(node: number, avoided: number, random: Random): void {
    const { graph } = this;
    const first = graph.firstGroup(this.entities[node]);
    const last = graph.firstGroup(this.entities[node] + 1);
    const share = this.budgets[node] / (last - first);
    for (let group = first; group < last; group++) {
      const size = graph.groupSize(group);
      const taken = Math.min(size, Math.floor(share + random.next()));
      const offset = taken === 0 || taken === size ? 0 : random.next();
      for (let i = 0; i < taken; i++) {
        const target = graph.targets[graph.firstEdge(group) + Math.floor(((i + offset) * size) / taken)];
        if (target === avoided || this.holds(node, target)) continue;
        this.add(node, graph.directedOf(group), target, size, Math.max(1, share / taken));
      }
    }
  }

  private add(parent: number, step: Directed, entity: number, fanOut: number, budget: number): void {
    if (this.size === this.capacity) return;
    const node = this.size++;
    this.entities[node] = entity;
    this.parents[node] = parent;
    this.steps[node] = step;
    this.depths[node] = this.depths[parent] + 1;
    this.outward[node] = this.outward[parent] / fanOut;
    this.inwards[node] = 0;
    this.budgets[node] = budget;
  }
}

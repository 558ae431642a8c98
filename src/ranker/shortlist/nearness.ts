// How near each entity is to a query's own, over facts of any relation and in either direction.
import { factOfEdge } from '../../graph/direction.js';
import type { FactIds } from '../../graph/fact-list.js';
import type { World } from '../../graph/world.js';
import { grown, IntList } from '../../support/lists.js';
import { type SparseVector, sparseVectorOf } from '../../support/sparse-vector.js';
import { PAGE_RANK } from '../constants.js';

/** Personalised PageRank by forward push (Andersen, Chung and Lang 2006), whose cost does not grow with the graph. */
export class Nearness {
  /** The entities that the push has met, with the mass that each has yet to pass on. */
  readonly met: SparseVector;
  /** By position in `met`: the mass that has stayed, the steps from the source, and the position that it was reached from. */
  private settled: Float64Array = new Float64Array(0);
  private distances: Int32Array = new Int32Array(0);
  private parents: Int32Array = new Int32Array(0);
  private shared: Float64Array = new Float64Array(0);
  private readonly queue = new IntList();
  private readonly visible = new IntList();

  private readonly tolerance: number;

  /** With more `work` the push goes further. */
  constructor(
    private readonly world: World,
    work = 1,
  ) {
    this.tolerance = PAGE_RANK.tolerance / work;
    this.met = sparseVectorOf(world.evidence.entityCount);
  }

  spreadFrom(source: number): void {
    const { met, queue, tolerance } = this;
    const graph = this.world.evidence;
    this.settled.fill(0, 0, met.size);
    this.shared.fill(0, 0, met.size);
    met.clear();
    queue.clear();
    this.reserve(1);
    queue.push(met.add(source, 1));
    for (let next = 0; next < queue.size; next++) {
      const from = queue.items[next];
      const neighbours = this.neighboursOf(met.keys[from]);
      const mass = met.values[from];
      const each = ((1 - PAGE_RANK.restart) * mass) / neighbours.length;
      this.reserve(neighbours.length);
      const { distances, parents, shared } = this;
      // Adamic and Adar's index comes free with the first push of each neighbour of the source.
      const credit = distances[from] === 1 && this.settled[from] === 0 ? 1 / Math.log(1 + neighbours.length) : 0;
      this.settled[from] += PAGE_RANK.restart * mass;
      met.values[from] = 0;
      for (let i = 0; i < neighbours.length; i++) {
        const size = met.size;
        const to = met.add(neighbours[i], each);
        if (to === size) {
          distances[to] = distances[from] + 1;
          parents[to] = from;
        }
        shared[to] += credit;
        const held = met.values[to];
        if (held < tolerance) continue;
        const least = tolerance * graph.degree(neighbours[i]);
        if (held >= least && held - each < least) queue.push(to);
      }
    }
  }

  rankAt(position: number): number {
    return position < 0 ? 0 : this.settled[position] + PAGE_RANK.restart * this.met.values[position];
  }

  /** The steps after which the push met an entity, or 0 if it never did. */
  distanceAt(position: number): number {
    return position < 0 ? 0 : this.distances[position];
  }

  adamicAdarAt(position: number): number {
    return position < 0 ? 0 : this.shared[position];
  }

  /** The facts by which the push first reached an entity. */
  pathTo(entity: number): FactIds[] {
    const { met, world } = this;
    const graph = world.evidence;
    const path: FactIds[] = [];
    for (let at = met.find(entity); at > 0; at = this.parents[at]) {
      const [from, to] = [met.keys[this.parents[at]], met.keys[at]];
      let group = graph.firstGroup(from);
      while (!graph.groupHas(group, to) || world.hidesEdge(from, graph.directedOf(group), to)) group++;
      path.unshift(factOfEdge(from, graph.directedOf(group), to));
    }
    return path;
  }

  private neighboursOf(entity: number): Int32Array {
    const { world, visible } = this;
    const graph = world.evidence;
    const [first, end] = [graph.firstGroup(entity), graph.firstGroup(entity + 1)];
    if (!world.hidesAt(entity))
      return graph.targets.subarray(
        graph.firstEdge(first),
        Math.min(graph.firstEdge(end), graph.firstEdge(first) + PAGE_RANK.hubEdges),
      );
    visible.clear();
    for (let group = first; group < end; group++) {
      for (
        let edge = graph.firstEdge(group);
        edge < graph.firstEdge(group + 1) && visible.size < PAGE_RANK.hubEdges;
        edge++
      ) {
        if (!world.hidesEdge(entity, graph.directedOf(group), graph.targets[edge])) visible.push(graph.targets[edge]);
      }
    }
    return visible.view();
  }

  private reserve(more: number): void {
    const size = this.met.size + more;
    if (size <= this.settled.length) return;
    this.settled = grown(this.settled, size);
    this.shared = grown(this.shared, size);
    this.distances = grown(this.distances, size);
    this.parents = grown(this.parents, size);
  }
}

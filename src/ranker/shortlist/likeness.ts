// An entity is the set of its traits: the pairs of a relation and a neighbour that it has, the rare ones weighing most.
// Its peers are the entities with the most similar traits. Ridge regression writes it as a combination of them, so that
// peers who say the same thing do not count twice (Steck 2019 does this for recommendation).
import type { Graph } from '../../graph/graph.js';
import type { World } from '../../graph/world.js';
import { solveRidges } from '../../optimize/cholesky.js';
import { grown, selectHighest } from '../../support/lists.js';
import { type SparseVector, sparseVectorOf } from '../../support/sparse-vector.js';
import { SharedMemo, type Stored } from '../../support/shared-memo.js';
import { PEERS } from '../constants.js';

/** A list of traits has these numbers for each. Its norm is stored after them, in two numbers that keep its precision. */
export const enum Trait {
  /** A trait is known by the group of edges that lead back to its holders. */
  Key,
  /** The square of its weight. */
  Square,
  Size,
}

/** A list of peers has these numbers for each. */
export const enum Peer {
  Entity,
  Cosine,
  /** The coefficients of the regression, under the weak penalty and under the strong one. */
  Ridge,
  SmoothRidge,
  Size,
}

export interface Traits extends Stored {
  norm: number;
}

export class Likeness {
  /** Each entity's traits, and after them each one's peers. */
  private readonly memo: SharedMemo;
  private readonly made: Int32Array;
  private readonly madeFloats: Float32Array;
  private holders = new Int32Array(64);
  private order = new Float64Array(64);
  private readonly products: SparseVector;
  /** By trait of the peers: the last entry of its list of holders. An entry is a peer and the entry before it. */
  private readonly lists: SparseVector;
  private readonly population: number;
  private entries: Int32Array = new Int32Array(0);
  private readonly gram: Float64Array;
  private readonly limits: Pick<typeof PEERS, 'count' | 'traits' | 'edges'>;

  /** With more `work`, an entity has more peers and more of its traits are read. */
  constructor(
    private readonly graph: Graph,
    readonly work = 1,
  ) {
    const [count, traits] = [PEERS.count, PEERS.traits].map((usual) => Math.ceil(Math.sqrt(work) * usual));
    this.limits = { count, traits, edges: Math.ceil(work * PEERS.edges) };
    this.gram = new Float64Array(count ** 2);
    this.population = graph.population();
    this.products = sparseVectorOf(graph.entityCount);
    this.memo = new SharedMemo(graph.memo, Math.ceil(1000 * work), 2 * graph.entityCount);
    // An entity has at most one more trait for each of its relations than the limits allow.
    const roles = 2 * graph.relationCount;
    this.made = new Int32Array(Peer.Size * (count + roles + Math.ceil(traits * (1 + Math.sqrt(roles)))));
    this.madeFloats = new Float32Array(this.made.buffer);
    this.lists = sparseVectorOf(graph.groupCount);
  }

  /** Whether candidates' peers are looked at too. They cost more than all other features, and in a large graph would not stay at hand. */
  get affordsAnswerPeers(): boolean {
    return this.population <= PEERS.mostEntities * Math.min(1, this.work);
  }

  /** What `world` hides is left out. */
  traitsOf(entity: number, world?: World): Traits {
    const { memo, made } = this;
    const { ints, floats, start, end } = world?.hidesAt(entity)
      ? memo.store(made, this.readTraits(entity, world))
      : (memo.find(entity) ?? memo.store(made, this.readTraits(entity), entity));
    return { ints, floats, start, end: end - 2, norm: floats[end - 2] + floats[end - 1] };
  }

  peersOf(entity: number, world: World): Stored {
    const { memo, made } = this;
    const key = this.graph.entityCount + entity;
    if (world.hidesAt(entity)) return memo.store(made, this.findPeers(entity, world));
    return memo.find(key) ?? memo.store(made, this.findPeers(entity), key);
  }

  /** Into `made`. Returns the list's length. */
  private readTraits(entity: number, world?: World): number {
    const { graph, made, madeFloats } = this;
    const [first, end] = [graph.firstGroup(entity), graph.firstGroup(entity + 1)];
    const most =
      graph.degree(entity) <= this.limits.traits
        ? this.limits.traits
        : Math.ceil(this.limits.traits / Math.sqrt(end - first) / 2);
    let length = 0;
    let sum = 0;
    for (let group = first; group < end; group++) {
      const step = graph.directedOf(group);
      const last = Math.min(graph.firstEdge(group) + most, graph.firstEdge(group + 1));
      for (let edge = graph.firstEdge(group); edge < last; edge++) {
        if (world?.hidesEdge(entity, step, graph.targets[edge])) continue;
        const key = graph.groupBack(edge, step);
        const weight = Math.log(this.population / graph.groupSize(key));
        sum += weight * weight;
        // A trait that nobody shares counts in the norm alone.
        if (graph.groupSize(key) === 1) continue;
        made[length + Trait.Key] = key;
        madeFloats[length + Trait.Square] = weight * weight;
        length += Trait.Size;
      }
    }
    const norm = (madeFloats[length] = Math.sqrt(sum) || 1);
    madeFloats[length + 1] = norm - madeFloats[length];
    return length + 2;
  }

  /** Into `made`. Returns the list's length. */
  private findPeers(entity: number, world?: World): number {
    const { made, madeFloats } = this;
    const own = this.traitsOf(entity, world);
    const entities = this.nearest(entity, own);
    const traits = entities.map((peer) => this.traitsOf(peer, world));
    const products = this.multiply(own, traits);
    const ridges = solveRidges(this.gram, products, PEERS.penalties);
    for (let i = 0, at = 0; i < entities.length; i++, at += Peer.Size) {
      made[at + Peer.Entity] = entities[i];
      madeFloats[at + Peer.Cosine] = products[i] / (traits[i].norm * own.norm);
      madeFloats[at + Peer.Ridge] = ridges[2 * i];
      madeFloats[at + Peer.SmoothRidge] = ridges[2 * i + 1];
    }
    return Peer.Size * entities.length;
  }

  /** The holders of the rarest traits are read first, until the budget of edges is spent. */
  private nearest(entity: number, { ints, floats, start, end }: Traits): number[] {
    const { graph, products, limits } = this;
    const { targets } = graph;
    const count = (end - start) / Trait.Size;
    // Positive floats have the order of their bits, which leaves room for each trait's position.
    const order = (this.order = grown(this.order, count)).subarray(0, count);
    for (let i = 0; i < count; i++) order[i] = (2 ** 31 - ints[start + Trait.Size * i + Trait.Square]) * POSITIONS + i;
    order.sort();
    let budget = limits.edges;
    products.clear();
    for (let i = 0; i < count; i++) {
      const at = start + Trait.Size * ((order[i] - Math.floor(order[i] / POSITIONS) * POSITIONS) | 0);
      const first = graph.firstEdge(ints[at + Trait.Key]);
      const size = graph.groupSize(ints[at + Trait.Key]);
      if (size > budget && products.size >= limits.count) break;
      const taken = size > budget ? Math.min(size, 2 * limits.count) : size;
      const square = floats[at + Trait.Square];
      budget -= taken;
      for (let edge = first; edge < first + taken; edge++)
        if (targets[edge] !== entity) products.add(targets[edge], square);
    }
    const { keys, values, size } = products;
    const slots = (this.holders = grown(this.holders, size)).subarray(0, size);
    // The root of the degree stands in for the norm, which would cost a reading of every holder's traits.
    for (let i = 0; i < size; i++) values[(slots[i] = i)] /= Math.sqrt(graph.degree(keys[i]));
    selectHighest(slots, values, Math.min(limits.count, size));
    const best: number[] = [];
    for (let i = 0; i < size && i < limits.count; i++) best.push(keys[slots[i]]);
    return best;
  }

  /** Fills `gram` with the peers' products with each other, and returns their products with the entity. */
  private multiply(own: Traits, peers: Traits[]): Float64Array {
    const { lists, gram } = this;
    const size = peers.length;
    const entries = (this.entries = grown(
      this.entries,
      peers.reduce((sum, { start, end }) => sum + end - start, 2),
    ));
    let made = 2;
    lists.clear();
    gram.fill(0, 0, size * size);
    for (let peer = 0, row = 0; peer < size; peer++, row += size) {
      const { ints, floats, start, end, norm } = peers[peer];
      gram[row + peer] = norm * norm;
      for (let i = start; i < end; i += Trait.Size) {
        const slot = lists.add(ints[i + Trait.Key], 0);
        const last = lists.values[slot] | 0;
        const square = floats[i + Trait.Square];
        for (let at = last; at > 0; at = entries[at + 1]) gram[row + entries[at]] += square;
        entries[made] = peer;
        entries[made + 1] = last;
        lists.values[slot] = made;
        made += 2;
      }
    }
    const products = new Float64Array(size);
    for (let i = own.start; i < own.end; i += Trait.Size)
      for (let at = lists.get(own.ints[i + Trait.Key]) | 0; at > 0; at = entries[at + 1])
        products[entries[at]] += own.floats[i + Trait.Square];
    return products;
  }
}

const POSITIONS = 2 ** 20;

const known = new WeakMap<Graph, Likeness>();

/** Both ends of a fact, and every relation, share one graph's peers. */
export function likenessOf(graph: Graph, work = 1): Likeness {
  const kept = known.get(graph);
  const likeness = kept?.work === work ? kept : new Likeness(graph, work);
  known.set(graph, likeness);
  return likeness;
}

/** A list of peers, for a caller that is in no hurry. */
export function columnsOf({ ints, floats, start, end }: Stored): Record<'entities' | 'cosines' | 'ridge', number[]> {
  const column = (numbers: Int32Array | Float32Array, part: Peer): number[] =>
    Array.from({ length: (end - start) / Peer.Size }, (_, i) => numbers[start + Peer.Size * i + part]);
  return {
    entities: column(ints, Peer.Entity),
    cosines: column(floats, Peer.Cosine),
    ridge: column(floats, Peer.Ridge),
  };
}

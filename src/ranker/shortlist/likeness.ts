// An entity is the set of its traits: the pairs of a relation and a neighbour that it has, the rare ones weighing most.
// Its peers are the entities with the most similar traits. Ridge regression writes it as a combination of them, so that
// peers who say the same thing do not count twice (Steck 2019 does this for recommendation).
import type { Graph } from '../../graph/graph.js';
import type { World } from '../../graph/world.js';
import { solveRidge } from '../../optimize/cholesky.js';
import { grown, selectHighest } from '../../support/lists.js';
import { type SparseVector, sparseVectorOf } from '../../support/sparse-vector.js';
import { PEERS } from '../constants.js';

export interface Traits {
  /** A trait is known by the group of edges that lead back to its holders. */
  keys: Int32Array;
  /** The square of each one's weight. */
  squares: Float32Array;
  norm: number;
}

export interface Peers {
  entities: Int32Array;
  cosines: Float32Array;
  /** The coefficients of the regression, under the weak penalty and under the strong one. */
  ridge: Float32Array;
  smoothRidge: Float32Array;
}

export class Likeness {
  private readonly traits = new Map<number, Traits>();
  private readonly peers = new Map<number, Peers>();
  private readonly products: SparseVector;
  /** By trait of the peers: the last entry of its list of holders. An entry is a peer and the entry before it. */
  private readonly lists: SparseVector;
  /** The entities that are in some fact. Others come with the held-out facts, which must not move a weight. */
  private population = 0;
  private entries: Int32Array = new Int32Array(0);
  private readonly gram: Float64Array;
  private readonly scratch: Float64Array;
  private readonly limits: Pick<typeof PEERS, 'count' | 'traits' | 'edges'>;

  /** With more `work`, an entity has more peers and more of its traits are read. */
  constructor(
    private readonly graph: Graph,
    readonly work = 1,
  ) {
    const [count, traits] = [PEERS.count, PEERS.traits].map((usual) => Math.ceil(Math.sqrt(work) * usual));
    this.limits = { count, traits, edges: Math.ceil(work * PEERS.edges) };
    [this.gram, this.scratch] = [new Float64Array(count ** 2), new Float64Array(count ** 2)];
    for (let entity = 0; entity < graph.entityCount; entity++) if (graph.degree(entity) > 0) this.population++;
    this.products = sparseVectorOf(graph.entityCount);
    this.lists = sparseVectorOf(graph.groupCount);
  }

  /** Whether candidates' peers are looked at too. They cost more than all other features, and in a large graph would not stay at hand. */
  get affordsAnswerPeers(): boolean {
    return this.population <= 2 * PEERS.cached * Math.min(1, this.work);
  }

  /** What `world` hides is left out. */
  traitsOf(entity: number, world?: World): Traits {
    if (world?.hidesAt(entity)) return this.readTraits(entity, world);
    return remembered(this.traits, entity, 4 * PEERS.cached, () => this.readTraits(entity));
  }

  peersOf(entity: number, world: World): Peers {
    if (world.hidesAt(entity)) return this.findPeers(entity, world);
    return remembered(this.peers, entity, PEERS.cached, () => this.findPeers(entity));
  }

  private readTraits(entity: number, world?: World): Traits {
    const { graph } = this;
    const [first, end] = [graph.firstGroup(entity), graph.firstGroup(entity + 1)];
    const most =
      graph.degree(entity) <= this.limits.traits
        ? this.limits.traits
        : Math.ceil(this.limits.traits / Math.sqrt(end - first) / 2);
    const [keys, squares]: number[][] = [[], []];
    let sum = 0;
    for (let group = first; group < end; group++) {
      const step = graph.directedOf(group);
      for (
        let edge = graph.firstEdge(group), last = Math.min(edge + most, graph.firstEdge(group + 1));
        edge < last;
        edge++
      ) {
        if (world?.hidesEdge(entity, step, graph.targets[edge])) continue;
        const key = graph.groupBack(edge, step);
        const square = Math.log(this.population / graph.groupSize(key)) ** 2;
        sum += square;
        // A trait that nobody shares counts in the norm alone.
        if (graph.groupSize(key) === 1) continue;
        keys.push(key);
        squares.push(square);
      }
    }
    return { keys: Int32Array.from(keys), squares: Float32Array.from(squares), norm: Math.sqrt(sum) || 1 };
  }

  private findPeers(entity: number, world?: World): Peers {
    const own = this.traitsOf(entity, world);
    const entities = this.nearest(entity, own);
    const traits = Array.from(entities, (peer) => this.traitsOf(peer, world));
    const products = this.multiply(own, traits);
    const [ridge, smoothRidge] = PEERS.penalties.map((penalty) =>
      Float32Array.from(solveRidge(this.gram, products, penalty, this.scratch)),
    );
    return {
      entities,
      cosines: Float32Array.from(traits, ({ norm }, i) => products[i] / (norm * own.norm)),
      ridge,
      smoothRidge,
    };
  }

  /** The holders of the rarest traits are read first, until the budget of edges is spent. */
  private nearest(entity: number, { keys, squares }: Traits): Int32Array {
    const { graph, products } = this;
    let budget = this.limits.edges;
    products.clear();
    for (const i of Array.from(keys.keys()).sort((a, b) => squares[b] - squares[a] || a - b)) {
      const first = graph.firstEdge(keys[i]);
      const size = graph.groupSize(keys[i]);
      if (size > budget && products.size >= this.limits.count) break;
      const taken = size > budget ? Math.min(size, 2 * this.limits.count) : size;
      budget -= taken;
      for (let edge = first; edge < first + taken; edge++)
        if (graph.targets[edge] !== entity) products.add(graph.targets[edge], squares[i]);
    }
    const slots = new Int32Array(products.size);
    // The root of the degree stands in for the norm, which would cost a reading of every holder's traits.
    for (let i = 0; i < products.size; i++)
      products.values[(slots[i] = i)] /= Math.sqrt(graph.degree(products.keys[i]));
    selectHighest(slots, products.values, Math.min(this.limits.count, slots.length));
    return slots.slice(0, this.limits.count).map((slot) => products.keys[slot]);
  }

  /** Fills `gram` with the peers' products with each other, and returns their products with the entity. */
  private multiply(own: Traits, peers: Traits[]): Float64Array {
    const { lists, gram } = this;
    const size = peers.length;
    const entries = (this.entries = grown(this.entries, 2 + 2 * peers.reduce((sum, { keys }) => sum + keys.length, 0)));
    let made = 2;
    lists.clear();
    gram.fill(0, 0, size * size);
    peers.forEach(({ keys, squares, norm }, peer) => {
      const row = peer * size;
      gram[row + peer] = norm * norm;
      for (let i = 0; i < keys.length; i++) {
        const slot = lists.add(keys[i], 0);
        const last = lists.values[slot] | 0;
        for (let at = last; at > 0; at = entries[at + 1]) gram[row + entries[at]] += squares[i];
        entries[made] = peer;
        entries[made + 1] = last;
        lists.values[slot] = made;
        made += 2;
      }
    });
    const products = new Float64Array(size);
    own.keys.forEach((key, i) => {
      for (let at = lists.get(key); at > 0; at = entries[at + 1]) products[entries[at]] += own.squares[i];
    });
    return products;
  }
}

function remembered<Value>(cache: Map<number, Value>, key: number, most: number, make: () => Value): Value {
  let value = cache.get(key);
  if (value !== undefined) return value;
  if (cache.size >= most) cache.clear();
  cache.set(key, (value = make()));
  return value;
}

const known = new WeakMap<Graph, Likeness>();

/** Both ends of a fact, and every relation, share one graph's peers. */
export function likenessOf(graph: Graph, work = 1): Likeness {
  const kept = known.get(graph);
  const likeness = kept?.work === work ? kept : new Likeness(graph, work);
  known.set(graph, likeness);
  return likeness;
}

// Rules r(x, answer) <= b(x, e), for each edge (b, e) of the query's entity. They are too many to store, so each body is
// counted when first met. The query's entity is left out of every count, so hiding its answers cannot change one.
import type { Directed } from '../../graph/direction.js';
import type { World } from '../../graph/world.js';
import { IntList } from '../../support/lists.js';
import { Marks } from '../../support/marks.js';
import { type SparseVector, sparseVectorOf } from '../../support/sparse-vector.js';
import { TupleSet } from '../../support/tuple-set.js';
import { LEAST_PEER_CONFIDENCE, LEAST_PEER_HITS, PEER_CACHE_SIZE, PEER_LIMITS, UNSEEN_CASES } from '../constants.js';
import type { Firings } from './firings.js';
import { Family } from './layout.js';

export class PeerRules {
  private directed: Directed = -1;
  /** The pairs of a directed relation and a body that have been counted, and where each begins in the cache. */
  private readonly counted = new TupleSet(2);
  private readonly starts = new IntList();
  /** For each counted body: cases, the number of answers, and then each answer and its hits. */
  private readonly cache = new IntList();
  private readonly hits: SparseVector;
  private readonly ownAnswers: Marks;

  private readonly mostPeers: number;
  private readonly mostEntries: number;

  /** `work` multiplies the limits on peers and firings. */
  constructor(
    private readonly world: World,
    work = 1,
  ) {
    this.mostPeers = Math.ceil(work * PEER_LIMITS.peers);
    this.mostEntries = Math.ceil(work * PEER_LIMITS.entries);
    const graph = world.evidence;
    this.hits = sparseVectorOf(graph.entityCount);
    this.ownAnswers = new Marks(graph.entityCount);
  }

  fire(source: number, directed: Directed, firings: Firings): void {
    const { world, ownAnswers } = this;
    const graph = world.evidence;
    this.directed = directed;
    if (this.cache.size > PEER_CACHE_SIZE) {
      this.counted.clear();
      this.starts.clear();
      this.cache.clear();
    }
    const own = graph.neighbours(source, directed).subarray(0, PEER_LIMITS.answers);
    ownAnswers.clear();
    for (let i = 0; i < own.length; i++) ownAnswers.add(own[i]);
    const limit = firings.entryCount + this.mostEntries;
    for (let group = graph.firstGroup(source); group < graph.firstGroup(source + 1); group++) {
      const step = graph.directedOf(group);
      for (
        let edge = graph.firstEdge(group), taken = 0;
        edge < graph.firstEdge(group + 1) && taken < PEER_LIMITS.edges;
        edge++
      ) {
        if (firings.entryCount >= limit) return;
        if (graph.targets[edge] === source || world.hidesEdge(source, step, graph.targets[edge])) continue;
        taken++;
        const body = graph.groupBack(edge, step);
        if (graph.groupSize(body) > 1) this.fireBody(body, source, own.length > 0, firings);
      }
    }
  }

  private fireBody(body: number, source: number, hasAnswers: boolean, firings: Firings): void {
    const { ownAnswers } = this;
    const graph = this.world.evidence;
    this.counted.key[0] = this.directed;
    this.counted.key[1] = body;
    const known = this.counted.add();
    if (known === this.starts.size) this.count(body);
    const { items } = this.cache;
    const start = this.starts.items[known];
    const wasCounted = hasAnswers && source <= graph.targets[this.endOfPeers(body) - 1];
    const cases = items[start] - (wasCounted ? 1 : 0) + UNSEEN_CASES;
    const least = Math.max(LEAST_PEER_HITS, LEAST_PEER_CONFIDENCE * cases);
    firings.reserve(items[start + 1]);
    for (let at = start + 2, end = at + 2 * items[start + 1]; at < end; at += 2) {
      const answer = items[at];
      const hits = items[at + 1] - (wasCounted && ownAnswers.has(answer) ? 1 : 0);
      if (hits >= least && answer !== source) firings.add(Family.Peer, answer, hits / cases, hits / cases);
    }
    firings.endRun(Family.Peer, body);
  }

  /** A case is a peer with some answer: the partial completeness assumption. */
  private count(body: number): void {
    const { hits, cache } = this;
    const graph = this.world.evidence;
    const { targets } = graph;
    let cases = 0;
    hits.clear();
    for (let peer = graph.firstEdge(body), last = this.endOfPeers(body); peer < last; peer++) {
      const answers = graph.group(targets[peer], this.directed);
      if (answers < 0) continue;
      cases++;
      const first = graph.firstEdge(answers);
      const end = Math.min(graph.firstEdge(answers + 1), first + PEER_LIMITS.answers);
      for (let edge = first; edge < end; edge++) hits.add(targets[edge], 1);
    }
    const start = cache.size;
    this.starts.push(start);
    cache.push(cases);
    cache.push(0);
    const least = Math.max(LEAST_PEER_HITS, LEAST_PEER_CONFIDENCE * (cases - 1 + UNSEEN_CASES));
    for (let i = 0; i < hits.size; i++) {
      if (hits.values[i] < least || hits.keys[i] === graph.sourceOf(body)) continue;
      cache.push(hits.keys[i]);
      cache.push(hits.values[i]);
      cache.items[start + 1]++;
    }
  }

  private endOfPeers(body: number): number {
    const graph = this.world.evidence;
    return Math.min(graph.firstEdge(body + 1), graph.firstEdge(body) + this.mostPeers);
  }
}

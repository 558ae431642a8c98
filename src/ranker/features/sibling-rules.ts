// Rules r(source, y) <= b(y, e), for each edge (b, e) of the query's known answers. They are counted for each query.
import type { Directed } from '../../graph/direction.js';
import type { World } from '../../graph/world.js';
import { grown } from '../../support/lists.js';
import { type SparseVector, sparseVectorOf } from '../../support/sparse-vector.js';
import { LEAST_SIBLING_CONFIDENCE, SIBLING_LIMITS, UNSEEN_CASES } from '../constants.js';
import type { Firings } from './firings.js';
import { Family } from './layout.js';

/** A body's sort key is its rounded confidence times this, plus its position. */
const POSITIONS = 2 ** 24;

export class SiblingRules {
  private readonly hits: SparseVector;
  private order = new Float64Array(64);

  private readonly mostEdges: number;
  private readonly mostEntries: number;

  /** `work` multiplies the limits on edges and firings. */
  constructor(
    private readonly world: World,
    work = 1,
  ) {
    this.mostEdges = Math.ceil(work * SIBLING_LIMITS.edges);
    this.mostEntries = Math.ceil(work * SIBLING_LIMITS.entries);
    this.hits = sparseVectorOf(world.evidence.groupCount);
  }

  /** The most confident bodies fire, as many as the limit on entries allows. */
  fire(source: number, directed: Directed, firings: Firings): void {
    const { hits, world } = this;
    const graph = world.evidence;
    const scale = this.count(source, directed);
    const order = (this.order = grown(this.order, hits.size));
    let kept = 0;
    for (let i = 0; i < hits.size; i++) {
      const cases = this.cases(hits.keys[i], source);
      if (hits.values[i] === cases) continue;
      hits.values[i] = Math.min(cases, 1 + (hits.values[i] - 1) * scale) / (cases + UNSEEN_CASES);
      if (hits.values[i] >= LEAST_SIBLING_CONFIDENCE)
        order[kept++] = Math.floor(hits.values[i] * POSITIONS) * POSITIONS + i;
    }
    order.subarray(0, kept).sort();
    let room = this.mostEntries;
    // A body that can conclude anything has a known answer and a candidate, so at least two cases.
    while (kept-- > 0 && room >= 2) {
      const i = (order[kept] - Math.floor(order[kept] / POSITIONS) * POSITIONS) | 0;
      const body = hits.keys[i];
      const cases = this.cases(body, source);
      if (cases > room) continue;
      room -= cases;
      firings.reserve(graph.groupSize(body));
      const confidence = hits.values[i];
      for (let edge = graph.firstEdge(body), end = graph.firstEdge(body + 1); edge < end; edge++) {
        if (graph.targets[edge] !== source) firings.add(Family.Sibling, graph.targets[edge], confidence, confidence);
      }
      firings.endRun(Family.Sibling, body);
    }
  }

  /** Counts the known answers that have each edge. Returns how many answers each counted one stands for. */
  private count(source: number, directed: Directed): number {
    const { hits, world } = this;
    const graph = world.evidence;
    const { targets } = graph;
    const answers = graph.neighbours(source, directed);
    let [known, counted, edges] = [0, 0, 0];
    hits.clear();
    let i = 0;
    for (; i < answers.length && edges < this.mostEdges; i++) {
      const answer = answers[i];
      if (world.hidesEdge(source, directed, answer)) continue;
      known++;
      if (answer === source) continue;
      counted++;
      for (let group = graph.firstGroup(answer); group < graph.firstGroup(answer + 1); group++) {
        const step = graph.directedOf(group);
        const most = edges + SIBLING_LIMITS.edgesOfGroup;
        for (let edge = graph.firstEdge(group), end = graph.firstEdge(group + 1); edge < end && edges < most; edge++) {
          if (targets[edge] === source || targets[edge] === answer) continue;
          hits.add(graph.groupBack(edge, step), 1);
          edges++;
        }
      }
    }
    return counted === 0 ? 1 : (answers.length - world.hiddenCount) / known;
  }

  private cases(body: number, source: number): number {
    const { world } = this;
    const graph = world.evidence;
    return graph.groupSize(body) - (world.hidesEdge(graph.sourceOf(body), graph.directedOf(body), source) ? 1 : 0);
  }
}

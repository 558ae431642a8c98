// Tells, at a small part of the cost of a query, what asking about an entity is likely to find.
import type { Reach } from '../counting/path-walker.js';
import type { Graph } from '../graph/graph.js';
import { ListedRules } from './listed-rules.js';
import type { RuleScorer } from './rule-scorer.js';

const OPENING_RULES = { most: 8, leastConfidence: 0.15 };
/** Of what one rule reaches, this many are looked at. */
const MOST_LOOKS = 64;

/** The kind of an entity that has no answer, and to which no opening rule offers one. It is not worth asking about. */
export const HOPELESS = 0;

export class QueryFilter {
  private readonly rules: ListedRules;
  private directed = -1;
  /** The first steps of the opening rules, or nothing if one of them is no path. */
  private steps: number[] | undefined = [];
  private ruleCount = 0;
  private source = -1;
  private best = 0;

  /** What `settled` holds is not offered again. */
  constructor(
    private readonly scorer: RuleScorer,
    private readonly settled?: Graph,
  ) {
    this.rules = new ListedRules(scorer.matcher.world);
  }

  /** Takes up the directed relation that the scorer is using. Its most confident rules open, and any that a person added. */
  refresh(): void {
    const { model, weights, matcher } = this.scorer;
    const { directed, bodies, confidences } = model;
    const confident = [...bodies.keys()]
      .filter((i) => confidences[i] >= OPENING_RULES.leastConfidence)
      .sort((a, b) => confidences[b] - confidences[a]);
    const written = [...bodies.keys()].filter((i) => confidences[i] === 0 && weights[matcher.layout.rule(i)] >= 1);
    const opening = [...written, ...confident.slice(0, OPENING_RULES.most)].map((i) => bodies[i]);
    const paths = opening.filter((body) => Array.isArray(body));
    this.rules.use(directed, opening);
    this.steps = paths.length === opening.length ? [...new Set([directed, ...paths.map(([step]) => step)])] : undefined;
    this.ruleCount = opening.length;
    this.directed = directed;
  }

  /** Entities are of one kind if they agree in having an answer, and in the best opening rule that offers another. */
  kindOf(entity: number): number {
    const { graph, world } = this.scorer.matcher;
    world.restore();
    this.source = entity;
    this.best = 0;
    this.rules.apply(entity, this.look);
    return 2 * this.best + (graph.group(entity, this.directed) >= 0 ? 1 : 0);
  }

  /** The entities of a range that may be of another kind than `HOPELESS`, in rising order. */
  hopeful(from: number, to: number): Int32Array {
    const { graph } = this.scorer.matcher;
    const isHopeful = new Uint8Array(to - from).fill(this.steps ? 0 : 1);
    for (const step of this.steps ?? []) {
      for (const group of graph.groupsOf(step)) {
        const entity = graph.sourceOf(group);
        if (entity >= from && entity < to) isHopeful[entity - from] = 1;
      }
    }
    const entities = new Int32Array(isHopeful.length);
    let count = 0;
    for (let i = 0; i < isHopeful.length; i++) if (isHopeful[i] === 1) entities[count++] = from + i;
    return entities.subarray(0, count);
  }

  private readonly look = (rule: number, { entities, size }: Reach): void => {
    const { source, directed, settled } = this;
    const { graph } = this.scorer.matcher;
    for (let i = 0; i < size && this.ruleCount - rule > this.best; i++) {
      const isNew = !graph.hasEdge(source, directed, entities[i]) && !settled?.hasEdge(source, directed, entities[i]);
      if (isNew || i === MOST_LOOKS) this.best = this.ruleCount - rule;
    }
  };
}

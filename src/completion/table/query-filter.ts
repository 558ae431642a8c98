// Tells, at a small part of the cost of a query, what asking about an entity is likely to find.
import { ListedRules, type RuleBody } from '../../ranker/features/listed-rules.js';
import type { RuleScorer } from '../../ranker/rule-scorer.js';
import type { Reach } from '../../rules/path-walker.js';
import { CHEAP_WORK, MOST_LOOKS, OPENING_RULES, PROBES } from '../constants.js';

/** The kind of an entity that has no answer, and to which no opening rule offers one. It is not worth asking about. */
export const HOPELESS = 0;

/** From this kind on, some opening rule offers a new answer. */
export const OFFERED = 2;

/** Walking rules takes memory for every entity, so the filters of one scorer use it in turn. */
const tiers = new WeakMap<RuleScorer, ListedRules[]>();

/** For the directed relation that the scorer is using. Its most confident rules open, and any that a person added. */
export class QueryFilter {
  readonly directed: number;
  readonly opening: RuleBody[];
  /** The opening rules in two tiers: those that are cheap enough to try on every entity, and the others. */
  private readonly tiers: ListedRules[];
  private readonly sizes: number[];
  /** The first steps of the opening rules, or nothing if one of them is no path. */
  private readonly steps: number[] | undefined;
  private source = -1;
  /** Rules are numbered downwards from this, so that the best has the highest number. */
  private top = 0;
  private best = 0;

  constructor(private readonly scorer: RuleScorer) {
    const { model, weights, matcher } = scorer;
    const { directed, bodies, confidences } = model;
    this.tiers = tiers.get(scorer) ?? [0, 1].map(() => new ListedRules(matcher.world));
    tiers.set(scorer, this.tiers);
    const confident = [...bodies.keys()]
      .filter((i) => confidences[i] >= OPENING_RULES.leastConfidence)
      .sort((a, b) => confidences[b] - confidences[a]);
    const written = [...bodies.keys()].filter((i) => confidences[i] === 0 && weights[matcher.layout.rule(i)] >= 1);
    const opening = (this.opening = [...written, ...confident.slice(0, OPENING_RULES.most)].map((i) => bodies[i]));
    const paths = opening.filter((body) => Array.isArray(body));
    this.steps = paths.length === opening.length ? [...new Set([directed, ...paths.map(([step]) => step)])] : undefined;
    this.directed = directed;
    const work = this.workOf(opening);
    const cheap = Math.max(CHEAP_WORK.total, CHEAP_WORK.each * matcher.graph.sourceCount(directed));
    this.sizes = this.tiers.map((rules, tier) => {
      const own = opening.filter((_, i) => (i >= written.length && work[i] > cheap ? 1 : 0) === tier);
      rules.use(directed, own);
      return own.length;
    });
  }

  /** Entities are of one kind if they agree in having an answer, and in the best opening rule that offers another. */
  kindOf(entity: number): number {
    const { graph, world } = this.scorer.matcher;
    const [cheap, costly] = this.tiers;
    const hasAnswer = graph.group(entity, this.directed) >= 0;
    world.restore();
    this.source = entity;
    this.best = 0;
    this.top = this.sizes[0] + this.sizes[1];
    cheap.apply(entity, this.look);
    this.top = this.sizes[1];
    if (this.best === 0 && !hasAnswer) costly.apply(entity, this.look);
    return 2 * this.best + (hasAnswer ? 1 : 0);
  }

  /** The entities of a range that may be of another kind than `HOPELESS`, or that `isOpen`, in rising order. */
  hopeful(from: number, to: number, isOpen?: (entity: number) => boolean): Int32Array {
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
    for (let i = 0; i < isHopeful.length; i++)
      if (isHopeful[i] === 1 || isOpen?.(from + i)) entities[count++] = from + i;
    return entities.subarray(0, count);
  }

  /** What each rule would cost on all the entities that have an answer, judged by a few of them. */
  private workOf(bodies: RuleBody[]): number[] {
    const { graph, world } = this.scorer.matcher;
    const groups = graph.groupsOf(this.directed);
    const stride = Math.ceil(groups.length / PROBES);
    const work = bodies.map(() => 0);
    world.restore();
    this.tiers[0].use(this.directed, bodies);
    // The first entity of a file is often its largest hub.
    for (let i = stride >> 1; i < groups.length; i += stride)
      this.tiers[0].apply(graph.sourceOf(groups[i]), (rule, reach) => (work[rule] += stride * reach.work));
    return work;
  }

  private readonly look = (rule: number, { entities, size }: Reach): void => {
    const { source, directed } = this;
    const { graph } = this.scorer.matcher;
    for (let i = 0; i < size && this.top - rule > this.best; i++) {
      if (!graph.hasEdge(source, directed, entities[i]) || i === MOST_LOOKS) this.best = this.top - rule;
    }
  };
}

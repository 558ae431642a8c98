import { type Directed, reversed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { World } from '../../graph/world.js';
import type { Reach } from '../../rules/path-walker.js';
import { IntList } from '../../support/lists.js';
import { Marks } from '../../support/marks.js';
import { DEGREE_SCALE, MOST_LINKED } from '../constants.js';
import { Firings } from './firings.js';
import { KnownAnswers } from './known-answers.js';
import { Common, Family, FeatureLayout, logCount } from './layout.js';
import { ListedRules, type RuleBody } from './listed-rules.js';
import { PeerRules } from './peer-rules.js';
import { SiblingRules } from './sibling-rules.js';

/** An entity and some of its answers. They are hidden in both directions and from every feature. */
export interface Query {
  source: number;
  hidden: ArrayLike<number>;
}

/** How many of a query's answers may be hidden at once, while the rest still look as they will when ranking. */
export function hidesTogether(answers: number): number {
  return Math.max(1, Math.min(16, Math.floor(answers / 10)));
}

/** Gives a listed rule's confidence for the query in hand. */
export type ConfidenceOf = (rule: number, reach: Reach) => number;

/** Finds all that the default model knows about the candidates of a query. One instance serves every relation in turn. */
export class RuleMatcher {
  readonly world: World;
  readonly layout: FeatureLayout;
  readonly listed: ListedRules;
  readonly firings: Firings;
  /** Those of the query in hand, the hidden ones included. */
  readonly known: KnownAnswers;
  /** The slots of the candidates that some fact joins to the query's entity. */
  readonly linked = new IntList();
  directed: Directed = -1;
  source = -1;
  private readonly peers: PeerRules;
  private readonly siblings: SiblingRules;
  private readonly isLinked: Marks;

  constructor(
    readonly graph: Graph,
    private readonly constants: boolean,
    readonly queryWork = 1,
  ) {
    this.world = new World(graph);
    this.layout = new FeatureLayout(graph.relationCount);
    this.listed = new ListedRules(this.world);
    this.firings = new Firings(graph.entityCount);
    this.known = new KnownAnswers(graph);
    this.peers = new PeerRules(this.world, queryWork);
    this.siblings = new SiblingRules(this.world, queryWork);
    this.isLinked = new Marks(graph.entityCount);
  }

  use(directed: Directed, bodies: readonly RuleBody[]): void {
    this.directed = directed;
    this.listed.use(directed, bodies);
  }

  /** Hides the query's answers, until the next one. */
  pose({ source, hidden }: Query): void {
    this.source = source;
    this.known.take(source, this.directed);
    this.world.restore();
    for (let i = 0; i < hidden.length; i++) this.world.hide(source, this.directed, hidden[i]);
  }

  /** Fills `firings`. Hidden answers always get a slot, since their priors differ from those in the whole graph. */
  match(query: Query, confidenceOf: ConfidenceOf): void {
    const { firings, directed } = this;
    const { source, hidden } = query;
    this.pose(query);
    firings.reset(source);
    this.listed.apply(source, (rule, reach) => {
      const confidence = confidenceOf(rule, reach);
      const { entities, counts, size } = reach;
      firings.reserve(size);
      for (let i = 0; i < size; i++)
        if (entities[i] < this.graph.candidateCount) firings.add(Family.Listed, entities[i], counts[i], confidence);
      firings.endRun(Family.Listed, rule);
    });
    firings.listedRuns = firings.runCount;
    if (this.constants) {
      this.peers.fire(source, directed, firings);
      this.siblings.fire(source, directed, firings);
    }
    firings.close();
    this.findLinked();
    for (let i = 0; i < hidden.length; i++) firings.admit(hidden[i]);
  }

  /** Writes the priors from `HasOne` to `LogDegree`, at their positions. `lost` is 1 for a hidden answer. */
  priors(
    entity: number,
    lost: number,
    into: Float64Array,
    recorded = this.graph.fanOut(entity, reversed(this.directed)),
  ): void {
    const uses = recorded - lost;
    into[Common.HasOne] = uses > 0 ? 1 : 0;
    into[Common.HasSeveral] = uses > 1 ? 1 : 0;
    into[Common.LogUses] = DEGREE_SCALE * logCount(1 + uses);
    into[Common.LogDegree] = DEGREE_SCALE * logCount(1 + this.graph.degree(entity) - lost);
  }

  private findLinked(): void {
    const { graph, world, source, isLinked, linked } = this;
    linked.clear();
    isLinked.clear();
    isLinked.add(source);
    for (let group = graph.firstGroup(source); group < graph.firstGroup(source + 1); group++) {
      const step = graph.directedOf(group);
      const most = linked.size + MOST_LINKED;
      for (let edge = graph.firstEdge(group); edge < graph.firstEdge(group + 1) && linked.size < most; edge++) {
        const target = graph.targets[edge];
        if (target < graph.candidateCount && !world.hidesEdge(source, step, target) && isLinked.add(target))
          linked.push(this.firings.admit(target));
      }
    }
  }
}

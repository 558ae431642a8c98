import type { Background } from '../evaluation/background.js';
import type { Scorer, Scores } from '../evaluation/scores.js';
import type { Directed } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { HUB_ANSWERS } from './constants.js';
import type { RuleBody } from './features/listed-rules.js';
import { RuleMatcher } from './features/rule-matcher.js';
import { Weigher } from './weigher.js';

/** The default model's part for one directed relation, by ids. */
export interface RelationModel {
  directed: Directed;
  bodies: RuleBody[];
  confidences: Float64Array;
  /** The weights that are not 0, by their positions in the `FeatureLayout`. */
  keys: Int32Array;
  values: Float64Array;
}

const NOTHING: number[] = [];

/** Scores queries by the default model, for the directed relation last given to `use`. */
export class RuleScorer implements Scorer {
  readonly matcher: RuleMatcher;
  private readonly weigher: Weigher;
  private current:
    { model: RelationModel; weights: Float64Array; background: Background; hubShares: Map<number, number> } | undefined;
  private readonly recent = new Map<RelationModel, RuleScorer['current']>();

  /** The backgrounds of recent relations are kept, up to `keptScores` scores, for a caller that often changes relation. */
  constructor(
    graph: Graph,
    constants: boolean,
    private readonly keptScores = 0,
  ) {
    this.matcher = new RuleMatcher(graph, constants);
    this.weigher = new Weigher(this.matcher);
  }

  get weights(): Float64Array {
    return this.inUse.weights;
  }

  get model(): RelationModel {
    return this.inUse.model;
  }

  use(model: RelationModel): this {
    if (this.current?.model === model) return this;
    this.matcher.use(model.directed, model.bodies);
    this.current = this.recent.get(model);
    if (!this.current) {
      const weights = new Float64Array(this.matcher.layout.rule(model.bodies.length));
      model.keys.forEach((key, i) => (weights[key] = model.values[i]));
      this.current = { model, weights, background: this.weigher.background(weights), hubShares: new Map() };
    }
    this.recent.delete(model);
    this.recent.set(model, this.current);
    for (const [oldest] of this.recent) {
      if (this.recent.size * this.matcher.graph.entityCount <= this.keptScores) break;
      this.recent.delete(oldest);
    }
    return this;
  }

  /** `hidden` lists recorded answers to score as if they were not recorded. */
  score(source: number, _directed?: Directed, hidden: ArrayLike<number> = NOTHING): Scores {
    const { model, weights, background } = this.inUse;
    this.matcher.match({ source, hidden }, (rule) => model.confidences[rule]);
    return this.weigher.weigh(weights, background, hidden);
  }

  /** The share of the background that a query's recorded answers have between them. */
  answersShare(source: number): number {
    const { model, background, hubShares } = this.inUse;
    const answers = this.matcher.graph.neighbours(source, model.directed);
    const share = hubShares.get(source) ?? answers.reduce((sum, answer) => sum + background.shareOf(answer), 0);
    if (answers.length > HUB_ANSWERS) hubShares.set(source, share);
    return share;
  }

  private get inUse(): NonNullable<RuleScorer['current']> {
    if (!this.current) throw new Error('No relation is in use.');
    return this.current;
  }
}

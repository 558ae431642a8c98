import type { Background } from '../evaluation/background.js';
import type { Scorer, Scores } from '../evaluation/scores.js';
import type { Directed } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { type Forest, ForestScorer } from '../optimize/trees.js';
import { softplus } from '../support/numeric.js';
import { HUB_ANSWERS } from './constants.js';
import type { RuleBody } from './features/listed-rules.js';
import { RuleMatcher } from './features/rule-matcher.js';
import { Column } from './shortlist/columns.js';
import { Shortlist } from './shortlist/shortlist.js';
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

/** What every relation of a model shares. */
export interface Scoring {
  constantRules: boolean;
  /** Multiplies what a query may spend on rules with constants, and on its shortlist. */
  queryWork?: number;

  /** The second stage, whose features are numbered as in `Column`. */
  forest?: Forest;
  /** Format version 1 lets entities that are in no fact, such as those of a test file, have a share of the probability. */
  countsIsolated?: boolean;
}

/** A term this far below the largest adds nothing to a sum of exponentials. */
const NEGLIGIBLE = 25;
const MOST_CANCELLED = 0.999;
const NOTHING: number[] = [];

/** Scores queries by the default model, for the directed relation last given to `use`. */
export class RuleScorer implements Scorer {
  readonly matcher: RuleMatcher;
  readonly trees: ForestScorer | undefined;
  private drawn: Shortlist | undefined;
  private readonly weigher: Weigher;
  /** What `logAbsent` gives for the last query, once it is known. */
  private absent: number | undefined;

  private current:
    { model: RelationModel; weights: Float64Array; background: Background; hubShares: Map<number, number> } | undefined;
  private readonly recent = new Map<RelationModel, RuleScorer['current']>();

  /** The backgrounds of recent relations are kept, up to `keptScores` scores, for a caller that often changes relation. */
  constructor(
    graph: Graph,
    { constantRules, queryWork, forest, countsIsolated = false }: Scoring,
    private readonly keptScores = 0,
  ) {
    this.matcher = new RuleMatcher(graph, constantRules, queryWork);

    this.trees = forest && forest.roots.length > 0 ? new ForestScorer(forest, Column.Count) : undefined;
    this.weigher = new Weigher(this.matcher, countsIsolated);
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
    const scores = this.weigher.weigh(weights, background, hidden);
    this.absent = undefined;
    if (!this.trees) return scores;
    const { candidates } = this.drawShortlist(scores);
    if (candidates.length === 0) return scores;
    const added = this.trees.score(this.shortlist.describe());
    const { reached } = scores;
    const before = this.logAbsent(scores);
    let growth = 0;
    candidates.forEach(({ entity, score }, i) => {
      const slot = reached.add(entity, 0);
      reached.values[slot] = score + added[i];
      if (!this.matcher.known.has(entity)) growth += Math.exp(score - before) * Math.expm1(added[i]);
    });
    // Only the shortlist has moved, so the sum need not be taken again, unless nearly all of it has cancelled.
    this.absent = growth > -MOST_CANCELLED ? before + Math.log1p(growth) : undefined;
    return scores;
  }

  /** That of the last query. */
  get shortlist(): Shortlist {
    return (this.drawn ??= new Shortlist(this.matcher, (entity) => this.weigher.prior(entity, 1, this.weights)));
  }

  /** `scores` are the first stage's, for the last query. */
  drawShortlist(scores: Scores): Shortlist {
    const { world, source, directed } = this.matcher;
    let logOpen = this.logAbsent(scores);
    if (world.hiddenCount > 0) {
      const { keys, values, size } = scores.reached;
      for (let i = 0; i < size; i++)
        if (world.hidesEdge(source, directed, keys[i])) logOpen += softplus(values[i] - logOpen);
    }
    this.shortlist.draw(scores, logOpen);
    return this.shortlist;
  }

  /** The log of the summed exponentials of the last query's scores, without its recorded answers. */
  logAbsent(scores: Scores): number {
    return (this.absent ??= this.sumAbsent(scores));
  }

  private sumAbsent({ reached, background }: Scores): number {
    const { known, source } = this.matcher;
    const { keys, values, size } = reached;
    const { logTotal } = background;

    let unreached = 1 - this.answersShare(source);
    let highest = logTotal;
    for (let i = 0; i < size; i++) {
      if (known.has(keys[i])) continue;
      unreached -= background.shareOf(keys[i]);
      if (values[i] > highest) highest = values[i];
    }
    let sum = Math.max(1e-12, unreached) * Math.exp(logTotal - highest);
    for (let i = 0; i < size; i++)
      if (values[i] > highest - NEGLIGIBLE && !known.has(keys[i])) sum += Math.exp(values[i] - highest);
    return highest + Math.log(sum);
  }

  /** The share of the background that a query's recorded answers have between them. */
  private answersShare(source: number): number {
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
